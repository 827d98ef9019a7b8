#include "raster/shape.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "raster/number_formats.hpp"

namespace metalsim::raster {
namespace {

// Triangles and points are clipped only this far out, which keeps products of sub-pixel coordinates within 64 bits.
constexpr double kGuardBandPixels = 1 << 19;
constexpr float kMaxPointSize = 511;      // LIM-18
constexpr float kUndefinedPointSize = 7;  // CRD-5
constexpr int64_t kHalfPixel = kSubPixels / 2;

int64_t snap(double pixels) {
    return round_to_int(saturate(pixels, -2 * kGuardBandPixels, 2 * kGuardBandPixels) * kSubPixels);
}

double to_pixels(int64_t sub_pixels) { return static_cast<double>(sub_pixels) / kSubPixels; }

// The diamond-exit rule: a line that starts or ends inside a pixel's diamond does so, in effect, at its centre.
int64_t diamond_end(const FixedPoint& end, size_t major) {
    const FixedPoint center = {(end[0] & -kSubPixels) + kHalfPixel, (end[1] & -kSubPixels) + kHalfPixel};
    return std::abs(end[0] - center[0]) + std::abs(end[1] - center[1]) < kHalfPixel ? center[major] : end[major];
}

class ShapeBuilder {
public:
    ShapeBuilder(const Framebuffer& framebuffer, const Geometry& geometry, const Primitive& primitive)
        : framebuffer_(framebuffer),
          state_(geometry.state),
          outputs_(geometry.pipeline->vertex().reflection()),
          primitive_id_(primitive.id) {
        for (size_t i = 0; i < corners_.size(); ++i) corners_[i] = &geometry.vertices[primitive.vertices[i]];
        if (outputs_.writes_viewport && corners_[0]->viewport < std::max(state_.viewport_count, state_.scissor_count)) {
            viewport_index_ = corners_[0]->viewport;
        }
        viewport_ =
            state_.viewport_count == 0
                ? Viewport{0, 0, static_cast<double>(framebuffer.width), static_cast<double>(framebuffer.height)}
                : state_.viewports[viewport_index_ < state_.viewport_count ? viewport_index_ : 0];
    }

    uint32_t build_point(Shape& shape) const {
        const ClippedPolygon point = clip(corners_, 0, 1, volume(guard_band()));
        if (point.count == 0) return 0;
        const FixedPoint center = project(point.vertices[0].position);
        begin(shape, center);
        limit_to_viewport(shape);
        shape.point_size =
            outputs_.writes_point_size ? saturate(corners_[0]->point_size, 1.0F, kMaxPointSize) : kUndefinedPointSize;
        const int64_t size = snap(shape.point_size), left = center[0] - size / 2, top = center[1] - size / 2;
        set_outline(shape, {{left, top}, {left + size, top}, {left + size, top + size}, {left, top + size}});
        shape.weights_over_w = {Plane{.at_origin = 1 / point.vertices[0].position[3]}};
        set_depth(shape);
        return 1;
    }

    // A parallelogram, one pixel wide along the minor axis.
    uint32_t build_line(uint32_t first_corner, Shape& shape) const {
        const ClippedPolygon line = clip(corners_, first_corner, 2, volume(1));
        if (line.count != 2) return 0;
        const FixedPoint from = project(line.vertices[0].position), to = project(line.vertices[1].position);
        if (from == to) return 0;
        const FixedPoint delta = {to[0] - from[0], to[1] - from[1]};
        const size_t major = std::abs(delta[0]) >= std::abs(delta[1]) ? 0 : 1, minor = 1 - major;
        const bool multisampled = framebuffer_.samples > 1;

        // An outline holds its low edge and not its high one, but a line holds its start and not its end.
        const int64_t nudge = delta[major] < 0 ? 1 : 0;
        const int64_t start = nudge + (multisampled ? from[major] : diamond_end(from, major));
        const int64_t end = nudge + (multisampled ? to[major] : diamond_end(to, major));
        const double slope = static_cast<double>(delta[minor]) / static_cast<double>(delta[major]);
        const auto corner = [&](int64_t along, int64_t across) {
            FixedPoint point;
            point[major] = along;
            point[minor] = from[minor] + round_to_int(slope * static_cast<double>(along - from[major])) + across;
            return point;
        };
        begin(shape, from);
        set_outline(shape, {corner(start, -kHalfPixel), corner(end, -kHalfPixel), corner(end, kHalfPixel),
                            corner(start, kHalfPixel)});

        const double per_pixel = 1 / to_pixels(delta[major]);
        const Plane progress = major == 0 ? Plane{.per_x = per_pixel} : Plane{.per_y = per_pixel};
        const Plane remainder = {-progress.per_x, -progress.per_y, 1};
        shape.weights_over_w = {};
        for (size_t i = 0; i < corners_.size(); ++i) {
            shape.weights_over_w[i].add(remainder, line.vertices[0].weights[i] / line.vertices[0].position[3]);
            shape.weights_over_w[i].add(progress, line.vertices[1].weights[i] / line.vertices[1].position[3]);
        }
        set_depth(shape);
        return 1;
    }

    uint32_t build_triangle(std::array<Shape, 3>& shapes) const {
        const double reach = guard_band();
        const ClippedPolygon polygon = clip(corners_, 0, 3, volume(reach));
        if (polygon.count < 3) return 0;
        Shape& shape = shapes[0];
        begin(shape, project(polygon.vertices[0].position));
        for (uint32_t i = 0; i < polygon.count; ++i) shape.outline[i] = project(polygon.vertices[i].position);
        shape.outline_count = polygon.count;

        const double determinant = set_triangle_weights(shape, reach);
        const bool front_facing =
            determinant != 0 && (determinant > 0) == (state_.front_facing == Winding::Clockwise);  // CRD-9
        if (state_.cull_mode == (front_facing ? CullMode::Front : CullMode::Back)) return 0;
        set_depth(shape);
        const double bias = depth_bias(shape, polygon);

        uint32_t count = 0;
        if (state_.fill_mode == FillMode::Lines) {
            for (uint32_t corner = 0; corner < corners_.size(); ++corner) count += build_line(corner, shapes[count]);
        } else if (determinant != 0) {
            limit_to_viewport(shape);
            count = 1;
        }
        for (uint32_t i = 0; i < count; ++i) {
            shapes[i].front_facing = front_facing;
            shapes[i].depth.at_origin += bias;
        }
        return count;
    }

private:
    double guard_band() const {
        return kGuardBandPixels / std::max({std::fabs(viewport_.width), std::fabs(viewport_.height), 1.0});
    }

    ClipVolume volume(double reach) const {
        return {reach, state_.depth_clip_mode == DepthClipMode::Clip, outputs_.clip_distances};
    }

    // Window coordinates times w. NDC has y up and the window y down (CRD-1).
    std::array<double, 2> to_window(double x, double y, double w) const {
        return {viewport_.x * w + (w + x) * viewport_.width / 2, viewport_.y * w + (w - y) * viewport_.height / 2};
    }

    FixedPoint project(const std::array<double, 4>& position) const {
        const auto [x, y] = to_window(position[0] / position[3], position[1] / position[3], 1);
        return {snap(x), snap(y)};
    }

    void begin(Shape& shape, const FixedPoint& origin) const {
        shape.origin_x = to_pixels(origin[0]);
        shape.origin_y = to_pixels(origin[1]);
        shape.corners = corners_;
        shape.front_facing = true;
        shape.primitive_id = primitive_id_;
        shape.viewport = viewport_index_;
        shape.layer =
            outputs_.writes_layer && corners_[0]->layer < framebuffer_.layers ? corners_[0]->layer : 0;  // PASS-10
        shape.window_begin = {0, 0};
        shape.window_end = {framebuffer_.width * kSubPixels, framebuffer_.height * kSubPixels};
        if (state_.scissor_count == 0) return;
        const Scissor& scissor = state_.scissors[viewport_index_ < state_.scissor_count ? viewport_index_ : 0];
        const FixedPoint corner = {scissor.x * kSubPixels, scissor.y * kSubPixels};
        limit(shape, corner, {corner[0] + scissor.width * kSubPixels, corner[1] + scissor.height * kSubPixels});
    }

    static void limit(Shape& shape, const FixedPoint& corner, const FixedPoint& opposite) {
        for (size_t axis = 0; axis < 2; ++axis) {
            shape.window_begin[axis] = std::max(shape.window_begin[axis], std::min(corner[axis], opposite[axis]));
            shape.window_end[axis] = std::min(shape.window_end[axis], std::max(corner[axis], opposite[axis]));
        }
    }

    void limit_to_viewport(Shape& shape) const { limit(shape, project({-1, -1, 0, 1}), project({1, 1, 0, 1})); }

    static void set_outline(Shape& shape, std::initializer_list<FixedPoint> points) {
        std::copy(points.begin(), points.end(), shape.outline.begin());
        shape.outline_count = points.size();
    }

    // Inverts the matrix of the corners' homogeneous window coordinates, which works for corners behind the eye too.
    // Returns its determinant: positive if the triangle appears clockwise.
    double set_triangle_weights(Shape& shape, double reach) const {
        std::array<std::array<double, 3>, 3> rows;
        for (size_t i = 0; i < rows.size(); ++i) {
            const auto [x, y, z, w] = corners_[i]->position;
            if (w > 0 && std::max(std::fabs(x), std::fabs(y)) <= reach * w) {
                const FixedPoint snapped = project({x, y, z, w});
                rows[i] = {(to_pixels(snapped[0]) - shape.origin_x) * w, (to_pixels(snapped[1]) - shape.origin_y) * w,
                           w};
            } else {
                const auto [window_x, window_y] = to_window(x, y, w);
                rows[i] = {window_x - shape.origin_x * w, window_y - shape.origin_y * w, w};
            }
        }
        std::array<Plane, 3> cofactors;
        double determinant = 0;
        for (size_t i = 0; i < rows.size(); ++i) {
            const auto &a = rows[(i + 1) % 3], &b = rows[(i + 2) % 3];
            cofactors[i] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
            determinant += cofactors[i].at_origin * rows[i][2];
        }
        shape.weights_over_w = {};
        for (size_t i = 0; i < rows.size() && determinant != 0; ++i)
            shape.weights_over_w[i].add(cofactors[i], 1 / determinant);
        return determinant;
    }

    double window_depth(double z, double w) const {
        return viewport_.z_near + (viewport_.z_far - viewport_.z_near) * (z / w);
    }

    void set_depth(Shape& shape) const {
        // Working from one corner's depth keeps a flat primitive's depth exact.
        const float* first = corners_[0]->position;
        const double base = first[3] > 0 && std::fabs(first[2]) <= first[3] ? double{first[2]} / first[3] : 0;
        shape.depth = {.at_origin = window_depth(base, 1)};
        for (size_t i = 0; i < corners_.size(); ++i) {
            const double z = corners_[i]->position[2], w = corners_[i]->position[3];
            if (z / w != base)
                shape.depth.add(shape.weights_over_w[i], (viewport_.z_far - viewport_.z_near) * (z - base * w));
        }
        const bool clamps = state_.depth_clip_mode == DepthClipMode::Clamp;
        shape.depth_min = clamps ? saturate(static_cast<float>(std::min(viewport_.z_near, viewport_.z_far))) : 0;
        shape.depth_max = clamps ? saturate(static_cast<float>(std::max(viewport_.z_near, viewport_.z_far))) : 1;
    }

    // CRD-6.
    double depth_bias(const Shape& shape, const ClippedPolygon& polygon) const {
        const DepthBias& bias = state_.depth_bias;
        if (bias.constant == 0 && bias.slope_scale == 0) return 0;
        double unit = 1.0 / low_bits(16);
        if (!framebuffer_.depth || framebuffer_.depth.format().format != PixelFormat::Depth16Unorm) {
            float farthest = 0;
            for (uint32_t i = 0; i < polygon.count; ++i) {
                const auto& position = polygon.vertices[i].position;
                farthest = std::max(farthest, static_cast<float>(std::fabs(window_depth(position[2], position[3]))));
            }
            unit = std::nextafter(farthest, INFINITY) - farthest;
        }
        const double slope = std::max(std::fabs(shape.depth.per_x), std::fabs(shape.depth.per_y));
        const double offset = bias.constant * unit + bias.slope_scale * slope;
        return bias.clamp > 0   ? std::min<double>(offset, bias.clamp)
               : bias.clamp < 0 ? std::max<double>(offset, bias.clamp)
                                : offset;
    }

    const Framebuffer& framebuffer_;
    const EncoderState& state_;
    const msl::Reflection& outputs_;
    uint32_t primitive_id_;
    Corners corners_;
    uint32_t viewport_index_ = 0;
    Viewport viewport_;
};

}  // namespace

uint32_t set_up_shapes(const Framebuffer& framebuffer, const Geometry& geometry, const Primitive& primitive,
                       std::array<Shape, 3>& shapes) {
    const ShapeBuilder builder(framebuffer, geometry, primitive);
    switch (geometry.vertices_per_primitive) {
        case 1: return builder.build_point(shapes[0]);
        case 2: return builder.build_line(0, shapes[0]);
        default: return builder.build_triangle(shapes);
    }
}

}  // namespace metalsim::raster
