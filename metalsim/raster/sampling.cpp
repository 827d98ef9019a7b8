// The texture operations that take a sampler.
#include <algorithm>
#include <cmath>

#include "raster/cube.hpp"
#include "raster/texel_access.hpp"
#include "raster/texture_unit.hpp"

namespace metalsim::raster {
namespace {

constexpr int kSubTexelBits = 8;
constexpr int kBorderIndex = -1;
constexpr float kFarthestTexel = 1 << 30;

int wrap_index(AddressMode mode, int index, int size) {
    if (index >= 0 && index < size) return index;
    const auto modulo = [index](int period) { return (index % period + period) % period; };
    switch (mode) {
        case AddressMode::ClampToEdge: return index < 0 ? 0 : size - 1;
        case AddressMode::MirrorClampToEdge: return std::min(index < 0 ? -1 - index : index, size - 1);
        case AddressMode::Repeat: return modulo(size);
        case AddressMode::MirrorRepeat: return std::min(modulo(2 * size), 2 * size - 1 - modulo(2 * size));
        default: return kBorderIndex;
    }
}

// Two neighbouring texel indices along one axis, and the share of the second.
struct AxisTaps {
    int index[2] = {};
    float weight = 0;
};

// Where a lookup lands: normalised coordinates within one layer, or within the volume.
struct Position {
    std::array<float, 3> coord;
    uint32_t face = 0;
};

// How much of the texture a pixel covers.
struct Footprint {
    float lod = 0;
    uint32_t taps = 1;
    const float* major_gradient = nullptr;
};

class Lookup {
public:
    Lookup(const Image& image, const Sampler& sampler, const SampleRequest& request)
        : image_(image),
          format_(image.format()),
          sampler_(sampler),
          request_(request),
          cube_(is_cube(image.description().type)) {
        const ImageDescription& description = image.description();
        const TextureType type = description.type;
        dimensions_ = type == TextureType::Type3D ? 3 : type <= TextureType::Type1DArray ? 1 : 2;
        first_layer_ = cube_ ? std::min(request.array_index, description.slices / kCubeFaces - 1) * kCubeFaces
                             : std::min(request.array_index, description.slices - 1);
    }

    Texel sample() const {
        const Footprint footprint = needs_lod() ? measure() : Footprint{};
        const float lod = clamp_lod(footprint.lod);
        if (footprint.taps == 1) return as_texel(filter_levels(locate(request_.coord), lod));
        Float4 sum = {};
        for (uint32_t tap = 0; tap < footprint.taps; ++tap) {
            const float along = (static_cast<float>(tap) + 0.5F) / footprint.taps - 0.5F;
            float coord[3];
            for (int axis = 0; axis < 3; ++axis)
                coord[axis] = request_.coord[axis] + along * footprint.major_gradient[axis];
            sum += filter_levels(locate(coord), lod);
        }
        return as_texel(sum / static_cast<float>(footprint.taps));
    }

    Texel gather(unsigned component) const {
        const Position position = locate(request_.coord);
        const Level& level = image_.level(0);
        const AxisTaps x = linear_taps(position, level, 0), y = linear_taps(position, level, 1);
        const auto pick = [&](int column, int row) {
            const Texel texel = as_texel(tap(level, position.face, x.index[column], y.index[row], 0));
            return request_.compare ? texel.u[0] : as_seen_by_shader(image_, texel).u[component];
        };
        return {.u = {pick(0, 1), pick(1, 1), pick(1, 0), pick(0, 0)}};
    }

    LevelOfDetail level_of_detail() const {
        const float lod = measure().lod;
        return {level_for(clamp_lod(lod)), lod};
    }

private:
    bool can_filter() const { return format_.kind == ComponentKind::Float; }  // SMP-6

    bool needs_lod() const {
        return sampler_.min_filter != sampler_.mag_filter || sampler_.max_anisotropy > 1 ||
               (sampler_.mip_filter != MipFilter::None && image_.description().levels > 1);
    }

    static int size_along(const Level& level, int axis) {
        return static_cast<int>(axis == 0 ? level.extent.width : axis == 1 ? level.extent.height : level.extent.depth);
    }

    Position locate(const float* coord) const {
        if (!cube_) return {{coord[0], coord[1], coord[2]}};
        const uint32_t face = select_face(coord);
        const FaceVector<float> on_face = onto_face(face, coord);
        return {
            {saturate(0.5F * on_face.s / on_face.major + 0.5F), saturate(0.5F * on_face.t / on_face.major + 0.5F), 0},
            face};
    }

    // The square of a gradient's length, in texels of level 0.
    double squared_length(const float* gradient) const {
        std::array<double, 3> step = {gradient[0], gradient[1], gradient[2]};
        if (cube_) {
            const uint32_t face = select_face(request_.coord);
            const FaceVector<float> at = onto_face(face, request_.coord), change = onto_face(face, gradient);
            const double major = at.major, scale = 0.5 / (major * major);
            step = {(change.s * major - double{at.s} * change.major) * scale,
                    (change.t * major - double{at.t} * change.major) * scale};
        }
        double sum = 0;
        for (int axis = 0; axis < dimensions_; ++axis) {
            const double texels = sampler_.normalized ? step[axis] * size_along(image_.level(0), axis) : step[axis];
            sum += texels * texels;
        }
        return sum;
    }

    Footprint measure() const {
        if (!request_.has_gradients) return {.lod = request_.lod};
        const double along_x = squared_length(request_.ddx), along_y = squared_length(request_.ddy);
        double major = std::max(along_x, along_y);
        Footprint footprint = {.major_gradient = along_x > along_y ? request_.ddx : request_.ddy};
        if (sampler_.max_anisotropy > 1 && can_filter() && major > 1) {
            // No tap needs to be narrower than a texel.
            const double ratio = saturate<double>(std::sqrt(major / std::max(std::min(along_x, along_y), 1.0)), 1,
                                                  sampler_.max_anisotropy);
            constexpr double kRoundingSlack = 1e-3;
            footprint.taps = static_cast<uint32_t>(std::ceil(ratio - kRoundingSlack));
            major /= ratio * ratio;
        }
        footprint.lod = 0.5F * std::log2(static_cast<float>(major)) + request_.lod;
        return footprint;
    }

    float clamp_lod(float lod) const {
        return saturate(lod, std::max(sampler_.lod_min, request_.min_lod), sampler_.lod_max);
    }

    float level_for(float lod) const {
        if (sampler_.mip_filter == MipFilter::None) return 0;
        const float level = saturate(lod, 0.0F, static_cast<float>(image_.description().levels - 1));
        if (sampler_.mip_filter == MipFilter::Linear && can_filter()) return level;
        return static_cast<float>(-round_to_int(-level));  // a half rounds down
    }

    // A share of 0 leaves `second` unread, so that an infinity there does no harm.
    template <typename Second>
    static Float4 mix(Float4 first, float share, Second second) {
        return share == 0 ? first : first * (1 - share) + second() * share;
    }

    Float4 filter_levels(const Position& position, float lod) const {
        const bool linear = (lod > 0 ? sampler_.min_filter : sampler_.mag_filter) == Filter::Linear && can_filter();
        const auto filter = [&](uint32_t index) {
            return linear ? filter_linear(position, image_.level(index))
                          : filter_nearest(position, image_.level(index));
        };
        const float level = level_for(lod);
        const auto lower = static_cast<uint32_t>(level);
        return mix(filter(lower), level - static_cast<float>(lower), [&] { return filter(lower + 1); });
    }

    double in_texels(const Position& position, const Level& level, int axis) const {
        const float scale = sampler_.normalized || cube_ ? static_cast<float>(size_along(level, axis)) : 1;
        return saturate(position.coord[axis] * scale, -kFarthestTexel, kFarthestTexel);
    }

    Float4 filter_nearest(const Position& position, const Level& level) const {
        std::array<int, 3> index = {};
        for (int axis = 0; axis < dimensions_; ++axis) {
            const int unwrapped =
                static_cast<int>(floor_to_int(in_texels(position, level, axis))) + request_.offset[axis];
            index[axis] = wrap_index(cube_ ? AddressMode::ClampToEdge : sampler_.address[axis], unwrapped,
                                     size_along(level, axis));
        }
        return tap(level, position.face, index[0], index[1], index[2]);
    }

    // A cube's indices stay unwrapped, for tap() to carry over the edge.
    [[gnu::always_inline]] AxisTaps linear_taps(const Position& position, const Level& level, int axis) const {
        if (axis >= dimensions_) return {};
        constexpr int kSteps = 1 << kSubTexelBits;
        const int64_t fixed = round_to_int((in_texels(position, level, axis) - 0.5) * kSteps);
        const auto first = static_cast<int>(fixed >> kSubTexelBits);
        AxisTaps taps = {{first, first + 1}, static_cast<float>(fixed & (kSteps - 1)) / kSteps};
        if (cube_) return taps;
        for (int& index : taps.index) {
            index = wrap_index(sampler_.address[axis], index + request_.offset[axis], size_along(level, axis));
        }
        return taps;
    }

    Float4 filter_linear(const Position& position, const Level& level) const {
        const AxisTaps x = linear_taps(position, level, 0), y = linear_taps(position, level, 1),
                       z = linear_taps(position, level, 2);
        const auto row = [&](int j, int k) {
            const auto texel = [&](int i) { return tap(level, position.face, x.index[i], y.index[j], z.index[k]); };
            return mix(texel(0), x.weight, [&] { return texel(1); });
        };
        const auto plane = [&](int k) { return mix(row(0, k), y.weight, [&] { return row(1, k); }); };
        return mix(plane(0), z.weight, [&] { return plane(1); });
    }

    [[gnu::always_inline]] Float4 tap(const Level& level, uint32_t face, int x, int y, int z) const {
        if (cube_) return cube_tap(level, {face, x, y});
        if ((x | y | z) < 0) return compared(border(x < 0 ? 0 : y < 0 ? 1 : 2));
        return compared(fetch_texel(format_, level, x, y, first_layer_ + z));
    }

    Float4 cube_tap(const Level& level, FaceTexel texel) const {
        const int size = size_along(level, 0);
        const auto fetch = [&](FaceTexel at) {
            return compared(fetch_texel(format_, level, at.x, at.y, first_layer_ + at.face));
        };
        const FaceTexel inside = {texel.face, std::clamp(texel.x, 0, size - 1), std::clamp(texel.y, 0, size - 1)};
        const bool over_x = inside.x != texel.x, over_y = inside.y != texel.y;
        if (over_x != over_y) return fetch(across_edge(texel, size));
        if (!over_x || !can_filter()) return fetch(inside);
        // Three faces meet at a corner, and the missing fourth texel is their mean.
        return (fetch(inside) + fetch(across_edge({texel.face, texel.x, inside.y}, size)) +
                fetch(across_edge({texel.face, inside.x, texel.y}, size))) /
               3;
    }

    // Components that the format lacks keep their usual values (SMP-3).
    Texel border(int axis) const {
        Texel texel = zero_texel(format_);
        if (sampler_.address[axis] == AddressMode::ClampToZero || sampler_.border == BorderColor::TransparentBlack)
            return texel;
        texel.u[3] = one_of(format_);
        if (sampler_.border == BorderColor::OpaqueWhite && format_.format != PixelFormat::A8Unorm) {
            std::fill_n(texel.u, format_.components, one_of(format_));
        }
        return texel;
    }

    Float4 compared(const Texel& texel) const {
        if (!request_.compare) return as_float4(texel);
        const float reference = format_.range == ValueRange::Unorm ? saturate(request_.reference) : request_.reference;
        return Float4{passes(sampler_.compare, reference, texel.f[0]) ? 1.0F : 0.0F};
    }

    const Image& image_;
    const FormatInfo& format_;
    const Sampler& sampler_;
    const SampleRequest& request_;
    bool cube_;
    int dimensions_;
    uint32_t first_layer_;
};

}  // namespace

Texel sample(const Image& image, const Sampler& sampler, const SampleRequest& request) {
    if (!image.has_storage()) return kJunkTexel;
    const Texel filtered = Lookup(image, sampler, request).sample();
    return request.compare ? filtered : as_seen_by_shader(image, filtered);
}

Texel gather(const Image& image, const Sampler& sampler, const SampleRequest& request, unsigned component) {
    return image.has_storage() ? Lookup(image, sampler, request).gather(component) : kJunkTexel;
}

LevelOfDetail calculate_lod(const Image& image, const Sampler& sampler, const SampleRequest& request) {
    return Lookup(image, sampler, request).level_of_detail();
}

}  // namespace metalsim::raster
