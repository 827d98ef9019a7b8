#include "raster/framebuffer.hpp"

#include <algorithm>
#include <cstring>
#include <limits>

#include "raster/number_formats.hpp"

namespace metalsim::raster {
namespace {

Location location_of(const AttachmentTarget& target) { return {target.level, target.slice, {.z = target.depth_plane}}; }

Texel clear_value(const Attachment& attachment, ComponentKind kind) {
    Texel texel;
    for (int c = 0; c < 4; ++c) {
        const double value = attachment.clear[c];
        if (kind == ComponentKind::Float) {
            texel.f[c] = static_cast<float>(value);
        } else if (kind == ComponentKind::Uint) {
            texel.u[c] = static_cast<uint32_t>(saturate<double>(value, 0, std::numeric_limits<uint32_t>::max()));
        } else {
            texel.i[c] = static_cast<int32_t>(
                saturate<double>(value, std::numeric_limits<int32_t>::min(), std::numeric_limits<int32_t>::max()));
        }
    }
    return texel;
}

// Calls resolve(x, y, layer, destination) for each pixel, if the tile's store action resolves.
template <typename Resolve>
void for_each_resolved_pixel(const Tile& tile, Resolve resolve) {
    const AttachmentTarget& target = tile.attachment().resolve;
    if (!tile || tile.attachment().store < StoreAction::Resolve || !target.image || !target.image->has_storage())
        return;
    const Level& level = target.image->level(target.level);
    for (uint32_t layer = 0; layer < tile.extent().depth; ++layer) {
        for (uint32_t y = 0; y < std::min(tile.extent().height, level.extent.height); ++y) {
            for (uint32_t x = 0; x < std::min(tile.extent().width, level.extent.width); ++x) {
                resolve(x, y, layer, level.block(x, y, location_of(target).layer() + layer));
            }
        }
    }
}

}  // namespace

SamplePosition default_sample_position(uint32_t count, uint32_t index) {
    constexpr uint8_t kSixteenths[][2] = {{8, 8}, {12, 12}, {4, 4}, {6, 2}, {14, 6}, {2, 10}, {10, 14}};
    const uint8_t* position = kSixteenths[count - 1 + index];
    return {position[0] / 16.0F, position[1] / 16.0F};
}

Tile::Tile(const Attachment& attachment, Aspect aspect, uint32_t layers) : attachment_(attachment), aspect_(aspect) {
    if (!attachment.target.image) return;
    const Image& target = *attachment.target.image;
    const Extent size = target.extent(attachment.target.level);
    part_ = block_part(target.format(), aspect);
    extent_ = {size.width, size.height, layers};
    const ImageDescription description = {.type = TextureType::Type2DArray,
                                          .format = target.format().format,
                                          .extent = {size.width, size.height},
                                          .slices = layers,
                                          .samples = target.description().samples};
    const size_t row_bytes = size_t{size.width} * target.level(0).block_stride;
    const size_t bytes = row_bytes * size.height * layers;
    storage_.reset(new uint8_t[bytes]);
    image_ = Image(description, storage_.get(), row_bytes);

    if (attachment.load == LoadAction::Clear) {
        clear();
    } else if (attachment.load == LoadAction::Load && target.has_storage()) {
        copy_image(target, location_of(attachment.target), image_, {}, extent_);
    } else {
        fill_junk(storage_.get(), bytes);
    }
}

// There is no render area: a clear fills the whole attachment (PASS-3).
void Tile::clear() {
    uint8_t* bytes = storage_.get();
    if (aspect_ == Aspect::Stencil) {
        std::memset(bytes, static_cast<uint8_t>(clear_value(attachment_, ComponentKind::Uint).u[0]),
                    format().block_bytes);
    } else {
        format().encode(clear_value(attachment_, format().kind), bytes);
    }
    const size_t total = image_.level(0).layer_stride * extent_.depth;
    for (size_t filled = format().block_bytes; filled < total; filled *= 2) {
        std::memcpy(bytes + filled, bytes, std::min(filled, total - filled));
    }
}

void Tile::store() const {
    if (!*this || !attachment_.target.image->has_storage()) return;
    const Image& target = *attachment_.target.image;
    if (attachment_.store == StoreAction::Store || attachment_.store == StoreAction::StoreAndResolve) {
        copy_image(image_, {}, target, location_of(attachment_.target), extent_, aspect_);
    } else {
        fill_junk(target, location_of(attachment_.target), extent_, aspect_);
    }
}

Framebuffer::Framebuffer(const PassDescription& description)
    : width(description.width ? description.width : ~0U),
      height(description.height ? description.height : ~0U),
      layers(std::max(description.layers, 1U)),
      samples(std::max(description.default_samples, 1U)),
      depth_filter_(description.depth_filter),
      stencil_filter_(description.stencil_filter) {
    const auto attach = [this](Tile& tile, const Attachment& attachment, Aspect aspect) {
        if (!attachment.target.image) return;
        tile = Tile(attachment, aspect, layers);
        width = std::min(width, tile.extent().width);
        height = std::min(height, tile.extent().height);
        samples = tile.image().description().samples;
    };
    for (uint32_t index = 0; index < kMaxColorAttachments; ++index)
        attach(colors[index], description.colors[index], Aspect::All);
    attach(depth, description.depth, Aspect::Depth);
    attach(stencil, description.stencil, Aspect::Stencil);
    if (width == ~0U || height == ~0U) width = height = 0;
    for (uint32_t index = 0; index < samples; ++index) {
        sample_positions[index] = description.custom_sample_positions ? description.sample_positions[index]
                                                                      : default_sample_position(samples, index);
    }
}

void Framebuffer::store() const {
    for (const Tile& tile : colors) {
        tile.store();
        resolve_color(tile);
    }
    depth.store();
    stencil.store();
    resolve_by_choice(depth, Aspect::Depth, true);
    resolve_by_choice(stencil, Aspect::Stencil, stencil_filter_ == StencilResolveFilter::DepthResolvedSample);
}

void Framebuffer::resolve_color(const Tile& tile) const {
    for_each_resolved_pixel(tile, [&](uint32_t x, uint32_t y, uint32_t layer, uint8_t* destination) {
        const size_t bytes = tile.format().block_bytes;
        const uint8_t* first = tile.sample(x, y, layer, 0);
        if (std::memcmp(first, first + bytes, bytes * (samples - 1)) == 0) {
            std::memcpy(destination, first, bytes);
            return;
        }
        Float4 mean = {};
        for (uint32_t index = 0; index < samples; ++index) {
            mean += as_float4(tile.format().decode(first + index * bytes)) / static_cast<float>(samples);
        }
        tile.format().encode(as_texel(mean), destination);
    });
}

uint32_t Framebuffer::resolved_depth_sample(uint32_t x, uint32_t y, uint32_t layer) const {
    if (depth_filter_ == DepthResolveFilter::Sample0 || !depth || x >= depth.extent().width ||
        y >= depth.extent().height)
        return 0;
    const auto value = [&](uint32_t index) { return depth.format().decode(depth.sample(x, y, layer, index)).f[0]; };
    uint32_t best = 0;
    for (uint32_t index = 1; index < samples; ++index) {
        if (depth_filter_ == DepthResolveFilter::Min ? value(index) < value(best) : value(index) > value(best))
            best = index;
    }
    return best;
}

void Framebuffer::resolve_by_choice(const Tile& tile, Aspect aspect, bool follows_depth_filter) const {
    for_each_resolved_pixel(tile, [&](uint32_t x, uint32_t y, uint32_t layer, uint8_t* destination) {
        const BlockPart part = block_part(tile.attachment().resolve.image->format(), aspect);
        const uint32_t index = follows_depth_filter ? resolved_depth_sample(x, y, layer) : 0;
        std::memcpy(destination + part.offset, tile.sample(x, y, layer, index), part.bytes);
    });
}

}  // namespace metalsim::raster
