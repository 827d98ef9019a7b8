// Checks a shader's use of a texture, and hands it to the texture unit. A nil texture reads as zero.
#include <bit>

#include "msl/run.hpp"
#include "msl/runtime.hpp"

namespace metalsim::msl {
namespace {

using raster::Image;
using raster::SampleRequest;
using raster::Texel;
using raster::TexelAddress;

static_assert(static_cast<int>(TextureShape::Buffer) == static_cast<int>(raster::TextureType::Buffer));

constexpr uint32_t kAnyUsage = 0;

void check_use(Run& run, const TextureBinding& texture, TypeCode type, uint32_t usage) {
    constexpr FaultKind kBroken = FaultKind::BrokenRule;
    const raster::FormatInfo& format = texture.image->format();
    const auto actual_type = static_cast<unsigned>(texture.image->description().type);
    if (actual_type != type.shape) {
        run.fail(kBroken, "DRAW-11", "uses a texture of MTLTextureType %u as one of type %u", actual_type, type.shape);
    }
    if (usage == kAnyUsage) return;
    const DataType component{static_cast<Scalar>(type.scalar)};
    if (format.kind != component.kind())
        run.fail(kBroken, "DRAW-9", "uses a %s texture with the wrong component type", format.name);
    if (texture.usage != 0 && (texture.usage & usage) == 0) {
        run.fail(kBroken, usage == kUsageAtomic ? "TEX-8" : "TEX-7", "needs MTLTextureUsage 0x%x of a %s texture",
                 usage, format.name);
    }
    if (usage == kUsageRead) return;
    const bool is_buffer = type.shape == static_cast<unsigned>(TextureShape::Buffer);
    const uint32_t capability = usage == kUsageAtomic ? raster::kAtomic
                                : is_buffer           ? raster::kTextureBufferWrite
                                                      : raster::kWrite;
    if ((texture.capabilities & capability) == 0)
        run.fail(kBroken, format.rule, "cannot write a %s texture in this way", format.name);
    if (texture.image->is_swizzled()) run.fail(kBroken, "TEX-4", "writes a swizzled texture");
    if (static_cast<Access>(type.detail) == Access::ReadWrite && usage == kUsageWrite && format.read_write_tier == 0) {
        run.fail(kBroken, format.rule, "has read_write access to a %s texture", format.name);
    }
}

const Image* use_texture(Run& run, uint64_t handle, uint32_t type, uint32_t usage) {
    const TextureBinding& texture = run.texture(handle);
    if (texture.image != nullptr && run.strict) check_use(run, texture, std::bit_cast<TypeCode>(type), usage);
    return texture.image;
}

// Outside a fragment function the level is 0.
void on_quad_gradients(uint32_t place, SampleRequest* request) {
    Run& run = Run::current();
    if (run.reflection.stage != Stage::Fragment) return;
    const Exchange& exchange = run.scheduler.meet(place, request->coord, sizeof(request->coord));
    const auto difference = [&](uint32_t bit, float* result) {
        const uint32_t low = exchange.lane & ~bit, high = exchange.lane | bit;
        if ((exchange.active >> low & exchange.active >> high & 1) == 0) return;
        for (int i = 0; i < 3; ++i) {
            result[i] = std::bit_cast<float>(exchange.values[high].words[i]) -
                        std::bit_cast<float>(exchange.values[low].words[i]);
        }
    };
    request->has_gradients = true;
    difference(1, request->ddx);
    difference(2, request->ddy);
}

void on_sample(uint64_t texture, uint32_t type, uint64_t sampler, const SampleRequest* request, Texel* texel) {
    Run& run = Run::current();
    const Image* image = use_texture(run, texture, type, kUsageRead);
    *texel = image != nullptr ? raster::sample(*image, run.sampler(sampler), *request) : Texel{};
}

void on_gather(uint64_t texture, uint32_t type, uint64_t sampler, const SampleRequest* request, uint32_t component,
               Texel* texel) {
    Run& run = Run::current();
    const Image* image = use_texture(run, texture, type, kUsageRead);
    *texel = image != nullptr ? raster::gather(*image, run.sampler(sampler), *request, component % 4) : Texel{};
}

float on_lod(uint64_t texture, uint32_t type, uint64_t sampler, const SampleRequest* request, uint32_t clamped) {
    Run& run = Run::current();
    const Image* image = use_texture(run, texture, type, kAnyUsage);
    if (image == nullptr) return 0;
    const raster::LevelOfDetail lod = raster::calculate_lod(*image, run.sampler(sampler), *request);
    return clamped != 0 ? lod.clamped : lod.unclamped;
}

void on_read_texel(uint64_t texture, uint32_t type, const TexelAddress* address, Texel* texel) {
    const Image* image = use_texture(Run::current(), texture, type, kUsageRead);
    *texel = image != nullptr ? raster::read(*image, *address) : Texel{};
}

void on_write_texel(uint64_t texture, uint32_t type, const TexelAddress* address, const Texel* texel) {
    Run& run = Run::current();
    if (run.scheduler.lane().is_helper()) return;
    if (const Image* image = use_texture(run, texture, type, kUsageWrite)) raster::write(*image, *address, *texel);
}

void* on_atomic_texel(uint64_t texture, uint32_t type, const TexelAddress* address) {
    constexpr uint64_t kZero = 0;
    Run& run = Run::current();
    const Image* image = use_texture(run, texture, type, kUsageAtomic);
    if (image == nullptr) return run.scratch_copy(&kZero, sizeof(kZero));
    const uint32_t size = DataType{static_cast<Scalar>(std::bit_cast<TypeCode>(type).scalar)}.scalar_bytes();
    if (image->format().block_bytes != size) {
        run.fail(FaultKind::BrokenRule, image->format().rule, "makes a %u-byte atomic access to a %s texture", size,
                 image->format().name);
    }
    void* texel = raster::atomic_texel(*image, *address);
    return run.scheduler.lane().is_helper() ? run.scratch_copy(texel, size) : texel;
}

uint32_t on_size(uint64_t texture, uint32_t type, uint32_t level, uint32_t field) {
    const Image* image = use_texture(Run::current(), texture, type, kAnyUsage);
    return image != nullptr ? std::bit_cast<std::array<uint32_t, 6>>(raster::texture_size(*image, level))[field] : 0;
}

uint32_t on_is_null(uint64_t texture) {
    return texture == 0 || (texture >= kSlotHandle && Run::current().texture(texture).image == nullptr) ? 1 : 0;
}

}  // namespace

RuntimeTable texture_functions() {
    return {
        {"__msl_quad_gradients", runtime_entry(on_quad_gradients)},
        {"__msl_texture_sample", runtime_entry(on_sample)},
        {"__msl_texture_gather", runtime_entry(on_gather)},
        {"__msl_texture_lod", runtime_entry(on_lod)},
        {"__msl_texture_read", runtime_entry(on_read_texel)},
        {"__msl_texture_write", runtime_entry(on_write_texel)},
        {"__msl_texture_atomic", runtime_entry(on_atomic_texel)},
        {"__msl_texture_size", runtime_entry(on_size)},
        {"__msl_texture_is_null", runtime_entry(on_is_null)},
    };
}

}  // namespace metalsim::msl
