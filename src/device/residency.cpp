#include "device/residency.hpp"

#include <Metal/MTLBuffer.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLHeap.hpp>
#include <Metal/MTLResidencySet.hpp>
#include <Metal/MTLTexture.hpp>

#include "metal/strings.hpp"
#include "util/error.hpp"

namespace ingot {

Resident::~Resident() {
    if (owner_ != nullptr) owner_->remove(allocation_);
}

Residency::Residency(MTL::Device* device) {
    NS::Error* error = nullptr;
    set_ = adopt(device->newResidencySet(make_metal<MTL::ResidencySetDescriptor>().get(), &error));
    if (!set_) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no residency set: %s", describe(error).c_str());
}

Resident Residency::add(MTL::Allocation* allocation) {
    const std::scoped_lock lock(mutex_);
    if (counts_[allocation]++ == 0) {
        set_->addAllocation(allocation);
        has_additions_ = true;
    }
    return {this, allocation};
}

Resident Residency::add_root_of(MTL::Buffer* buffer) {
    MTL::Heap* heap = buffer->heap();
    return heap != nullptr ? add(heap) : add(buffer);
}

Resident Residency::add_root_of(MTL::Texture* texture) {
    while (MTL::Texture* parent = texture->parentTexture()) texture = parent;
    if (MTL::Buffer* buffer = texture->buffer()) return add_root_of(buffer);
    MTL::Heap* heap = texture->heap();
    return heap != nullptr ? add(heap) : add(texture);
}

void Residency::commit_additions() {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(has_additions_, false)) set_->commit();
}

void Residency::remove(MTL::Allocation* allocation) {
    const std::scoped_lock lock(mutex_);
    const auto member = counts_.find(allocation);
    if (--member->second != 0) return;
    counts_.erase(member);
    // The set holds a reference until it is committed, and the memory must be free when the destroying call returns.
    set_->removeAllocation(allocation);
    set_->commit();
    has_additions_ = false;
}

}  // namespace ingot
