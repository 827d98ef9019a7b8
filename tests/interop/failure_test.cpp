// What is left when Metal cannot allocate. Only metalsim can be made to fail.
#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>

#include "interop/sharing.hpp"

namespace ingot::test {
namespace {

/// Fails each of the allocations that `attempt` makes in turn, and returns how many there are.
uint32_t fail_each_allocation(const std::function<VkResult()>& attempt) {
    for (uint32_t skipped = 0;; ++skipped) {
        const LeakCheck nothing_left;
        const LogCapture quiet;
        metalsim_inject_fault(METALSIM_FAULT_ALLOCATION, skipped, 1);
        const VkResult result = attempt();
        const bool failed = metalsim_pending_faults(METALSIM_FAULT_ALLOCATION) == 0;
        metalsim_inject_fault(METALSIM_FAULT_ALLOCATION, 0, 0);
        CHECK(result == (failed ? VK_ERROR_OUT_OF_DEVICE_MEMORY : VK_SUCCESS));
        if (!failed) return skipped;
    }
}

TEST_CASE_METHOD(Sharing, "Running out of memory while sharing gives the error and leaves nothing", "[failure]") {
    // The device keeps the descriptors of its latest surfaces, which are no leak.
    context.create(image_info(&kExportsSurface, kNv12));
    CHECK(fail_each_allocation([&] {
              const VkImageCreateInfo info = image_info(&kExportsSurface, kNv12);
              VkImage image = nullptr;
              const VkResult result = vkCreateImage(context.device(), &info, nullptr, &image);
              vkDestroyImage(context.device(), image, nullptr);
              return result;
          }) == 3);

    const auto heap = native.heap(1 << 16, MTL::StorageModePrivate);
    const auto external = external_image(kTextureHandle);
    const auto image = context.create(image_info(&external));
    const auto dedicated = dedicated_to(image);
    const auto imported_heap = handle_import(kHeapHandle, heap.get());
    const auto exported_heap = handle_export(kHeapHandle);
    const auto exported_texture = handle_export(kTextureHandle, &dedicated);
    for (const void* next : std::initializer_list<const void*>{&imported_heap, &exported_heap, &exported_texture}) {
        CHECK(fail_each_allocation([&] {
                  const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, 64,
                                                  context.memory_type(~0U, kDeviceLocal)};
                  VkDeviceMemory memory = nullptr;
                  const VkResult result = vkAllocateMemory(context.device(), &info, nullptr, &memory);
                  vkFreeMemory(context.device(), memory, nullptr);
                  return result;
              }) > 0);
    }
    CHECK(references(heap.get()) == 1);
}

}  // namespace
}  // namespace ingot::test
#endif
