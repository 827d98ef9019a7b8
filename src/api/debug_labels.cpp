// VK_EXT_debug_utils names and labels, as Metal's tools show them.
#include <cstring>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "descriptor/descriptor_pool.hpp"
#include "device/queue.hpp"
#include "generated/entry_points.hpp"
#include "metal/strings.hpp"
#include "query/query_pool.hpp"
#include "resource/buffer_view.hpp"
#include "resource/image_view.hpp"
#include "resource/memory.hpp"
#include "sync/event.hpp"
#include "sync/semaphore.hpp"

namespace ingot {
namespace {

struct ChangeLabel {
    void (CommandWriter::*change)(const char*);
    const char* text;

    void encode(Encoder& encoder) const { (encoder.writer().*change)(text); }
};

struct EndLabel {
    void encode(Encoder& encoder) const { encoder.writer().pop_label(); }
};

void record_label(VkCommandBuffer commands, void (CommandWriter::*change)(const char*), const char* text) {
    if (text == nullptr) text = "";
    from(commands)->record(ChangeLabel{change, from(commands)->copy(text, std::strlen(text) + 1).data()});
}

template <class T>
T& named(const VkDebugUtilsObjectNameInfoEXT& info) {
    return *reinterpret_cast<T*>(info.objectHandle);
}

}  // namespace

namespace entry {

VkResult SetDebugUtilsObjectNameEXT(VkDevice /*device*/, const VkDebugUtilsObjectNameInfoEXT* info) {
    const char* name = info->pObjectName != nullptr ? info->pObjectName : "";
    switch (info->objectHandle != 0 ? info->objectType : VK_OBJECT_TYPE_UNKNOWN) {
        case VK_OBJECT_TYPE_DEVICE_MEMORY: named<DeviceMemory>(*info).set_label(name); break;
        case VK_OBJECT_TYPE_BUFFER_VIEW: named<BufferView>(*info).set_label(name); break;
        case VK_OBJECT_TYPE_IMAGE: named<Image>(*info).set_label(name); break;
        case VK_OBJECT_TYPE_IMAGE_VIEW: named<ImageView>(*info).set_label(name); break;
        case VK_OBJECT_TYPE_QUEUE: set_metal_label(named<Queue>(*info).metal(), name); break;
        case VK_OBJECT_TYPE_DESCRIPTOR_POOL: set_metal_label(named<DescriptorPool>(*info).metal(), name); break;
        case VK_OBJECT_TYPE_QUERY_POOL: set_metal_label(named<QueryPool>(*info).metal(), name); break;
        case VK_OBJECT_TYPE_SEMAPHORE: set_metal_label(named<Semaphore>(*info).timeline().metal(), name); break;
        case VK_OBJECT_TYPE_EVENT: set_metal_label(named<Event>(*info).metal(), name); break;
        // The others have no Metal object of their own, or one whose label is fixed when it is made.
        default: break;
    }
    return VK_SUCCESS;
}

// Metal has no place for tags.
VkResult SetDebugUtilsObjectTagEXT(VkDevice /*device*/, const VkDebugUtilsObjectTagInfoEXT* /*info*/) {
    return VK_SUCCESS;
}

void CmdBeginDebugUtilsLabelEXT(VkCommandBuffer commands, const VkDebugUtilsLabelEXT* label) {
    record_label(commands, &CommandWriter::push_label, label->pLabelName);
}

void CmdInsertDebugUtilsLabelEXT(VkCommandBuffer commands, const VkDebugUtilsLabelEXT* label) {
    record_label(commands, &CommandWriter::insert_label, label->pLabelName);
}

void CmdEndDebugUtilsLabelEXT(VkCommandBuffer commands) { from(commands)->record(EndLabel{}); }

void QueueBeginDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT* label) {
    from(queue)->push_label(label->pLabelName);
}

void QueueEndDebugUtilsLabelEXT(VkQueue queue) { from(queue)->pop_label(); }

// A Metal queue has nothing between its command buffers that could carry a mark.
void QueueInsertDebugUtilsLabelEXT(VkQueue /*queue*/, const VkDebugUtilsLabelEXT* /*label*/) {}

}  // namespace entry
}  // namespace ingot
