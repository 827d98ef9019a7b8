// What compiled shaders and the runtime agree on. The shader library includes this text, so it uses no system header.
#pragma once

namespace metalsim::msl {

constexpr unsigned kSimdWidth = 32;

// A texture or sampler in a shader is 8 bytes: a gpuResourceID, or one of these with its payload in the low bits.
constexpr unsigned long kSlotHandle = 2UL << 62;
constexpr unsigned long kInlineSamplerHandle = 3UL << 62;

// Where each state of a constexpr sampler starts in its handle. Levels have 8 fractional bits.
enum SamplerField : unsigned {
    kMinFilterField = 0,
    kMagFilterField = 1,
    kMipFilterField = 2,
    kAddressField = 4,  // three of 3 bits
    kBorderField = 13,
    kCompareField = 15,
    kPixelCoordField = 18,
    kAnisotropyField = 19,
    kLodMinField = 24,
    kLodMaxField = 40,
};

// A type as the compiler saw it, a byte to each field.
enum TypeClass : unsigned {
    kOtherType,
    kNumericType,
    kPackedType,
    kInterpolantType,
    kTextureType,
    kDepthType,
    kSamplerType
};
// The values of MTLTextureType.
enum class TextureShape : unsigned char {
    Type1D,
    Type1DArray,
    Type2D,
    Type2DArray,
    Type2DMultisample,
    Cube,
    CubeArray,
    Type3D,
    Type2DMultisampleArray,
    Buffer,
};
struct TypeCode {
    unsigned char type_class;
    unsigned char scalar;  // Scalar
    unsigned char shape;   // a width, or a TextureShape
    unsigned char detail;  // a texture's Access; 1 for an interpolant with perspective
};

// One row for each argument, stage member and function constant, worked out by the compiler.
struct ItemFacts {
    TypeCode type;
    unsigned count;  // of an array, else 0
    unsigned size_bytes;
    unsigned alignment_bytes;
    unsigned index;
    unsigned second_index;
    unsigned enabled;  // by its function constant
};

struct Slots {
    unsigned long buffers[31];
    unsigned long threadgroup_memory[31];
};

// Members have the names of their attributes.
struct GroupIds {
    unsigned threadgroup_position_in_grid[3];
    unsigned threads_per_threadgroup[3];
    unsigned dispatch_threads_per_threadgroup[3];
    unsigned threadgroups_per_grid[3];
    unsigned threads_per_grid[3];
    unsigned grid_origin[3];
    unsigned simdgroups_per_threadgroup;
    unsigned dispatch_simdgroups_per_threadgroup;
    unsigned quadgroups_per_threadgroup;
    unsigned dispatch_quadgroups_per_threadgroup;
};

struct ThreadIds {
    unsigned thread_position_in_grid[3];
    unsigned thread_position_in_threadgroup[3];
    unsigned thread_index_in_threadgroup;
};

// What the lanes of a SIMD-group that reached one operation together brought to it.
struct Exchange {
    struct alignas(16) Value {
        unsigned words[4];
    };
    Value values[kSimdWidth];
    unsigned active;
    unsigned lane;  // the one now running
};

enum InterpolationPoint : unsigned { kAtCenter, kAtCentroid, kAtSample, kAtOffset };

}  // namespace metalsim::msl
