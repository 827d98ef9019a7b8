// VK_EXT_external_memory_metal and VK_EXT_external_memory_host.
#include <bit>
#include <cstdlib>

#include "interop/sharing.hpp"

namespace ingot::test {
namespace {

constexpr VkResult kInvalidHandle = VK_ERROR_INVALID_EXTERNAL_HANDLE;
constexpr VkExternalMemoryFeatureFlags kImportAndExport =
    VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT | VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT;

TEST_CASE_METHOD(Sharing, "Each handle type says which resources it can back", "[external]") {
    const auto of_buffer = [&](VkExternalMemoryHandleTypeFlagBits type) {
        const VkPhysicalDeviceExternalBufferInfo info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO, nullptr,
                                                      0, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, type};
        VkExternalBufferProperties properties{VK_STRUCTURE_TYPE_EXTERNAL_BUFFER_PROPERTIES};
        vkGetPhysicalDeviceExternalBufferProperties(context.physical_device(), &info, &properties);
        CHECK(properties.externalMemoryProperties.compatibleHandleTypes == type);
        return properties.externalMemoryProperties.externalMemoryFeatures;
    };
    CHECK(of_buffer(kBufferHandle) == kImportAndExport);
    CHECK(of_buffer(kHeapHandle) == kImportAndExport);
    CHECK(of_buffer(kHostHandle) == VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT);
    CHECK(of_buffer(kTextureHandle) == 0);
    CHECK(of_buffer(VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT) == 0);

    const auto of_image = [&](VkExternalMemoryHandleTypeFlagBits type, VkFormat format) {
        const VkPhysicalDeviceExternalImageFormatInfo handle{
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO, nullptr, type};
        const VkPhysicalDeviceImageFormatInfo2 info{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                    .pNext = &handle,
                                                    .format = format,
                                                    .type = VK_IMAGE_TYPE_2D,
                                                    .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
        VkExternalImageFormatProperties external{VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES};
        VkImageFormatProperties2 properties{VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, &external};
        const VkResult result =
            vkGetPhysicalDeviceImageFormatProperties2(context.physical_device(), &info, &properties);
        const auto [features, reexported, compatible] = external.externalMemoryProperties;
        CHECK(result == (features != 0 ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED));
        CHECK((features == 0 || (compatible == type && reexported == type)));
        return features;
    };
    CHECK(of_image(kTextureHandle, VK_FORMAT_D32_SFLOAT) ==
          (kImportAndExport | VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT));
    CHECK(of_image(kTextureHandle, kNv12) == 0);
    CHECK(of_image(kHeapHandle, kNv12) == kImportAndExport);
    CHECK(of_image(kBufferHandle, VK_FORMAT_R8G8B8A8_UNORM) == 0);

    for (const auto type : {kTextureHandle, kHeapHandle}) {
        const auto external = external_image(type);
        const auto image = context.create(image_info(&external));
        const VkImageMemoryRequirementsInfo2 info{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, nullptr, image};
        VkMemoryDedicatedRequirements dedicated{VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS};
        VkMemoryRequirements2 requirements{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, &dedicated};
        vkGetImageMemoryRequirements2(context.device(), &info, &requirements);
        CHECK(dedicated.requiresDedicatedAllocation == (type == kTextureHandle));
    }
}

TEST_CASE_METHOD(Sharing, "A handle's memory type follows its storage mode, and imports it", "[external]") {
    const auto external = external_image(kTextureHandle);
    VkImageCreateInfo info = image_info(&external);
    info.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
    const auto imports_as = [&](VkExternalMemoryHandleTypeFlagBits type, void* handle, VkMemoryPropertyFlags flags) {
        const uint32_t types = handle_memory_types(type, handle);
        CHECK(references(handle) == 1);
        const auto image = context.create(info);
        const auto dedicated = dedicated_to(image);
        const auto import = handle_import(type, handle, type == kTextureHandle ? &dedicated : nullptr);
        const auto memory = context.create(VkMemoryAllocateInfo{
            .pNext = &import, .allocationSize = 64, .memoryTypeIndex = static_cast<uint32_t>(std::countr_zero(types))});
        if (type == kTextureHandle) VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
        CHECK(export_handle(memory, type) == handle);
        return types == 1U << context.memory_type(~0U, flags);
    };
    for (const auto& [storage, flags] :
         {std::pair{MTL::StorageModeShared, kHostCoherent}, {MTL::StorageModePrivate, kDeviceLocal}}) {
        CHECK(imports_as(kBufferHandle, native.buffer(64, storage << 4).get(), flags));
        CHECK(imports_as(kTextureHandle, native.texture({.storage = storage}).get(), flags));
        CHECK(imports_as(kHeapHandle, native.heap(1 << 16, storage).get(), flags));
    }
    const auto memoryless =
        native.texture({.usage = MTL::TextureUsageRenderTarget, .storage = MTL::StorageModeMemoryless});
    CHECK(imports_as(kTextureHandle, memoryless.get(), VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT));
}

TEST_CASE_METHOD(Sharing, "A bad handle is refused with its cause", "[external]") {
    const auto refuses = [&](VkExternalMemoryHandleTypeFlagBits type, void* handle, const char* cause) {
        const auto import = handle_import(type, handle);
        CHECK(refused_memory(&import, 64, kDeviceLocal, cause) == kInvalidHandle);
        VkMemoryMetalHandlePropertiesEXT properties{VK_STRUCTURE_TYPE_MEMORY_METAL_HANDLE_PROPERTIES_EXT};
        const LogCapture log;
        const auto query = VK_FUNCTION(context, vkGetMemoryMetalHandlePropertiesEXT);
        return query(context.device(), type, handle, &properties) == kInvalidHandle && log.contains(cause);
    };
    for (const auto type : {kBufferHandle, kTextureHandle, kHeapHandle}) {
        CAPTURE(type);
        CHECK(refuses(type, nullptr, "is null"));
        CHECK(refuses(type, native.device(), "is not an MTL"));
        CHECK(refuses(type, make_object_of_another_device().get(), "another MTLDevice"));
    }
    const auto buffer = native.buffer(64);
    const auto heap = native.heap(1 << 16, MTL::StorageModePrivate);
    CHECK(refuses(kTextureHandle, buffer.get(), "not an MTLTexture"));
    CHECK(refuses(kBufferHandle, heap.get(), "not an MTLBuffer"));
    CHECK(refuses(kHeapHandle, native.heap(1 << 16, MTL::StorageModePrivate, MTL::HeapTypeAutomatic).get(),
                  "not a placement heap"));
    CHECK(refuses(VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT, buffer.get(), "not a Metal handle type"));

    const auto heap_import = handle_import(kHeapHandle, heap.get());
    CHECK(refused_memory(&heap_import, 64, kHostCoherent, "takes memory type") == kInvalidHandle);
    CHECK(refused_memory(&heap_import, heap->size() + 1, kDeviceLocal, "allocationSize is") == kInvalidHandle);

    const auto texture = native.texture({.height = 8});
    const auto external = external_image(kTextureHandle);
    const auto image = context.create(image_info(&external));
    const auto dedicated = dedicated_to(image);
    const auto alone = handle_import(kTextureHandle, texture.get());
    const auto misfit = handle_import(kTextureHandle, texture.get(), &dedicated);
    CHECK(refused_memory(&alone, 0, kDeviceLocal, "must be dedicated") == kInvalidHandle);
    CHECK(refused_memory(&misfit, 0, kDeviceLocal, "is 4x8x1") == kInvalidHandle);
    CHECK((references(buffer.get()) == 1 && references(heap.get()) == 1 && references(texture.get()) == 1));
}

TEST_CASE_METHOD(Sharing, "Handle type 0 imports nothing, and memory exports only what it has", "[external]") {
    const auto nothing = handle_import({}, nullptr);
    const auto memory = allocate(&nothing, 64, kHostCoherent);
    count_into(buffer_in(memory, 64), 1);
    CHECK(map(memory)[1] == 2);

    const VkMemoryGetMetalHandleInfoEXT info{VK_STRUCTURE_TYPE_MEMORY_GET_METAL_HANDLE_INFO_EXT, nullptr, memory,
                                             kTextureHandle};
    const LogCapture log;
    void* handle = native.device();
    CHECK(VK_FUNCTION(context, vkGetMemoryMetalHandleEXT)(context.device(), &info, &handle) == kInvalidHandle);
    CHECK((handle == nullptr && log.contains("has no Metal object")));
}

TEST_CASE_METHOD(Sharing, "F1: an image draws into an imported texture, whatever allocationSize is", "[external]") {
    const auto texture = native.texture();
    for (const VkDeviceSize size : {0, 1, 1 << 20}) {
        native.write(texture.get(), pattern());
        const auto external = external_image(kTextureHandle);
        auto image = context.create(image_info(&external));
        const auto dedicated = dedicated_to(image);
        const auto import = handle_import(kTextureHandle, texture.get(), &dedicated);
        auto memory = allocate(&import, size, kDeviceLocal);
        CHECK(references(texture.get()) == 2);
        VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
        CHECK(sample(image) == pattern());
        clear(image, kOrange);
        CHECK(native.read<Rgba8>(texture.get()) == filled(kOrange));
        image.reset();
        memory.reset();
        CHECK(references(texture.get()) == 1);
    }
}

TEST_CASE_METHOD(Sharing, "F2: a dispatch's writes reach an imported buffer, also one in a heap", "[external]") {
    const auto heap = native.heap(1 << 17, MTL::StorageModeShared);
    for (const auto& buffer :
         {native.buffer(64), NS::TransferPtr(heap->newBuffer(64, heap->resourceOptions(), 1 << 16))}) {
        const auto import = handle_import(kBufferHandle, buffer.get());
        auto memory = allocate(&import, 64, kHostCoherent);
        count_into(buffer_in(memory, 64), 100);
        CHECK(static_cast<uint32_t*>(buffer->contents())[15] == 115);
        memory.reset();
        CHECK(references(buffer.get()) == 1);
    }
}

TEST_CASE_METHOD(Sharing, "A buffer goes from one device to another, and outlives the first", "[external]") {
    auto exporter = std::make_unique<Sharing>(Role::kSecond);
    const auto exported = handle_export(kBufferHandle);
    auto source = exporter->allocate(&exported, 64, kHostCoherent);
    exporter->count_into(exporter->buffer_in(source, 64), 30);
    void* handle = exporter->export_handle(source, kBufferHandle);
    const long before = references(handle);
    CHECK(exporter->export_handle(source, kBufferHandle) == handle);
    CHECK(references(handle) == before);

    const auto import = handle_import(kBufferHandle, handle);
    const auto memory = allocate(&import, 64, kHostCoherent);
    source.reset();
    exporter.reset();
    CHECK(map(memory)[2] == 32);
    count_into(buffer_in(memory, 64), 60);
    CHECK(static_cast<uint32_t*>(static_cast<MTL::Buffer*>(handle)->contents())[2] == 62);
}

TEST_CASE_METHOD(Sharing, "A texture is exported before it is bound, and shared with another device", "[external]") {
    const Sharing other(Role::kSecond);
    const auto external = external_image(kTextureHandle);
    const auto image = context.create(image_info(&external));
    const auto dedicated = dedicated_to(image);
    const auto exported = handle_export(kTextureHandle, &dedicated);
    const auto memory = allocate(&exported, 64, kDeviceLocal);
    auto* texture = static_cast<MTL::Texture*>(export_handle(memory, kTextureHandle));
    CHECK(references(texture) == 1);

    const auto other_image = other.context.create(image_info(&external));
    const auto other_dedicated = dedicated_to(other_image);
    const auto import = handle_import(kTextureHandle, texture, &other_dedicated);
    const auto other_memory = other.back(other_image, &import);
    other.clear(other_image, kTeal);
    VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
    CHECK(sample(image) == filled(kTeal));
    CHECK(export_texture(image) == texture);
}

TEST_CASE_METHOD(Sharing, "Equal resources at equal offsets alias across imports of a heap", "[external]") {
    constexpr VkDeviceSize kOffset = 1 << 16;
    const auto heap = native.heap(3 * kOffset, MTL::StorageModeShared);
    {
        const auto import = handle_import(kHeapHandle, heap.get());
        const auto external = external_image(kHeapHandle);
        const Owned<VkDeviceMemory> memories[] = {allocate(&import, 3 * kOffset, kHostCoherent),
                                                  allocate(&import, 3 * kOffset, kHostCoherent)};
        const Owned<VkImage> images[] = {context.create(image_info(&external)), context.create(image_info(&external))};
        for (const int i : {0, 1}) VK_CHECK(vkBindImageMemory(context.device(), images[i], memories[i], kOffset));
        clear(images[0], kOrange);
        CHECK(sample(images[1]) == filled(kOrange));
        CHECK(export_texture(images[1])->heapOffset() == kOffset);

        count_into(buffer_in(memories[0], 64, 2 * kOffset), 9);
        CHECK(map(memories[1])[2 * kOffset / 4] == 9);
        const auto placed = NS::TransferPtr(heap->newBuffer(64, heap->resourceOptions(), 2 * kOffset));
        CHECK(static_cast<uint32_t*>(placed->contents())[15] == 24);
    }
    CHECK(references(heap.get()) == 1);
}

TEST_CASE_METHOD(Sharing, "The application's own pages back a buffer and a linear image", "[external]") {
    VkPhysicalDeviceExternalMemoryHostPropertiesEXT host{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_MEMORY_HOST_PROPERTIES_EXT};
    VkPhysicalDeviceProperties2 device_properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &host};
    vkGetPhysicalDeviceProperties2(context.physical_device(), &device_properties);
    size_t page = host.minImportedHostPointerAlignment;
    const std::unique_ptr<uint32_t, void (*)(void*)> pages(static_cast<uint32_t*>(std::aligned_alloc(page, page)),
                                                           std::free);

    VkMemoryHostPointerPropertiesEXT properties{VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
    VK_CHECK(VK_FUNCTION(context, vkGetMemoryHostPointerPropertiesEXT)(context.device(), kHostHandle, pages.get(),
                                                                       &properties));
    VkImportMemoryHostPointerInfoEXT import{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr, kHostHandle,
                                            pages.get()};
    const auto memory = context.allocate({page, page, properties.memoryTypeBits}, kHostCoherent, &import);
    CHECK(map(memory) == pages.get());
    count_into(buffer_in(memory, 64, page / 2), 5);
    CHECK(pages.get()[page / 8 + 1] == 6);

    const auto external = external_image(kHostHandle);
    VkImageCreateInfo info = image_info(&external);
    info.tiling = VK_IMAGE_TILING_LINEAR;
    const auto image = context.create(info);
    VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
    clear(image, kOrange);
    CHECK(std::bit_cast<Rgba8>(pages.get()[3]) == kOrange);

    CHECK(refused_memory(&import, page - 4, kHostCoherent, "multiples of") == kInvalidHandle);
    import.pHostPointer = pages.get() + 1;
    CHECK(refused_memory(&import, page, kHostCoherent, "multiples of") == kInvalidHandle);
}

}  // namespace
}  // namespace ingot::test
