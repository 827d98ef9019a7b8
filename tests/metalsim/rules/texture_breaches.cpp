// Textures, their views, and copies by the CPU and by blits.
#include "rules/breach.hpp"

namespace plain {
namespace {

constexpr MTL::TextureUsage kRead = MTL::TextureUsageShaderRead;

MTL::Texture* typed_texture(Gpu& gpu, MTL::TextureType type, NS::UInteger height, MTL::PixelFormat format = kRgba8) {
    MTL::TextureDescriptor* descriptor = describe_texture(format, kRead);
    descriptor->setTextureType(type);
    descriptor->setHeight(height);
    return gpu.texture(descriptor);
}

void upload(Gpu& gpu, MTL::Texture* texture, NS::UInteger offset, NS::UInteger row_bytes, NS::UInteger image_bytes = 0,
            MTL::Size size = {4, 4, 1}, NS::UInteger level = 0) {
    gpu.blit()->copyFromBuffer(gpu.buffer(), offset, row_bytes, image_bytes, size, texture, 0, level, {0, 0, 0});
}

MTL::Texture* compressed_chain(Gpu& gpu) {
    MTL::TextureDescriptor* descriptor = describe_texture(MTL::PixelFormatETC2_RGB8, kRead);
    descriptor->setMipmapLevelCount(3);
    return gpu.texture(descriptor);
}

}  // namespace

std::vector<Breach> texture_breaches() {
    return {
        {"TEX-1", [](Gpu& gpu) { gpu.texture(describe_texture(kRgba8, kRead, 16385)); }},
        {"TEX-1", [](Gpu& gpu) { typed_texture(gpu, MTL::TextureType1D, 2); }},
        {"TEX-2", [](Gpu& gpu) { changed_texture(gpu, [](auto* texture) { texture->setArrayLength(2); }); }},
        {"TEX-3", [](Gpu& gpu) { changed_texture(gpu, [](auto* texture) { texture->setSampleCount(4); }); }},
        {"TEX-4", [](Gpu& gpu) { typed_texture(gpu, MTL::TextureTypeCube, 2); }},
        {"TEX-4", [](Gpu& gpu) { changed_texture(gpu, [](auto* texture) { texture->setMipmapLevelCount(4); }); }},
        {"TEX-5", [](Gpu& gpu) { typed_texture(gpu, MTL::TextureType3D, 4, MTL::PixelFormatDepth32Float); }},
        {"TEX-6", [](Gpu& gpu) { gpu.texture(MTL::PixelFormatDepth24Unorm_Stencil8); }},
        {"TEX-6", [](Gpu& gpu) { gpu.texture(MTL::PixelFormatBC1_RGBA, kRead); }, kIos7},
        {"TEX-7", [](Gpu& gpu) { gpu.texture(MTL::PixelFormatB5G6R5Unorm, MTL::TextureUsageShaderWrite); }},
        {"TEX-8", [](Gpu& gpu) { gpu.texture(kRgba8, MTL::TextureUsageShaderAtomic); }},
        {"TEX-9",
         [](Gpu& gpu) { gpu.texture(MTL::PixelFormatDepth32Float, 0)->newTextureView(MTL::PixelFormatR32Float); }},
        {"TEX-10", [](Gpu& gpu) { gpu.texture()->newTextureView(MTL::PixelFormatR32Uint); }},
        {"TEX-10",
         [](Gpu& gpu) {
             gpu.texture(MTL::PixelFormatDepth32Float_Stencil8)->newTextureView(MTL::PixelFormatX32_Stencil8);
         }},
        {"TEX-11",
         [](Gpu& gpu) {
             typed_texture(gpu, MTL::TextureType3D, 4)->newTextureView(kRgba8, MTL::TextureType2D, {0, 1}, {0, 1});
         }},
        {"TEX-11", [](Gpu& gpu) { gpu.texture()->newTextureView(kRgba8, MTL::TextureType2D, {1, 1}, {0, 1}); }},
        {"TEX-12", [](Gpu& gpu) { gpu.render(describe_pass(swizzled_view(gpu.texture()))); }},
        {"TEX-13", [](Gpu& gpu) { gpu.buffer()->newTexture(describe_texture(MTL::PixelFormatDepth32Float), 0, 64); }},
        {"TEX-14", [](Gpu& gpu) { gpu.buffer()->newTexture(describe_texture(), 0, 16); }, kIos7},
        {"TEX-14", [](Gpu& gpu) { gpu.buffer()->newTexture(describe_texture(), 64, 64); }},
        {"TEX-15", [](Gpu& gpu) { gpu.buffer(256, kUntracked)->newTexture(describe_texture(), 0, 64); }},
        {"TEX-16", [](Gpu& gpu) { gpu.device->newTexture(describe_texture(), make_surface({{4, 2, 4}}), 0); }},
        {"TEX-17",
         [](Gpu& gpu) {
             MTL::TextureDescriptor* descriptor = describe_texture();
             descriptor->setStorageMode(MTL::StorageModePrivate);
             gpu.device->newTexture(descriptor, make_surface({{4, 4, 4}}), 0);
         }},
        {"TEX-18", [](Gpu& gpu) { gpu.texture()->getBytes(gpu.buffer()->contents(), 18, {0, 0, 4, 4}, 0); }},
        {"STO-2",
         [](Gpu& gpu) {
             texels(changed_texture(gpu, [](auto* texture) { texture->setStorageMode(MTL::StorageModePrivate); }));
         }},
        {"STO-4",
         [](Gpu& gpu) {
             if (gpu.device->supportsFamily(MTL::GPUFamilyMac2)) gpu.blit()->synchronizeResource(gpu.buffer());
         },
         kMacs},
        {"STO-5", [](Gpu& gpu) { upload(gpu, memoryless_texture(gpu), 0, 16); }},
        {"FMT-19", [](Gpu& gpu) { gpu.texture(describe_texture(MTL::PixelFormatGBGR422, kRead, 3)); }},
        {"PIX-4",
         [](Gpu& gpu) { typed_texture(gpu, MTL::TextureTypeTextureBuffer, 1, MTL::PixelFormatRGBA8Unorm_sRGB); }},
        {"BLIT-1", [](Gpu& gpu) { gpu.blit()->copyFromBuffer(gpu.buffer(), 1, gpu.buffer(), 0, 4); }, kMacs},
        {"BLIT-2", [](Gpu& gpu) { gpu.blit()->fillBuffer(gpu.buffer(), {0, 3}, 0); }, kMacs},
        {"BLIT-3", [](Gpu& gpu) { upload(gpu, gpu.texture(), 2, 16); }},
        {"BLIT-4", [](Gpu& gpu) { upload(gpu, gpu.texture(), 0, 12); }},
        {"BLIT-4", [](Gpu& gpu) { upload(gpu, gpu.texture(), 0, 16, 64); }},
        {"BLIT-5", [](Gpu& gpu) { upload(gpu, gpu.texture(), 0, 32, 0, {5, 4, 1}); }},
        {"BLIT-5", [](Gpu& gpu) { upload(gpu, gpu.texture(), 196, 16); }},
        {"BLIT-6", [](Gpu& gpu) { upload(gpu, compressed_chain(gpu), 0, 8, 0, {4, 4, 1}, 2); }},
        {"BLIT-6", [](Gpu& gpu) { upload(gpu, compressed_chain(gpu), 0, 8, 0, {2, 2, 1}); }},
        {"BLIT-7", [](Gpu& gpu) { upload(gpu, gpu.texture(MTL::PixelFormatDepth32Float_Stencil8), 0, 32); }},
        {"BLIT-8",
         [](Gpu& gpu) { gpu.blit()->copyFromTexture(gpu.texture(), gpu.texture(MTL::PixelFormatBGRA8Unorm)); }},
        {"BLIT-8",
         [](Gpu& gpu) {
             MTL::Texture* texture = gpu.texture();
             gpu.blit()->copyFromTexture(texture, 0, 0, {0, 0, 0}, {2, 2, 1}, texture, 0, 0, {1, 1, 0});
         }},
        {"BLIT-9", [](Gpu& gpu) { gpu.blit()->generateMipmaps(compressed_chain(gpu)); }},
        {"BLIT-10", [](Gpu& gpu) { upload(gpu, gpu.multisampled(), 0, 16); }},
    };
}

}  // namespace plain
