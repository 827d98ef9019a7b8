#include "plain/archives.hpp"

#include <unistd.h>

#include <cstdio>
#include <filesystem>

namespace plain {
namespace {

std::string new_archive_path() {
    static int count = 0;
    return std::filesystem::temp_directory_path() /
           ("plain-archive-" + std::to_string(getpid()) + "-" + std::to_string(count++) + ".metallib");
}

}  // namespace

ArchiveFile::ArchiveFile() : path(new_archive_path()) {}

ArchiveFile::~ArchiveFile() { std::remove(path.c_str()); }

MTL::BinaryArchive* open_archive(Gpu& gpu, NS::URL* url) {
    auto* descriptor = fresh<MTL::BinaryArchiveDescriptor>();
    descriptor->setUrl(url);
    return pooled(gpu.device->newBinaryArchive(descriptor, &gpu.error));
}

MTL::ComputePipelineDescriptor* describe_writer(Gpu& gpu, uint32_t value) {
    const std::string source =
        "kernel void main0(device unsigned* to [[buffer(0)]]) { *to = " + std::to_string(value) + "; }";
    MTL::Library* library = pooled(gpu.device->newLibrary(text(source.c_str()), nullptr, &gpu.error));
    auto* descriptor = fresh<MTL::ComputePipelineDescriptor>();
    descriptor->setComputeFunction(pooled(library->newFunction(text("main0"))));
    return descriptor;
}

MTL::BinaryArchive* archive_writers(Gpu& gpu, const ArchiveFile& file, std::initializer_list<uint32_t> values) {
    MTL::BinaryArchive* archive = open_archive(gpu);
    for (const uint32_t value : values) archive->addComputePipelineFunctions(describe_writer(gpu, value), &gpu.error);
    return archive->serializeToURL(file.url(), &gpu.error) ? open_archive(gpu, file.url()) : nullptr;
}

MTL::ComputePipelineState* find_in(Gpu& gpu, MTL::BinaryArchive* archive, MTL::ComputePipelineDescriptor* descriptor) {
    descriptor->setBinaryArchives(NS::Array::array(archive));
    return pooled(gpu.device->newComputePipelineState(descriptor, MTL::PipelineOptionFailOnBinaryArchiveMiss, nullptr,
                                                      &gpu.error));
}

MTL::RenderPipelineState* find_in(Gpu& gpu, MTL::BinaryArchive* archive, MTL::RenderPipelineDescriptor* descriptor) {
    descriptor->setBinaryArchives(NS::Array::array(archive));
    return pooled(gpu.device->newRenderPipelineState(descriptor, MTL::PipelineOptionFailOnBinaryArchiveMiss, nullptr,
                                                     &gpu.error));
}

}  // namespace plain
