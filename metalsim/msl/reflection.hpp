// What a compiled function takes and gives.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "raster/image.hpp"

namespace metalsim::msl {

// The values of MTLFunctionType.
enum class Stage : uint8_t { Vertex = 1, Fragment = 2, Kernel = 3 };

enum class Scalar : uint8_t { Bool, Char, UChar, Short, UShort, Int, UInt, Long, ULong, Half, Float };

// A scalar or a vector.
struct DataType {
    Scalar scalar = Scalar::Float;
    uint8_t width = 1;

    bool is_float() const { return scalar >= Scalar::Half; }
    bool is_signed() const { return !is_float() && static_cast<uint8_t>(scalar) % 2 == 1; }
    raster::ComponentKind kind() const {
        if (is_float()) return raster::ComponentKind::Float;
        return is_signed() ? raster::ComponentKind::Sint : raster::ComponentKind::Uint;
    }
    uint32_t scalar_bytes() const {
        constexpr uint8_t kBytes[] = {1, 1, 1, 2, 2, 4, 4, 8, 8, 2, 4};
        return kBytes[static_cast<uint8_t>(scalar)];
    }
    bool operator==(const DataType&) const = default;
};

std::string type_name(DataType type);     // "half3"
uint32_t metal_data_type(DataType type);  // the MTLDataType
std::optional<DataType> from_metal_data_type(uint32_t value);

enum class ArgumentKind : uint8_t { Buffer, Threadgroup, Texture, Sampler };
enum class Access : uint8_t { Sample, Read, Write, ReadWrite };

struct Argument {
    std::string name;
    ArgumentKind kind = ArgumentKind::Buffer;
    uint32_t index = 0;
    uint32_t count = 1;  // an array of textures or samplers takes this many slots
    bool used = true;    // the function's body names it (DRAW-8)
    Access access = Access::Read;

    // Buffers and threadgroup memory: what the argument points to.
    uint32_t size_bytes = 0;
    uint32_t alignment_bytes = 1;
    bool constant_space = false;

    // Textures.
    raster::TextureType texture_type = raster::TextureType::Type2D;
    Scalar component = Scalar::Float;
    bool depth = false;
};

struct Attribute {
    std::string name;
    uint32_t index = 0;
    DataType type;
};

enum class Sampling : uint8_t { Center, Centroid, Sample, Flat };

// A vertex output or a fragment input. It takes type.width words, a half being widened to a float.
struct Varying {
    std::string name;  // the user name, or else the member's (MSL-13)
    DataType type;
    uint32_t first_word = 0;

    // Fragment inputs. Integers are always Flat.
    Sampling sampling = Sampling::Center;
    bool perspective = true;
    bool pulled = false;  // an interpolant<>: read through Interpolator, so its words may be left unset
};

struct ColorBinding {
    uint32_t index = 0;
    uint32_t source = 0;  // [[index(1)]] is the second source of dual-source blending
    DataType type;
};

struct FunctionConstant {
    std::string name;
    uint32_t index = 0;
    DataType type;
    bool required = true;  // false if the source asks is_function_constant_defined
};

struct Reflection {
    std::string name;
    Stage stage = Stage::Kernel;
    std::vector<Argument> arguments;
    bool has_side_effects = false;  // may write device memory or a texture

    // Kernels.
    uint32_t static_threadgroup_bytes = 0;
    uint32_t max_total_threads = 0;  // [[max_total_threads_per_threadgroup]], or 0

    // Outputs of a vertex function, or inputs of a fragment function.
    std::vector<Varying> varyings;
    uint32_t varying_words = 0;

    // Vertex functions.
    std::vector<Attribute> attributes;
    bool returns_void = false;
    bool writes_point_size = false;
    bool writes_layer = false;
    bool writes_viewport = false;
    uint32_t clip_distances = 0;

    // Fragment functions.
    std::vector<ColorBinding> color_outputs;
    std::vector<ColorBinding> color_inputs;  // framebuffer fetch
    bool early_fragment_tests = false;
    bool post_depth_coverage = false;
    bool per_sample = false;     // takes [[sample_id]] or an input with Sampling::Sample
    bool needs_helpers = false;  // uses derivatives, or SIMD or quad operations; otherwise only live lanes run
    bool may_discard = false;
    bool writes_depth = false;
    bool writes_stencil = false;
    bool writes_sample_mask = false;
    bool reads_point_coord = false;
    bool reads_barycentrics = false;
    bool perspective_barycentrics = true;
    bool reads_primitive_id = false;
    bool reads_layer = false;
    bool reads_viewport = false;
};

}  // namespace metalsim::msl
