#include "raster/pass.hpp"

#include "raster/fragment_stage.hpp"

namespace metalsim::raster {

Pass::Pass(const PassDescription& description) : framebuffer_(std::make_unique<Framebuffer>(description)) {}

Pass::~Pass() = default;

msl::Outcome Pass::shade(const Geometry& geometry, const msl::Bindings& fragment_bindings, uint64_t& visible_samples) {
    if (geometry.primitives.empty()) return {};
    FragmentStage stage(*framebuffer_, geometry, fragment_bindings);
    std::array<Shape, 3> shapes;
    for (const Primitive& primitive : geometry.primitives) {
        const uint32_t count = set_up_shapes(*framebuffer_, geometry, primitive, shapes);
        for (uint32_t index = 0; index < count; ++index) stage.draw(shapes[index]);
    }
    visible_samples += stage.visible_samples();
    return stage.outcome();
}

void Pass::store() { framebuffer_->store(); }

}  // namespace metalsim::raster
