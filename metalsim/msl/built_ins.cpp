#include "msl/built_ins.hpp"

#include <algorithm>
#include <array>

namespace metalsim::msl {
namespace {

constexpr Stage kVertex = Stage::Vertex, kFragment = Stage::Fragment, kKernel = Stage::Kernel;
constexpr bool kInput = false, kOutput = true;
using Is = BuiltInType;

// The wrapper's two pointers are to a VertexInput and a VertexOutput, a FragmentQuad and one of its Fragments, or
// GroupIds and ThreadIds.
constexpr BuiltIn kBuiltIns[] = {
    {"vertex_id", kVertex, kInput, Is::Index, "__outer->vertex_id"},
    {"instance_id", kVertex, kInput, Is::Index, "__outer->instance_id"},
    {"base_vertex", kVertex, kInput, Is::Index, "__outer->base_vertex"},
    {"base_instance", kVertex, kInput, Is::Index, "__outer->base_instance"},
    {"amplification_id", kVertex, kInput, Is::Index, "0"},
    {"amplification_count", kVertex, kInput, Is::Index, "1"},
    {"position", kVertex, kOutput, Is::Float4, "__own->position"},
    {"point_size", kVertex, kOutput, Is::Float, "&__own->point_size", &Reflection::writes_point_size},
    {"clip_distance", kVertex, kOutput, Is::Distances, "__own->clip_distance"},
    {"render_target_array_index", kVertex, kOutput, Is::SmallIndex, "&__own->layer", &Reflection::writes_layer},
    {"viewport_array_index", kVertex, kOutput, Is::SmallIndex, "&__own->viewport", &Reflection::writes_viewport},

    {"position", kFragment, kInput, Is::Float4, "__own->position"},
    {"point_coord", kFragment, kInput, Is::Float2, "__own->point_coord", &Reflection::reads_point_coord},
    {"barycentric_coord", kFragment, kInput, Is::Weights, "__own->barycentrics", &Reflection::reads_barycentrics},
    {"front_facing", kFragment, kInput, Is::Bool, "__outer->front_facing"},
    {"sample_id", kFragment, kInput, Is::Uint, "__outer->sample_id", &Reflection::per_sample},
    {"sample_mask", kFragment, kInput, Is::Uint, "__own->coverage"},
    {"primitive_id", kFragment, kInput, Is::Uint, "__outer->primitive_id", &Reflection::reads_primitive_id},
    {"render_target_array_index", kFragment, kInput, Is::SmallIndex, "__outer->layer", &Reflection::reads_layer},
    {"viewport_array_index", kFragment, kInput, Is::SmallIndex, "__outer->viewport", &Reflection::reads_viewport},
    {"amplification_id", kFragment, kInput, Is::Index, "0"},
    {"amplification_count", kFragment, kInput, Is::Index, "1"},
    {"thread_index_in_simdgroup", kFragment, kInput, Is::Index, "__msl_lane()"},
    {"thread_index_in_quadgroup", kFragment, kInput, Is::Index, "__msl_lane() % 4"},
    {"threads_per_simdgroup", kFragment, kInput, Is::Index, "__msl::kSimdWidth"},
    {"depth", kFragment, kOutput, Is::Float, "&__own->depth", &Reflection::writes_depth},
    {"stencil", kFragment, kOutput, Is::Uint, "&__own->stencil", &Reflection::writes_stencil},
    {"sample_mask", kFragment, kOutput, Is::Uint, "&__own->sample_mask", &Reflection::writes_sample_mask},

    {"thread_position_in_grid", kKernel, kInput, Is::Grid, "__own->thread_position_in_grid"},
    {"thread_position_in_threadgroup", kKernel, kInput, Is::Grid, "__own->thread_position_in_threadgroup"},
    {"threadgroup_position_in_grid", kKernel, kInput, Is::Grid, "__outer->threadgroup_position_in_grid"},
    {"threads_per_threadgroup", kKernel, kInput, Is::Grid, "__outer->threads_per_threadgroup"},
    {"dispatch_threads_per_threadgroup", kKernel, kInput, Is::Grid, "__outer->dispatch_threads_per_threadgroup"},
    {"threadgroups_per_grid", kKernel, kInput, Is::Grid, "__outer->threadgroups_per_grid"},
    {"threads_per_grid", kKernel, kInput, Is::Grid, "__outer->threads_per_grid"},
    {"grid_size", kKernel, kInput, Is::Grid, "__outer->threads_per_grid"},
    {"grid_origin", kKernel, kInput, Is::Grid, "__outer->grid_origin"},
    {"thread_index_in_threadgroup", kKernel, kInput, Is::Index, "__own->thread_index_in_threadgroup"},
    {"thread_index_in_simdgroup", kKernel, kInput, Is::Index, "__own->thread_index_in_threadgroup % __msl::kSimdWidth"},
    {"simdgroup_index_in_threadgroup", kKernel, kInput, Is::Index,
     "__own->thread_index_in_threadgroup / __msl::kSimdWidth"},
    {"thread_index_in_quadgroup", kKernel, kInput, Is::Index, "__own->thread_index_in_threadgroup % 4"},
    {"quadgroup_index_in_threadgroup", kKernel, kInput, Is::Index, "__own->thread_index_in_threadgroup / 4"},
    {"threads_per_simdgroup", kKernel, kInput, Is::Index, "__msl::kSimdWidth"},
    {"thread_execution_width", kKernel, kInput, Is::Index, "__msl::kSimdWidth"},
    {"simdgroups_per_threadgroup", kKernel, kInput, Is::Index, "__outer->simdgroups_per_threadgroup"},
    {"quadgroups_per_threadgroup", kKernel, kInput, Is::Index, "__outer->quadgroups_per_threadgroup"},
    {"dispatch_simdgroups_per_threadgroup", kKernel, kInput, Is::Index, "__outer->dispatch_simdgroups_per_threadgroup"},
    {"dispatch_quadgroups_per_threadgroup", kKernel, kInput, Is::Index, "__outer->dispatch_quadgroups_per_threadgroup"},
};

struct TypeRange {
    std::array<Scalar, 3> scalars;
    uint8_t least_width, most_width;
};

constexpr std::array<Scalar, 3> only(Scalar scalar) { return {scalar, scalar, scalar}; }
constexpr std::array<Scalar, 3> kIndexScalars = {Scalar::UShort, Scalar::UInt, Scalar::UInt};

// In the order of BuiltInType.
constexpr TypeRange kTypeRanges[] = {
    {only(Scalar::Bool), 1, 1},  {only(Scalar::UInt), 1, 1},
    {kIndexScalars, 1, 1},       {{Scalar::UChar, Scalar::UShort, Scalar::UInt}, 1, 1},
    {kIndexScalars, 1, 3},       {only(Scalar::Float), 1, 1},
    {only(Scalar::Float), 2, 2}, {only(Scalar::Float), 4, 4},
    {only(Scalar::Float), 1, 3}, {only(Scalar::Float), 1, 1},
};

}  // namespace

bool BuiltIn::accepts(const ItemFacts& facts) const {
    const TypeRange& range = kTypeRanges[static_cast<size_t>(type)];
    return facts.type.type_class == kNumericType && (facts.count == 0 || type == BuiltInType::Distances) &&
           std::ranges::count(range.scalars, static_cast<Scalar>(facts.type.scalar)) != 0 &&
           facts.type.shape >= range.least_width && facts.type.shape <= range.most_width;
}

const BuiltIn* find_built_in(std::string_view name, Stage stage, bool is_output) {
    const auto* found = std::ranges::find_if(kBuiltIns, [&](const BuiltIn& built_in) {
        return built_in.name == name && built_in.stage == stage && built_in.is_output == is_output;
    });
    return found == std::end(kBuiltIns) ? nullptr : found;
}

}  // namespace metalsim::msl
