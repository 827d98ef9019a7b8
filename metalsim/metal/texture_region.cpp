#include "metal/texture_region.hpp"

#include "metal/ranges.hpp"
#include "objc/rules.hpp"

namespace metalsim::metal {

LinearSize TextureRegion::linear_size(raster::Aspect aspect) const {
    const raster::FormatInfo& format = texture->format();
    const uint64_t block_bytes = raster::linear_block_bytes(format, aspect);
    return {block_bytes, format.columns(extent.width) * block_bytes, format.rows(extent.height), extent.depth};
}

TextureRegion checked_region(const Texture& texture, uint64_t level, uint64_t slice, MTL::Origin origin, MTL::Size size,
                             RegionRules rules) {
    RULE(rules.bounds, level < texture.description().levels && slice < texture.description().slices,
         "texture \"%s\" has no level %lu of slice %lu", texture.debug_label(), level, slice);
    const raster::Extent whole = texture.image.extent(level);
    const raster::FormatInfo& format = texture.format();
    const struct {
        char name;
        uint64_t start, length, edge, block;
    } axes[] = {{'x', origin.x, size.width, whole.width, format.block_width},
                {'y', origin.y, size.height, whole.height, format.block_height},
                {'z', origin.z, size.depth, whole.depth, 1}};
    for (const auto& [name, start, length, edge, block] : axes) {
        RULE(rules.bounds, length > 0 && fits(start, length, align_up(edge, block)),
             "in %c, %lu texels from %lu are not inside the %lu of level %lu of texture \"%s\"", name, length, start,
             edge, level, texture.debug_label());
        RULE(rules.blocks, rules.may_pass_edge || start + length <= edge,
             "in %c, %lu texels from %lu pass the level's true edge at %lu", name, length, start, edge);
        RULE(rules.blocks, start % block == 0 && (length % block == 0 || start + length == edge),
             "in %c, %lu texels from %lu are not whole blocks of %s", name, length, start, format.name);
    }
    const auto narrow = [](uint64_t value) { return static_cast<uint32_t>(value); };
    return {&texture,
            {narrow(level), narrow(slice), {narrow(origin.x), narrow(origin.y), narrow(origin.z)}},
            {narrow(size.width), narrow(size.height), narrow(size.depth)}};
}

}  // namespace metalsim::metal
