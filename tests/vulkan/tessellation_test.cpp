#include <catch2/generators/catch_generators.hpp>
#include <cmath>
#include <map>
#include <set>

#include "vulkan/staging.hpp"

namespace ingot::test::staging {
namespace {

using Coordinate = std::array<float, 2>;
// Four outer and two inner.
using Levels = std::array<float, 6>;

constexpr const char* kPushedLevels = R"(
    layout(vertices = 1) out;
    layout(push_constant) uniform Levels { vec4 outer; vec2 inner; };
    void main() {
        for (int i = 0; i < 4; ++i) gl_TessLevelOuter[i] = outer[i];
        for (int i = 0; i < 2; ++i) gl_TessLevelInner[i] = inner[i];
    })";

struct Tessellator : Stage {
    Pipeline make(const std::string& modes) const {
        return Pipeline::graphics(context, {.vertex = "void main() {}",
                                            .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                                            .adjust = discard,
                                            .control = kPushedLevels,
                                            .evaluation = "layout(" + modes + R"() in;
            layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 8) out vec2 coordinate;
            void main() { coordinate = gl_TessCoord.xy; })",
                                            .patch_size = 1});
    }

    std::vector<Coordinate> coordinates(const Pipeline& pipeline, const Levels& levels) const {
        return capture<Coordinate>(pipeline, [&](VkCommandBuffer commands) {
            pipeline.push(commands, levels);
            vkCmdDraw(commands, 1, 1, 0, 0);
        });
    }
};

TEST_CASE_METHOD(Tessellator, "Tessellated triangles cover their domain once, with no crack", "[tessellation]") {
    const bool is_quad = GENERATE(false, true);
    const std::string spacing = GENERATE("equal_spacing", "fractional_even_spacing", "fractional_odd_spacing");
    const std::string modes = (is_quad ? "quads, cw, " : "triangles, cw, ") + spacing;
    const Pipeline triangles = make(modes);
    const Pipeline points = make(modes + ", point_mode");
    for (const Levels& levels : {Levels{1, 1, 1, 1, 1, 1}, Levels{2.5, 7, 1, 4, 1.5, 6}, Levels{3, 3, 12.25, 2, 8.5, 2},
                                 Levels{99, 5, 9, 30, 21, 64}}) {
        CAPTURE(modes, levels);
        const std::vector<Coordinate> corners = coordinates(triangles, levels);
        double area = 0;
        bool all_wind_alike = true;
        // An inner edge is walked once in each direction.
        std::map<std::pair<Coordinate, Coordinate>, int> walks;
        for (size_t first = 0; first < corners.size(); first += 3) {
            double doubled = 0;
            for (size_t i = 0; i < 3; ++i) {
                const Coordinate from = corners[first + i];
                const Coordinate to = corners[first + (i + 1) % 3];
                doubled += double{from[0]} * to[1] - double{to[0]} * from[1];
                walks[{std::min(from, to), std::max(from, to)}] += from < to ? 1 : -1;
            }
            all_wind_alike &= doubled > 0;
            area += doubled / 2;
        }
        double open_length = 0;
        for (const auto& [edge, balance] : walks) {
            open_length +=
                std::abs(balance) * std::hypot(edge.first[0] - edge.second[0], edge.first[1] - edge.second[1]);
        }
        CHECK(all_wind_alike);
        CHECK(std::abs(area - (is_quad ? 1 : 0.5)) < 1e-5);
        CHECK(std::abs(open_length - (is_quad ? 4 : 2 + std::sqrt(2.0))) < 1e-4);

        const std::vector<Coordinate> lone = coordinates(points, levels);
        CHECK(std::multiset(lone.begin(), lone.end()) == [&] {
            const std::set distinct(corners.begin(), corners.end());
            return std::multiset(distinct.begin(), distinct.end());
        }());
    }
}

TEST_CASE_METHOD(Tessellator, "Each level divides its own edge, and an outer one of 0 or NaN discards the patch",
                 "[tessellation]") {
    const Pipeline points = make("quads, point_mode");
    const std::vector<Coordinate> grid = coordinates(points, {2, 3, 4, 5, 4, 2});
    const auto on_line = [&](size_t axis, float value) {
        return std::ranges::count(grid, value, [&](const Coordinate& at) { return at[axis]; });
    };
    CHECK(std::array{on_line(0, 0), on_line(1, 0), on_line(0, 1), on_line(1, 1)} ==
          std::array<ptrdiff_t, 4>{3, 4, 5, 6});
    CHECK(std::ranges::count(grid, Coordinate{0.25, 0.5}) == 1);
    CHECK(grid.size() == 14 + 3);
    CHECK(coordinates(points, {2, 3, 4, 0, 4, 2}).empty());
    CHECK(coordinates(points, {NAN, 3, 4, 5, 4, 2}).empty());
    CHECK(coordinates(points, {1, 1, 1, 1, -1, 0}).size() == 4);

    const std::vector<Coordinate> lines = coordinates(make("isolines"), {2, 2, 0, 0, 0, 0});
    CHECK(std::multiset(lines.begin(), lines.end()) ==
          std::multiset<Coordinate>{{0, 0}, {0.5, 0}, {0.5, 0}, {1, 0}, {0, 0.5}, {0.5, 0.5}, {0.5, 0.5}, {1, 0.5}});
}

TEST_CASE_METHOD(Stage, "Patches share data across a barrier, and face by their winding and the domain's origin",
                 "[tessellation]") {
    const bool is_lower_left = GENERATE(false, true);
    const VkPipelineTessellationDomainOriginStateCreateInfo origin{
        VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO, nullptr,
        is_lower_left ? VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT : VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT};
    // A patch is two rows, and as wide as the sum of its input vertices' indices. Patch 2 is discarded.
    const Pipeline pipeline =
        Pipeline::graphics(context, {.vertex = kIndexShader,
                                     .fragment = R"(
            layout(location = 0) out vec4 color;
            void main() { color = vec4(gl_FrontFacing || gl_PrimitiveID == 3, !gl_FrontFacing || gl_PrimitiveID == 3, 0, 1); })",
                                     .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                                     .dynamic_states = {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT},
                                     .adjust = [&](GraphicsState& state) { state.tessellation.pNext = &origin; },
                                     .control = R"(
            layout(vertices = 5) out;
            layout(location = 0) in uint index[];
            layout(location = 0) out uint copy[];
            layout(location = 1) patch out float width;
            void main() {
                copy[gl_InvocationID] = gl_InvocationID < gl_PatchVerticesIn ? index[gl_InvocationID] : 0;
                barrier();
                if (gl_InvocationID == 4) width = min(copy[0] + copy[1] + copy[2], 8);
                if (gl_InvocationID < 4) gl_TessLevelOuter[gl_InvocationID] = gl_PrimitiveID == 2 ? 0 : 1 + 3 * gl_PrimitiveID;
                if (gl_InvocationID < 2) gl_TessLevelInner[gl_InvocationID] = 1 + gl_PrimitiveID;
            })",
                                     .evaluation = R"(
            layout(quads, ccw) in;
            layout(location = 1) patch in float width;
            void main() { gl_Position = vec4(gl_TessCoord.x * width / 4 - 1, (gl_TessCoord.y + gl_PrimitiveID) / 2 - 1, 0, 1); })"});
    std::string picture;
    check_metal_passes(1, [&] {
        picture = picture_of(render(pipeline, [&](VkCommandBuffer commands) {
            VK_FUNCTION(context, vkCmdSetPatchControlPointsEXT)(commands, 2);
            vkCmdDraw(commands, 9, 1, 0, 0);
            // Too few for a patch.
            vkCmdDraw(commands, 1, 1, 7, 0);
        }));
    });
    // A fragment's primitive id is its patch's, which lavapipe gets wrong.
    std::string expected = "r....... r....... rrrrr... rrrrr... ........ ........ yyyyyyyy yyyyyyyy ";
    if (is_lower_left) std::ranges::replace(expected, 'r', 'g');
    CHECK(picture == expected);
}

}  // namespace
}  // namespace ingot::test::staging
