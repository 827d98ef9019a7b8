// A pass's tile memory, and the load and store actions that move it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "raster/pass.hpp"

namespace metalsim::raster {

// The private copy of one attachment, in the attachment's own format.
class Tile {
public:
    Tile() = default;
    // Runs the load action.
    Tile(const Attachment& attachment, Aspect aspect, uint32_t layers);

    explicit operator bool() const { return storage_ != nullptr; }
    const Attachment& attachment() const { return attachment_; }
    const Image& image() const { return image_; }
    const FormatInfo& format() const { return image_.format(); }
    Extent extent() const { return extent_; }

    // Points at the tile's own aspect.
    uint8_t* sample(uint32_t x, uint32_t y, uint32_t layer, uint32_t index) const {
        return image_.level(0).block(x, y, layer) + part_.offset + size_t{index} * format().block_bytes;
    }

    // Writes the samples back, or junk if the store action gives them up (PASS-4).
    void store() const;

private:
    void clear();

    Attachment attachment_;
    Aspect aspect_ = Aspect::All;
    BlockPart part_ = {};
    Extent extent_;  // its depth counts layers
    std::unique_ptr<uint8_t[]> storage_;
    Image image_;
};

class Framebuffer {
public:
    explicit Framebuffer(const PassDescription& description);

    void store() const;

    std::array<Tile, kMaxColorAttachments> colors;
    Tile depth;
    Tile stencil;
    uint32_t width;
    uint32_t height;
    uint32_t layers;
    uint32_t samples;
    std::array<SamplePosition, kMaxSamples> sample_positions = {};

private:
    void resolve_color(const Tile& tile) const;
    // The sample that the depth filter picks.
    uint32_t resolved_depth_sample(uint32_t x, uint32_t y, uint32_t layer) const;
    void resolve_by_choice(const Tile& tile, Aspect aspect, bool follows_depth_filter) const;

    DepthResolveFilter depth_filter_;
    StencilResolveFilter stencil_filter_;
};

}  // namespace metalsim::raster
