#include "metal/device.hpp"

#include <Metal/MTLDevice.hpp>

#include "metal/binary_archive.hpp"
#include "metal/buffer.hpp"
#include "metal/command_queue.hpp"
#include "metal/counter_samples.hpp"
#include "metal/depth_stencil.hpp"
#include "metal/event.hpp"
#include "metal/gpu_model.hpp"
#include "metal/heap.hpp"
#include "metal/render_pipeline.hpp"
#include "metal/sampler.hpp"
#include "metal/task.hpp"
#include "metal/texture.hpp"
#include "objc/faults.hpp"
#include "raster/pass.hpp"

namespace metalsim::metal {
namespace {

constexpr int64_t kMaxFences = 32768;

Device* default_device() {
    static auto* const device = make_permanent<Device>(0x100000400);
    return device;
}

template <auto Value>
auto constant_answer() {
    return Value;
}

template <auto Field>
auto model_answer() {
    return gpu().*Field;
}

String* device_name() { return String::constant(gpu().name); }
bool filters_float32() { return gpu().formats.float32_filtering; }
bool has_bc_formats() { return gpu().formats.bc_compression; }
bool queries_texture_lod() { return gpu().apple_family >= 8 || !gpu().is_ios; }  // LIM-22
uint64_t recommended_working_set() { return gpu().memory_bytes / 4 * 3; }
MTL::Size max_threadgroup_size() {
    return {kMaxThreadsPerThreadgroup, kMaxThreadsPerThreadgroup, kMaxThreadsPerThreadgroup};
}
bool samples_counters_at(MTL::CounterSamplingPoint point) { return point == MTL::CounterSamplingPointAtStageBoundary; }
bool amplifies_vertices(uint64_t count) { return count == 1; }
void sample_timestamps(uint64_t* cpu, uint64_t* device) { *cpu = *device = timestamp(); }

bool supports_family(MTL::GPUFamily family) {
    if (family >= MTL::GPUFamilyApple1 && family < MTL::GPUFamilyApple1 + gpu().apple_family) return true;
    if (family == MTL::GPUFamilyMac1 || family == MTL::GPUFamilyMac2) return !gpu().is_ios;  // DEV-2
    return (family >= MTL::GPUFamilyCommon1 && family <= MTL::GPUFamilyCommon3) || family == MTL::GPUFamilyMetal3;
}

void default_sample_positions(MTL::SamplePosition* positions, uint64_t count) {
    RULE("LIM-12", supports_sample_count(count), "the device cannot draw with %lu samples", count);
    for (uint32_t index = 0; index < count; ++index) {
        const auto [x, y] = raster::default_sample_position(count, index);
        positions[index] = {x, y};
    }
}

MTL::SizeAndAlign heap_buffer_room(uint64_t length, MTL::ResourceOptions /*options*/) {
    return {heap_buffer_bytes(length), Memory::kAlignment};
}

MTL::SizeAndAlign heap_texture_room(TextureDescriptor* descriptor) {
    return {raster::Image::storage_bytes(checked_description(descriptor)), raster::Image::kAlignment};
}

template <class T>
Ref<T> new_child(Device& device) {
    return take_fault(METALSIM_FAULT_OBJECT) ? nullptr : make<T>(&device);
}

Ref<Fence> new_fence(Device& device) {
    RULE("LIM-18", Fence::objc_class()->live_objects < kMaxFences, "there are already %ld fences", kMaxFences);
    return new_child<Fence>(device);
}

Ref<SharedEvent> new_shared_event() { return take_fault(METALSIM_FAULT_OBJECT) ? nullptr : make<SharedEvent>(); }
Ref<SharedEvent> shared_event_of(SharedEventHandle* handle) { return handle ? handle->event : nullptr; }
Ref<CommandQueue> new_default_queue(Device& device) { return new_command_queue(device, kDefaultCommandBufferCount); }

Ref<CommandQueue> new_described_queue(Device& device, CommandQueueDescriptor* descriptor) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    return new_command_queue(device, descriptor->max_command_buffers);
}

void describe_capabilities(ClassBuilder<Device>& cls) {
    for (const char* selector :
         {"hasUnifiedMemory", "areRasterOrderGroupsSupported", "areProgrammableSamplePositionsSupported",
          "areBarycentricCoordsSupported", "supportsShaderBarycentricCoordinates", "supportsPullModelInterpolation",
          "supports32BitMSAA"}) {
        cls.method<&constant_answer<true>>(selector);
    }
    // The GPUs have these and metalsim does not.
    for (const char* selector :
         {"supportsRaytracing", "supportsRaytracingFromRender", "supportsPrimitiveMotionBlur",
          "supportsFunctionPointers", "supportsFunctionPointersFromRender", "supportsDynamicLibraries",
          "supportsRenderDynamicLibraries", "supportsRasterizationRateMapWithLayerCount:"}) {
        cls.method<&constant_answer<false>>(selector);
    }
    cls.method<&amplifies_vertices>("supportsVertexAmplificationCount:");

    cls.method<&device_name>("name");
    cls.getter<&Device::registry_id>("registryID");
    cls.method<&supports_family>("supportsFamily:");
    cls.method<&filters_float32>("supports32BitFloatFiltering");
    cls.method<&has_bc_formats>("supportsBCTextureCompression");
    cls.method<&queries_texture_lod>("supportsQueryTextureLOD");
    cls.method<&supports_sample_count>("supportsTextureSampleCount:");
    cls.method<&default_sample_positions>("getDefaultSamplePositions:count:");
    cls.method<&constant_answer<MTL::ArgumentBuffersTier2>>("argumentBuffersSupport");
    cls.method<&constant_answer<MTL::ReadWriteTextureTier2>>("readWriteTextureSupport");
    cls.method<&model_answer<&GpuModel::argument_buffer_samplers>>("maxArgumentBufferSamplerCount");
    cls.method<&model_answer<&GpuModel::max_buffer_bytes>>("maxBufferLength");
    cls.method<&constant_answer<kMaxThreadgroupBytes>>("maxThreadgroupMemoryLength");
    cls.method<&max_threadgroup_size>("maxThreadsPerThreadgroup");
    cls.method<&recommended_working_set>("recommendedMaxWorkingSetSize");
    cls.method<&Memory::allocated_bytes>("currentAllocatedSize");
    cls.method<&linear_alignment>("minimumLinearTextureAlignmentForPixelFormat:");
    cls.method<&linear_alignment>("minimumTextureBufferAlignmentForPixelFormat:");
    cls.method<&heap_buffer_room>("heapBufferSizeAndAlignWithLength:options:");
    cls.method<&heap_texture_room>("heapTextureSizeAndAlignWithDescriptor:");
    cls.method<&counter_sets>("counterSets");
    cls.method<&samples_counters_at>("supportsCounterSampling:");
    cls.method<&sample_timestamps>("sampleTimestamps:gpuTimestamp:");

    if (gpu().is_ios) return;
    for (const char* selector : {"isLowPower", "isHeadless", "isRemovable", "isDepth24Stencil8PixelFormatSupported"}) {
        cls.method<&constant_answer<false>>(selector);
    }
    cls.method<&constant_answer<MTL::DeviceLocationBuiltIn>>("location");
    cls.property<&Device::maximizes_compilation>("shouldMaximizeConcurrentCompilation");
}

}  // namespace

METALSIM_PROTOCOL(Device, Object, "MTLDevice") {
    describe_capabilities(cls);
    cls.method<&new_heap>("newHeapWithDescriptor:");
    cls.method<&new_buffer>("newBufferWithLength:options:");
    cls.method<&new_buffer_with_bytes>("newBufferWithBytes:length:options:");
    cls.method<&new_buffer_over_bytes>("newBufferWithBytesNoCopy:length:options:deallocator:");
    cls.method<&new_texture>("newTextureWithDescriptor:");
    cls.method<&new_surface_texture>("newTextureWithDescriptor:iosurface:plane:");
    cls.method<&new_sampler>("newSamplerStateWithDescriptor:");
    cls.method<&new_depth_stencil_state>("newDepthStencilStateWithDescriptor:");
    cls.method<&new_library>("newLibraryWithSource:options:error:");
    cls.method<&new_compute_pipeline>("newComputePipelineStateWithFunction:error:");
    cls.method<&new_described_compute_pipeline>("newComputePipelineStateWithDescriptor:options:reflection:error:");
    cls.method<&new_render_pipeline>("newRenderPipelineStateWithDescriptor:error:");
    cls.method<&new_optioned_render_pipeline>("newRenderPipelineStateWithDescriptor:options:reflection:error:");
    cls.method<&new_binary_archive>("newBinaryArchiveWithDescriptor:error:");
    cls.method<&new_residency_set>("newResidencySetWithDescriptor:error:");
    cls.method<&new_default_queue>("newCommandQueue");
    cls.method<&new_command_queue>("newCommandQueueWithMaxCommandBufferCount:");
    cls.method<&new_described_queue>("newCommandQueueWithDescriptor:");
    cls.method<&new_fence>("newFence");
    cls.method<&new_child<Event>>("newEvent");
    cls.method<&new_shared_event>("newSharedEvent");
    cls.method<&shared_event_of>("newSharedEventWithHandle:");
    cls.method<&new_sample_buffer>("newCounterSampleBufferWithDescriptor:error:");
}

METALSIM_EXPORT Device* MTLCreateSystemDefaultDevice() { return Ref<Device>(default_device()).detach(); }

METALSIM_EXPORT Array* MTLCopyAllDevices() {
    Ref<Array> devices = make<Array>();
    devices->items.emplace_back(default_device());
    return devices.detach();
}

extern "C" void* metalsim_other_device() {
    static auto* const device = make_permanent<Device>(0x100000500);
    return device;
}

}  // namespace metalsim::metal
