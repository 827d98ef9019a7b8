#include "canvas.hpp"

namespace metalsim::raster::test {

TEST_CASE("Edges through pixel centres follow the top-left rule") {
    Canvas canvas;
    canvas.add_up();
    canvas.draw({{0.5F, 0.5F}, {3.5F, 0.5F}, {0.5F, 3.5F}});
    CHECK(canvas.picture() == "1110 1100 1000 0000");
    canvas.draw({{0.5F, 0.5F}, {3.5F, 0.5F}, {0.5F, 3.5F}, {3.5F, 3.5F}}, {.primitive = PrimitiveType::TriangleStrip});
    CHECK(canvas.picture() == "1110 1110 1110 0000");
}

TEST_CASE("Winding is judged as the image appears") {
    Canvas canvas;
    canvas.state.cull_mode = CullMode::Back;
    CHECK(canvas.draw({{0, 0}, {4, 0}, {0, 4}, {4, 4}}, {.primitive = PrimitiveType::TriangleStrip}) == 16);
    canvas.state.viewport_count = 1;
    canvas.state.viewports[0] = {0, 4, 4, -4};
    CHECK(canvas.draw(backdrop()) == 0);
    canvas.state.front_facing = Winding::CounterClockwise;
    CHECK(canvas.draw(backdrop()) == 16);
}

TEST_CASE("Strips restart, and the first vertex provokes") {
    Canvas canvas;
    canvas.fragment->traits.varyings[0].sampling = msl::Sampling::Flat;
    const uint16_t indices[] = {1, 2, 3, 4, 0xFFFF, 5, 6};
    canvas.draw({{0, 0, 0, 1, 1}, {4, 0, 0, 1, 2}, {0, 2, 0, 1, 3}, {4, 2, 0, 1, 4}, {0, 4}, {4, 4}},
                {.primitive = PrimitiveType::TriangleStrip, .count = 7, .base_vertex = ~0U, .indices = indices});
    CHECK(canvas.picture() == "1112 1222 0000 0000");
}

TEST_CASE("Lines leave out their last pixel, in either direction") {
    Canvas canvas;
    canvas.add_up();
    canvas.draw({{0.5F, 0.5F}, {3.5F, 0.5F}, {3.5F, 3.5F}, {0.6F, 3.5F}}, {.primitive = PrimitiveType::LineStrip});
    CHECK(canvas.picture() == "1111 0001 0001 0111");
    canvas.state.fill_mode = FillMode::Lines;
    canvas.draw({{0.5F, 0.5F}, {3.5F, 0.5F}, {0.5F, 3.5F}});
    CHECK(canvas.picture() == "1111 1010 1100 1000");
}

TEST_CASE("A line's varyings change along its major axis only") {
    Canvas canvas;
    canvas.draw({{0, 0.1F, 0, 1, 0}, {4, 2.1F, 0, 1, 8}}, {.primitive = PrimitiveType::Line});
    CHECK(canvas.picture() == "1300 0057 0000 0000");
}

TEST_CASE("Points are squares with their own coordinates, even if the centre is out of view") {
    Canvas canvas;
    canvas.vertex->traits.writes_point_size = canvas.fragment->traits.reads_point_coord = true;
    canvas.vertex->on_vertex = [](const msl::VertexInput&, msl::VertexOutput& output) { output.point_size = 2; };
    canvas.fragment->on_fragment = [](const msl::FragmentQuad&, msl::Fragment& fragment) {
        fragment.colors[0].f[0] = 4 * fragment.point_coord[0] + 8 * fragment.point_coord[1];
        return true;
    };
    canvas.draw({{2, 1}, {4.25F, 3}}, {.primitive = PrimitiveType::Point});
    CHECK(canvas.picture() == "0350 0790 0002 0006");
}

TEST_CASE("Depth is clipped or clamped, and clip distances cut") {
    Canvas canvas;
    const std::vector<Vertex> slope = {{0, 0, -0.5F}, {8, 0, 3.5F}, {0, 8, -0.5F}};
    canvas.draw(slope);
    CHECK(canvas.picture() == "0110 0110 0110 0110");

    canvas.state.depth_clip_mode = DepthClipMode::Clamp;
    canvas.state.depth_stencil.depth_write = true;
    canvas.vertex->traits.clip_distances = 1;
    canvas.vertex->on_vertex = [](const msl::VertexInput&, msl::VertexOutput& output) {
        output.clip_distance[0] = output.position[1];
    };
    canvas.draw(slope);
    CHECK(canvas.picture() == "1111 1111 0000 0000");
    CHECK(canvas.depth_stencil.at(1, 0).f[0] == 0.25F);
    CHECK(canvas.depth_stencil.at(3, 0).f[0] == 1);
}

TEST_CASE("A triangle with a corner behind the eye draws its visible part") {
    Canvas canvas;
    canvas.draw({{1, 2}, {3, 2}, {2, 0, 0, -1}});
    CHECK(canvas.picture() == "0000 0000 0110 1111");
}

TEST_CASE("Varyings are interpolated with or without perspective") {
    Canvas canvas;
    const std::vector<Vertex> receding = {{0.5F, 0, 0, 1, 0}, {4.5F, 0, 0, 3, 8}, {0.5F, 64, 0, 1, 0}};
    canvas.draw(receding);
    canvas.end_pass();
    CHECK(canvas.color.at(2, 0).f[0] == 2);
    canvas.fragment->traits.varyings[0].perspective = false;
    canvas.draw(receding);
    canvas.end_pass();
    CHECK(canvas.color.at(2, 0).f[0] == 4);
}

TEST_CASE("A vertex picks its layer, viewport and scissor") {
    Canvas canvas(1, 2);
    canvas.vertex->traits.writes_layer = canvas.vertex->traits.writes_viewport = true;
    canvas.vertex->on_vertex = [](const msl::VertexInput& input, msl::VertexOutput& output) {
        output.layer = output.viewport = input.instance_id;
    };
    canvas.state.viewport_count = canvas.state.scissor_count = 2;
    canvas.state.viewports = {{{0, 0, 2, 4}, {1, 1, 3, 3}}};
    canvas.state.scissors = {{{0, 0, 4, 1}, {0, 0, 3, 4}}};
    canvas.draw(backdrop(), {.instance_count = 2});
    CHECK(canvas.picture(0) == "1100 0000 0000 0000");
    CHECK(canvas.picture(1) == "0000 0110 0110 0110");
}

TEST_CASE("Attributes step by instance, and one past its buffer is a fault") {
    Canvas canvas;
    canvas.vertex->traits.attributes = {{.index = 5}};
    canvas.pipeline.attributes[5] = {VertexFormat::UChar, 1, 2};
    std::vector<float> seen;
    canvas.vertex->on_vertex = [&](const msl::VertexInput& input, msl::VertexOutput&) {
        seen.push_back(input.attributes[0].f[0]);
    };
    const uint8_t bytes[] = {0, 10, 0, 20, 0, 30};
    DrawCall call = {.primitive = PrimitiveType::Point, .count = 1, .instance_count = 4, .base_instance = 1};
    call.vertex_buffers[2] = {bytes, sizeof bytes, 2, StepFunction::PerInstance, 2};
    canvas.draw({{0, 0}}, call);
    CHECK(seen == std::vector<float>{20, 20, 30, 30});

    call.instance_count = 5;
    Geometry geometry;
    const Pipeline pipeline(canvas.pipeline, canvas.vertex, nullptr);
    CHECK(run_geometry(pipeline, {}, call, {}, geometry).value_or(msl::Fault{}).rule == "RES-1");
}

}  // namespace metalsim::raster::test
