#include "resource/custom_border.hpp"

#include <Metal/MTLBuffer.hpp>
#include <Metal/MTLSampler.hpp>
#include <algorithm>
#include <numeric>

#include "device/device.hpp"
#include "device/shared_buffer.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

SamplerState with_white_border(SamplerState state) {
    state.border = MTL::SamplerBorderColorOpaqueWhite;
    return state;
}

}  // namespace

BorderTable::BorderTable(Device& device)
    : buffer_(make_shared_buffer(device, kMaxSamplers * sizeof(CustomBorderRecord), "border colours")),
      resident_(device.residency().add(buffer_.get())),
      records_(static_cast<CustomBorderRecord*>(buffer_->contents())),
      address_(buffer_->gpuAddress()),
      free_indices_(kMaxSamplers) {
    std::iota(free_indices_.rbegin(), free_indices_.rend(), 0);
}

uint64_t BorderTable::add(const CustomBorderRecord& record) {
    const std::lock_guard lock(mutex_);
    if (free_indices_.empty()) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "only %u samplers may have a custom border colour", kMaxSamplers);
    }
    const uint32_t index = free_indices_.back();
    free_indices_.pop_back();
    records_[index] = record;
    return address_ + index * sizeof record;
}

void BorderTable::remove(uint64_t address) {
    const std::lock_guard lock(mutex_);
    free_indices_.push_back((address - address_) / sizeof(CustomBorderRecord));
}

CustomBorder::CustomBorder(Device& device, const SharedSampler& zero_border, const VkClearColorValue& color)
    : table_(device.service<BorderTable>()), one_border_(device, with_white_border(zero_border.state())) {
    const uint32_t compare = zero_border.state().compare;
    const bool passes_less = (compare & VK_COMPARE_OP_LESS) != 0;
    const bool passes_equal = (compare & VK_COMPARE_OP_EQUAL) != 0;
    CustomBorderRecord record{.zero_sampler_id = zero_border.id(),
                              .one_sampler_id = one_border_.id(),
                              .compare_op = compare,
                              .telling_reference = passes_less != passes_equal ? 0.0F : 1.0F};
    std::ranges::copy(color.uint32, record.color);
    address_ = table_.add(record);
}

}  // namespace ingot
