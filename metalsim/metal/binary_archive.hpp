// MTLBinaryArchive. It holds no code, only a digest of each pipeline, which is enough to tell a hit from a miss.
#pragma once

#include <Metal/MTLDevice.hpp>
#include <set>
#include <string>

#include "foundation/url.hpp"
#include "metal/render_pipeline.hpp"

namespace metalsim::metal {

class BinaryArchiveDescriptor : public Object {
    METALSIM_OBJECT(BinaryArchiveDescriptor);

    Ref<Url> url;
};

class BinaryArchive : public DeviceChild {
    METALSIM_OBJECT(BinaryArchive);

    using DeviceChild::DeviceChild;

    bool open(const char* path, Error** error);
    bool contains(const std::string& digest);

private:
    bool add_render(RenderPipelineDescriptor* descriptor, Error** error);
    bool add_compute(ComputePipelineDescriptor* descriptor, Error** error);
    template <class Descriptor, class Build>
    bool add(Descriptor* descriptor, Error** error, Build build);
    bool serialize(Url* url, Error** error);

    // Of the file that it was opened from, if any.
    std::string path_;
    uint64_t file_bytes_ = 0;
    std::mutex mutex_;
    std::set<std::string> digests_;
};

Ref<BinaryArchive> new_binary_archive(Device& device, BinaryArchiveDescriptor* descriptor, Error** error);

// Searches the descriptor's archives, and counts a hit or a compile. False if the options forbid the compile.
bool find_or_compile(Device& device, const RenderPipelineDescriptor& descriptor, uint64_t options, Error** error);
bool find_or_compile(Device& device, const ComputePipelineDescriptor& descriptor, uint64_t options, Error** error);

}  // namespace metalsim::metal
