// The fragment side of a render pass. Run the vertex side of each draw first, with run_geometry (ORD-6).
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "raster/geometry.hpp"
#include "raster/image.hpp"

namespace metalsim::raster {

enum class LoadAction : uint8_t { DontCare, Load, Clear };
enum class StoreAction : uint8_t { DontCare, Store, Resolve, StoreAndResolve };
enum class DepthResolveFilter : uint8_t { Sample0, Min, Max };
enum class StencilResolveFilter : uint8_t { Sample0, DepthResolvedSample };

struct AttachmentTarget {
    const Image* image = nullptr;  // must outlive the pass
    uint32_t level = 0;
    uint32_t slice = 0;
    uint32_t depth_plane = 0;
};

struct Attachment {
    AttachmentTarget target;
    AttachmentTarget resolve;
    LoadAction load = LoadAction::DontCare;
    StoreAction store = StoreAction::DontCare;
    std::array<double, 4> clear = {};  // depth and stencil use the first
};

using SamplePosition = std::array<float, 2>;

// CRD-7; `count` is 1, 2 or 4.
SamplePosition default_sample_position(uint32_t count, uint32_t index);

struct PassDescription {
    std::array<Attachment, kMaxColorAttachments> colors;
    Attachment depth;
    Attachment stencil;
    DepthResolveFilter depth_filter = DepthResolveFilter::Sample0;
    StencilResolveFilter stencil_filter = StencilResolveFilter::Sample0;
    uint32_t width = 0;  // renderTargetWidth; 0 takes the smallest attachment's
    uint32_t height = 0;
    uint32_t layers = 0;           // renderTargetArrayLength
    uint32_t default_samples = 1;  // for a pass with no attachments (PASS-9)
    bool custom_sample_positions = false;
    std::array<SamplePosition, kMaxSamples> sample_positions = {};
};

class Framebuffer;

// Draws go to a private copy of the attachments, as to tile memory, so the images change only in store() (BAR-3).
class Pass {
public:
    // Runs the load actions.
    explicit Pass(const PassDescription& description);
    ~Pass();

    // Adds the samples that pass every test to `visible_samples`.
    msl::Outcome shade(const Geometry& geometry, const msl::Bindings& fragment_bindings, uint64_t& visible_samples);

    // Runs the store actions.
    void store();

private:
    std::unique_ptr<Framebuffer> framebuffer_;
};

}  // namespace metalsim::raster
