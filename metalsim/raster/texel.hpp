// Includes nothing, so that the shader library can include it.
#pragma once

namespace metalsim::raster {

// Red, green, blue and alpha. The format's ComponentKind says which member holds them.
union Texel {
    float f[4];
    unsigned u[4];
    int i[4];
};

// Stands for a value that Metal leaves undefined. It is finite as a float and as a half, and far from 0 and 1.
constexpr unsigned kJunkWord = 0x3F2D5AC3;

enum class CompareFunction : unsigned char { Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always };

template <typename T>
constexpr bool passes(CompareFunction function, T incoming, T stored) {
    if (function == CompareFunction::NotEqual) return incoming != stored;
    const unsigned outcome =
        (incoming < stored ? 1U : 0U) | (incoming == stored ? 2U : 0U) | (incoming > stored ? 4U : 0U);
    return (static_cast<unsigned>(function) & outcome) != 0 || function == CompareFunction::Always;
}

}  // namespace metalsim::raster
