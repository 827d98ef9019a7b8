// Binary archives, and the files that they need.
#pragma once

#include <string>

#include "plain/gpu.hpp"

namespace plain {

// A path for an archive. The file goes with it.
class ArchiveFile {
public:
    ArchiveFile();
    ArchiveFile(const ArchiveFile&) = delete;
    ~ArchiveFile();

    NS::URL* url() const { return NS::URL::fileURLWithPath(text(path.c_str())); }

    const std::string path;
};

// Empty, without a URL.
MTL::BinaryArchive* open_archive(Gpu& gpu, NS::URL* url = nullptr);
// Compiles a kernel that writes `value` to buffer 0. Every such kernel has the same name, as Ingot's do.
MTL::ComputePipelineDescriptor* describe_writer(Gpu& gpu, uint32_t value);
// Writes an archive of those kernels, and opens it.
MTL::BinaryArchive* archive_writers(Gpu& gpu, const ArchiveFile& file, std::initializer_list<uint32_t> values);

// Null unless the archive has the pipeline.
MTL::ComputePipelineState* find_in(Gpu& gpu, MTL::BinaryArchive* archive, MTL::ComputePipelineDescriptor* descriptor);
MTL::RenderPipelineState* find_in(Gpu& gpu, MTL::BinaryArchive* archive, MTL::RenderPipelineDescriptor* descriptor);

}  // namespace plain
