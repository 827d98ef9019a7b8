// Binary archives, as a pipeline cache uses them.
#include <filesystem>

#include "plain/archives.hpp"
#include "probe.hpp"

namespace plain {
namespace {

bool writes(Gpu& gpu, MTL::ComputePipelineState* pipeline, uint32_t value) {
    if (pipeline == nullptr) return false;
    MTL::Buffer* result = gpu.buffer();
    MTL::ComputeCommandEncoder* encoder = gpu.commands()->computeCommandEncoder();
    encoder->setComputePipelineState(pipeline);
    dispatch_one(encoder, {result});
    gpu.run(encoder);
    return *words(result) == value;
}

bool recompiled_kernels_are_found(Gpu& gpu) {
    const ArchiveFile file;
    MTL::BinaryArchive* archive = archive_writers(gpu, file, {1, 2});
    return archive && writes(gpu, find_in(gpu, archive, describe_writer(gpu, 1)), 1) &&
           writes(gpu, find_in(gpu, archive, describe_writer(gpu, 2)), 2);
}

bool recompiled_render_pipeline_is_found(Gpu& gpu) {
    const ArchiveFile written;
    const ArchiveFile copied;
    MTL::BinaryArchive* archive = open_archive(gpu);
    if (!archive->addRenderPipelineFunctions(pooled(gpu.describe_pipeline()->copy()), &gpu.error) ||
        !archive->serializeToURL(written.url(), &gpu.error)) {
        return false;
    }
    std::filesystem::copy_file(written.path, copied.path);
    Gpu with_another_library;
    archive = open_archive(gpu, copied.url());
    return archive && find_in(with_another_library, archive, with_another_library.describe_pipeline());
}

bool system_cache_is_no_hit(Gpu& gpu) {
    const ArchiveFile file;
    MTL::BinaryArchive* archive = archive_writers(gpu, file, {1});
    MTL::ComputePipelineDescriptor* other = describe_writer(gpu, 3);
    return archive && pooled(gpu.device->newComputePipelineState(other, 0, nullptr, &gpu.error)) &&
           !find_in(gpu, archive, other);
}

bool pipeline_outlives_its_archive(Gpu& gpu) {
    MTL::ComputePipelineState* pipeline = nullptr;
    {
        const ArchiveFile file;
        Gpu with_its_own_pool;
        MTL::BinaryArchive* archive = archive_writers(with_its_own_pool, file, {4});
        if (archive) pipeline = find_in(with_its_own_pool, archive, describe_writer(with_its_own_pool, 4));
        if (pipeline) pipeline->retain();
    }
    return writes(gpu, pooled(pipeline), 4);
}

}  // namespace

std::vector<Probe> archive_probes() {
    return {
        {"ARC-2", "an archive finds kernels of one name, each compiled again from its text",
         recompiled_kernels_are_found},
        {"ARC-2", "a copy of an archive's file finds a render pipeline that is compiled again",
         recompiled_render_pipeline_is_found},
        {"ARC-2", "a pipeline that only Metal's own cache has is a miss", system_cache_is_no_hit},
        {"ARC-4", "a pipeline works after its archive and the file have gone", pipeline_outlives_its_archive},
    };
}

}  // namespace plain
