#include "device/residency.hpp"

#include <Metal/MTLBuffer.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLHeap.hpp>
#include <Metal/MTLResidencySet.hpp>
#include <Metal/MTLTexture.hpp>

#include "metal/strings.hpp"
#include "util/error.hpp"

namespace ingot {

MTL::Allocation* root_of(MTL::Buffer* buffer) {
    if (MTL::Heap* heap = buffer->heap()) return heap;
    return buffer;
}

MTL::Allocation* root_of(MTL::Texture* texture) {
    while (MTL::Texture* parent = texture->parentTexture()) texture = parent;
    if (MTL::Buffer* buffer = texture->buffer()) return root_of(buffer);
    if (MTL::Heap* heap = texture->heap()) return heap;
    return texture;
}

Resident::~Resident() {
    if (owner_ != nullptr) owner_->remove(allocations_);
}

Residency::Residency(MTL::Device* device) {
    NS::Error* error = nullptr;
    set_ = adopt(device->newResidencySet(make_metal<MTL::ResidencySetDescriptor>().get(), &error));
    if (!set_) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no residency set: %s", describe(error).c_str());
}

Resident Residency::add(const Allocations& allocations) {
    const std::scoped_lock lock(mutex_);
    // This can throw, so it comes before any count changes.
    for (MTL::Allocation* allocation : allocations) {
        if (allocation != nullptr) counts_.try_emplace(allocation);
    }
    Allocations added{};
    size_t added_count = 0;
    for (MTL::Allocation* allocation : allocations) {
        if (allocation != nullptr && counts_[allocation]++ == 0) added[added_count++] = allocation;
    }
    if (added_count != 0) {
        set_->addAllocations(added.data(), added_count);
        has_additions_ = true;
    }
    return {this, allocations};
}

void Residency::commit_additions() {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(has_additions_, false)) set_->commit();
}

void Residency::remove(const Allocations& allocations) {
    const std::scoped_lock lock(mutex_);
    Allocations removed{};
    size_t removed_count = 0;
    for (MTL::Allocation* allocation : allocations) {
        if (allocation == nullptr || --counts_[allocation] != 0) continue;
        counts_.erase(allocation);
        removed[removed_count++] = allocation;
    }
    if (removed_count == 0) return;
    // The set holds a reference until it is committed, and the memory must be free when the destroying call returns.
    set_->removeAllocations(removed.data(), removed_count);
    set_->commit();
    has_additions_ = false;
}

}  // namespace ingot
