#include "raster/image.hpp"

#include <algorithm>

namespace metalsim::raster {
namespace {

// The private layout stores rows bottom up, behind this many unused bytes, so that no image, even one of a single
// row, can be read through a buffer over the same memory (HEAP-6).
constexpr size_t kLeadInBytes = 64;

// Returns the end of the last level.
size_t lay_out_levels(const ImageDescription& description, uint8_t* bytes, Level* levels) {
    const FormatInfo& format = *find_format(description.format);
    size_t offset = kLeadInBytes;
    for (uint32_t index = 0; index < description.levels; ++index) {
        const auto shrink = [index](uint32_t size) { return std::max(size >> index, 1U); };
        Level& level = levels[index];
        level.extent = {shrink(description.extent.width), shrink(description.extent.height),
                        shrink(description.extent.depth)};
        level.block_stride = format.block_bytes * description.samples;
        const size_t row_bytes = size_t{format.columns(level.extent.width)} * level.block_stride;
        const size_t layer_bytes = row_bytes * format.rows(level.extent.height);
        level.first_block = bytes ? bytes + offset + layer_bytes - row_bytes : nullptr;
        level.row_stride = -static_cast<ptrdiff_t>(row_bytes);
        level.layer_stride = static_cast<ptrdiff_t>(layer_bytes);
        offset += layer_bytes * level.extent.depth * description.slices;
    }
    return offset;
}

}  // namespace

size_t Image::storage_bytes(const ImageDescription& description) {
    std::array<Level, kMaxLevels> levels;
    return (lay_out_levels(description, nullptr, levels.data()) + kAlignment - 1) / kAlignment * kAlignment;
}

Image::Image(const ImageDescription& description, void* bytes)
    : description_(description), format_(find_format(description.format)) {
    lay_out_levels(description, static_cast<uint8_t*>(bytes), levels_.data());
}

Image::Image(const ImageDescription& description, void* bytes, size_t row_bytes)
    : description_(description), format_(find_format(description.format)) {
    levels_[0] = {.first_block = static_cast<uint8_t*>(bytes),
                  .extent = description.extent,
                  .block_stride = format_->block_bytes * description.samples,
                  .row_stride = static_cast<ptrdiff_t>(row_bytes),
                  .layer_stride = static_cast<ptrdiff_t>(row_bytes * format_->rows(description.extent.height))};
}

Image Image::view(const ViewDescription& view) const {
    Image result;
    result.format_ = find_format(view.format);
    result.description_ = {view.type,   view.format, extent(view.first_level),
                           view.levels, view.slices, description_.samples};
    for (size_t c = 0; c < view.swizzle.size(); ++c) {
        const Swizzle wanted = view.swizzle[c];
        result.description_.swizzle[c] = wanted < Swizzle::Red ? wanted : description_.swizzle[channel_index(wanted)];
    }
    for (uint32_t index = 0; index < view.levels; ++index) {
        Level& level = result.levels_[index];
        level = levels_[view.first_level + index];
        if (has_storage()) level.first_block = level.block(0, 0, view.first_slice);
    }
    return result;
}

Image Image::without_swizzle() const {
    Image result = *this;
    result.description_.swizzle = kIdentitySwizzle;
    return result;
}

}  // namespace metalsim::raster
