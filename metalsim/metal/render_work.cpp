#include "metal/render_work.hpp"

#include <cstring>

namespace metalsim::metal {
namespace {

// Boolean mode promises only that a result is not zero (VIS-1). This one's low 32 bits are.
constexpr uint64_t kVisible = uint64_t{1} << 32;

DrawRange actual_range(const Draw& draw) {
    if (!draw.indirect_range) return draw.range;
    DrawRange range{};
    if (draw.indices.data()) {
        std::memcpy(&range, draw.indirect_range, sizeof range);
        return range;
    }
    std::array<uint32_t, 4> words{};
    std::memcpy(words.data(), draw.indirect_range, sizeof words);
    return {words[0], words[1], 0, words[2], words[3]};
}

msl::Outcome run_draw_geometry(const Draw& draw, const msl::Residency& residency, raster::Geometry& geometry) {
    const DrawRange range = actual_range(draw);
    if (range.count == 0 || range.instance_count == 0) return {};
    raster::DrawCall call{draw.primitive, range.count, range.instance_count, range.base_vertex, range.base_instance};
    if (draw.indices.data()) {
        const uint64_t size = index_bytes(draw.index_type);
        if (!fits(range.first_index * size, range.count * size, draw.indices.size())) {
            return msl::Fault{msl::FaultKind::PageFault, "DRAW-11", "an indirect draw reads past its index buffer"};
        }
        call.indices = draw.indices.data() + range.first_index * size;
        call.index_type = draw.index_type;
    }
    for (const auto& [slot, buffer] : draw.vertex_buffers) call.vertex_buffers[slot] = buffer;
    return raster::run_geometry(*draw.pipeline, *draw.state, call, draw.vertex_arguments.expand(residency), geometry);
}

}  // namespace

msl::Outcome RenderWork::run_vertex_stage(std::span<const Ref<ResidencySet>> sets) {
    const ShaderResidency residency(sets, declared);
    geometry_.resize(draws.size());
    for (size_t index = 0; index < draws.size(); ++index) {
        if (msl::Outcome fault = run_draw_geometry(draws[index], residency, geometry_[index])) return fault;
    }
    return {};
}

msl::Outcome RenderWork::run_fragment_stage(std::span<const Ref<ResidencySet>> sets) {
    const ShaderResidency residency(sets, declared);
    raster::Pass tiles(pass);
    for (size_t index = 0; index < draws.size(); ++index) {
        const Draw& draw = draws[index];
        const raster::Geometry geometry = std::move(geometry_[index]);
        if (geometry.primitives.empty()) continue;
        uint64_t samples = 0;
        if (msl::Outcome fault = tiles.shade(geometry, draw.fragment_arguments.expand(residency), samples))
            return fault;
        if (draw.visibility) draw.visibility->samples += samples;
    }
    tiles.store();
    for (const VisibilityResult& result : visibility_results) {
        if (!result.has_draws) continue;  // VIS-3
        const uint64_t value = result.is_boolean && result.samples > 0 ? kVisible : result.samples;
        std::memcpy(result.bytes, &value, sizeof value);
    }
    return {};
}

}  // namespace metalsim::metal
