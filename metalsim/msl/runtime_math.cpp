// The C library's functions, which are well within MSL's bounds on error.
#include <cmath>
#include <cstring>
#include <numbers>

#include "msl/runtime.hpp"

// The compiler's own helpers, for a CPU that has no half instructions.
extern "C" {
void extend_half() __asm__("__extendhfsf2");
void truncate_float() __asm__("__truncsfhf2");
void truncate_double() __asm__("__truncdfhf2");
}

namespace metalsim::msl {
namespace {

// Reduced exactly first, so that whole turns give exactly zero.
double sine_of_half_turns(double turns) {
    const double rest = std::remainder(turns, 2.0);
    return std::sin(std::numbers::pi * (std::abs(rest) > 0.5 ? std::copysign(1.0, rest) - rest : rest));
}

float sin_pi(float x) { return static_cast<float>(sine_of_half_turns(x)); }
float cos_pi(float x) { return static_cast<float>(sine_of_half_turns(0.5 - std::abs(std::remainder(x, 2.0)))); }

// Of two zeros MSL gives the first, and the C library either.
float smaller(float x, float y) { return y < x || std::isnan(x) ? y : x; }
float larger(float x, float y) { return x < y || std::isnan(x) ? y : x; }

}  // namespace

RuntimeTable math_functions() {
    RuntimeTable table = {
        {"__msl_fmin", runtime_entry(smaller)},           {"__msl_fmax", runtime_entry(larger)},
        {"__msl_sinpi", runtime_entry(sin_pi)},           {"__msl_cospi", runtime_entry(cos_pi)},
        {"__extendhfsf2", runtime_entry(extend_half)},    {"__truncsfhf2", runtime_entry(truncate_float)},
        {"__truncdfhf2", runtime_entry(truncate_double)},
    };
    // clang-format off
#define METALSIM_LIBM(name) {"__msl_" #name, runtime_entry(::name##f)}
#define METALSIM_LIBC(name) {#name, runtime_entry(::name)}
    table.insert({
        METALSIM_LIBM(acos), METALSIM_LIBM(acosh), METALSIM_LIBM(asin), METALSIM_LIBM(asinh), METALSIM_LIBM(atan),
        METALSIM_LIBM(atan2), METALSIM_LIBM(atanh), METALSIM_LIBM(cos), METALSIM_LIBM(cosh), METALSIM_LIBM(exp),
        METALSIM_LIBM(exp2), METALSIM_LIBM(exp10), METALSIM_LIBM(fdim),
        METALSIM_LIBM(fmod), METALSIM_LIBM(frexp), METALSIM_LIBM(ilogb), METALSIM_LIBM(ldexp), METALSIM_LIBM(log),
        METALSIM_LIBM(log2), METALSIM_LIBM(log10), METALSIM_LIBM(nextafter), METALSIM_LIBM(pow), METALSIM_LIBM(round),
        METALSIM_LIBM(sin), METALSIM_LIBM(sinh), METALSIM_LIBM(tan), METALSIM_LIBM(tanh),
        // Those that the code generator calls by itself.
        METALSIM_LIBC(ceilf), METALSIM_LIBC(floorf), METALSIM_LIBC(fmaf), METALSIM_LIBC(rintf), METALSIM_LIBC(truncf),
        METALSIM_LIBC(memcpy), METALSIM_LIBC(memmove), METALSIM_LIBC(memset),
    });
#undef METALSIM_LIBM
#undef METALSIM_LIBC
    // clang-format on
    return table;
}

}  // namespace metalsim::msl
