// The texture operations that take no sampler.
#include "raster/texel_access.hpp"

#include "raster/texture_unit.hpp"

namespace metalsim::raster {
namespace {

bool has_subresource(const Image& image, const TexelAddress& address) {
    const ImageDescription& description = image.description();
    return address.level < description.levels && address.slice < description.slices &&
           address.sample < description.samples && image.has_storage();
}

bool is_in_range(const Image& image, const TexelAddress& address) {
    if (!has_subresource(image, address)) return false;
    const Extent extent = image.extent(address.level);
    return address.coord[0] < extent.width && address.coord[1] < extent.height && address.coord[2] < extent.depth;
}

uint8_t* sample_bytes(const Image& image, const TexelAddress& address) {
    return image.level(address.level).block(address.coord[0], address.coord[1], address.coord[2] + address.slice) +
           size_t{address.sample} * image.format().block_bytes;
}

}  // namespace

Texel read(const Image& image, const TexelAddress& address) {
    const FormatInfo& format = image.format();
    if (!has_subresource(image, address)) return kJunkTexel;
    if (!is_in_range(image, address)) return as_seen_by_shader(image, zero_texel(format));
    if (address.sample != 0) return as_seen_by_shader(image, format.decode(sample_bytes(image, address)));
    return as_seen_by_shader(image, fetch_texel(format, image.level(address.level), address.coord[0], address.coord[1],
                                                address.coord[2] + address.slice));
}

void write(const Image& image, const TexelAddress& address, const Texel& texel) {
    if (is_in_range(image, address) && image.format().encode)
        image.format().encode(texel, sample_bytes(image, address));
}

void* atomic_texel(const Image& image, const TexelAddress& address) {
    if (is_in_range(image, address)) return sample_bytes(image, address);
    thread_local uint64_t scratch;
    scratch = image.description().type == TextureType::Buffer ? 0 : uint64_t{kJunkWord} << 32 | kJunkWord;
    return &scratch;
}

TextureSize texture_size(const Image& image, unsigned level) {
    const ImageDescription& description = image.description();
    const Extent extent = level < description.levels ? image.extent(level) : Extent{kJunkWord, kJunkWord, kJunkWord};
    const uint32_t array_size = is_cube(description.type) ? description.slices / kCubeFaces : description.slices;
    return {extent.width, extent.height, extent.depth, array_size, description.levels, description.samples};
}

}  // namespace metalsim::raster
