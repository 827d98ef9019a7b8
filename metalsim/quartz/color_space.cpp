#include "quartz/color_space.hpp"

#include <CoreGraphics/CGColorSpace.h>

#include <set>

#include "foundation/core_foundation.hpp"
#include "objc/class_builder.hpp"

namespace metalsim::quartz {
namespace {

std::set<std::string_view>& color_space_names() {
    static auto* const names = new std::set<std::string_view>;
    return *names;
}

CFStringRef name_color_space(const char* name) {
    color_space_names().insert(name);
    return constant_string(name);
}

}  // namespace

METALSIM_PROTOCOL(ColorSpace, Object, "CGColorSpace") {}

}  // namespace metalsim::quartz

#define COLOR_SPACE(name) const CFStringRef name = metalsim::quartz::name_color_space(#name)
COLOR_SPACE(kCGColorSpaceSRGB);
COLOR_SPACE(kCGColorSpaceLinearSRGB);
COLOR_SPACE(kCGColorSpaceExtendedSRGB);
COLOR_SPACE(kCGColorSpaceExtendedLinearSRGB);
COLOR_SPACE(kCGColorSpaceDisplayP3);
COLOR_SPACE(kCGColorSpaceLinearDisplayP3);
COLOR_SPACE(kCGColorSpaceExtendedDisplayP3);
COLOR_SPACE(kCGColorSpaceExtendedLinearDisplayP3);
COLOR_SPACE(kCGColorSpaceDCIP3);
COLOR_SPACE(kCGColorSpaceAdobeRGB1998);
COLOR_SPACE(kCGColorSpaceITUR_709);
COLOR_SPACE(kCGColorSpaceITUR_2020);
COLOR_SPACE(kCGColorSpaceLinearITUR_2020);
COLOR_SPACE(kCGColorSpaceExtendedLinearITUR_2020);
COLOR_SPACE(kCGColorSpaceITUR_2100_PQ);
COLOR_SPACE(kCGColorSpaceITUR_2100_HLG);
#undef COLOR_SPACE

CGColorSpaceRef CGColorSpaceCreateWithName(CFStringRef name) {
    auto& text = metalsim::cf_argument<metalsim::String>(name, __func__);
    if (!metalsim::quartz::color_space_names().contains(text.view())) return nullptr;
    return metalsim::cf_result<CGColorSpaceRef>(metalsim::make<metalsim::quartz::ColorSpace>(&text));
}

CFStringRef CGColorSpaceGetName(CGColorSpaceRef space) {
    if (!space) return nullptr;
    return reinterpret_cast<CFStringRef>(
        metalsim::cf_argument<metalsim::quartz::ColorSpace>(space, __func__).name.get());
}

CGColorSpaceRef CGColorSpaceRetain(CGColorSpaceRef space) {
    if (space) CFRetain(space);
    return space;
}

void CGColorSpaceRelease(CGColorSpaceRef space) {
    if (space) CFRelease(space);
}
