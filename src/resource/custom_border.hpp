// The records of samplers with a custom border colour, in memory that shaders read.
#pragma once

#include <mutex>
#include <vector>

#include "device/residency.hpp"
#include "resource/sampler_cache.hpp"
#include "shader/interface.hpp"

namespace ingot {

// A device service, made with the first such sampler.
class BorderTable {
public:
    explicit BorderTable(Device& device);

    // Returns the record's GPU address. Each call is paired with a remove().
    uint64_t add(const CustomBorderRecord& record);
    void remove(uint64_t address);

private:
    Ref<MTL::Buffer> buffer_;
    Resident resident_;
    CustomBorderRecord* records_;
    uint64_t address_;
    std::mutex mutex_;
    std::vector<uint32_t> free_indices_;
};

// What a sampler with a custom colour has besides its Metal sampler, whose border is all zeros.
class CustomBorder {
public:
    CustomBorder(Device& device, const SharedSampler& zero_border, const VkClearColorValue& color);
    CustomBorder(const CustomBorder&) = delete;
    CustomBorder& operator=(const CustomBorder&) = delete;
    ~CustomBorder() { table_.remove(address_); }

    uint64_t address() const { return address_; }

private:
    BorderTable& table_;
    SharedSampler one_border_;
    uint64_t address_;
};

}  // namespace ingot
