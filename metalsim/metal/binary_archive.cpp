#include "metal/binary_archive.hpp"

#include <Metal/MTLBinaryArchive.hpp>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "metal/gpu_model.hpp"
#include "msl/disk_cache.hpp"
#include "objc/counters.hpp"
#include "objc/faults.hpp"

CF_EXPORT const CFStringRef MTLBinaryArchiveDomain = metalsim::constant_string("MTLBinaryArchiveDomain");

namespace metalsim::metal {
namespace {

constinit std::atomic<uint64_t> system_build{0};

bool archive_error(Error** error, MTL::BinaryArchiveError code, std::string_view description) {
    report_error(error, "MTLBinaryArchiveDomain", static_cast<long>(code), description);
    return false;
}

bool takes_archive_fault(Error** error) {
    if (!take_fault(METALSIM_FAULT_ARCHIVE)) return false;
    archive_error(error, MTL::BinaryArchiveErrorInternalError, "injected fault");
    return true;
}

// A file is this line, a line for each pipeline, and a checksum of those.
std::string archive_heading() { return std::string("metalsim binary archive for ") + gpu().name; }

std::string archive_checksum(const std::set<std::string>& digests) {
    std::string checksum;
    for (const std::string& digest : digests) checksum = msl::cache_key({checksum, digest});
    return "end " + checksum;
}

// Metal does not say which of a descriptor's values reach the code, so here all do but the label.
class PipelineDigest {
public:
    explicit PipelineDigest(const ComputePipelineDescriptor& from) {
        add_function(from.function);
        add(from.max_threads, from.promises_whole_simd_groups);
        add_buffers(*from.buffers);
    }

    explicit PipelineDigest(const RenderPipelineDescriptor& from) {
        add_function(from.vertex_function);
        add_function(from.fragment_function);
        add(from.depth_format, from.stencil_format, from.samples, from.topology, from.alpha_to_coverage,
            from.alpha_to_one, from.rasterizes);
        add_each(*from.colors, [&](const PipelineColorDescriptor& color) {
            add(color.format, color.blends, color.rgb_operation, color.rgb_source, color.rgb_destination,
                color.alpha_operation, color.alpha_source, color.alpha_destination, color.write_mask);
        });
        add_each(*from.vertex_descriptor->attributes,
                 [&](const auto& attribute) { add(attribute.format, attribute.offset, attribute.buffer); });
        add_each(*from.vertex_descriptor->layouts,
                 [&](const auto& layout) { add(layout.stride, layout.step_function, layout.step_rate); });
        add_buffers(*from.vertex_buffers);
        add_buffers(*from.fragment_buffers);
    }

    std::string text() const { return msl::cache_key({values_, std::to_string(system_build)}); }

private:
    void add(auto... values) { ((values_ += std::to_string(static_cast<uint64_t>(values)) + ' '), ...); }
    void add_function(const Ref<Function>& function) { values_ += (function ? function->digest : "nil") + ' '; }
    void add_each(const auto& array, auto add_element) {
        for (size_t index = 0; index < array.size(); ++index) add_element(array[index]);
    }
    void add_buffers(const PipelineBufferDescriptors& buffers) {
        add_each(buffers, [&](const PipelineBufferDescriptor& buffer) { add(buffer.mutability); });
    }

    std::string values_;
};

template <class Descriptor>
bool search_archives(Device& device, const Descriptor& descriptor, uint64_t options, Error** error) {
    bool is_hit = false;
    if (descriptor.archives) {
        const std::string digest = PipelineDigest(descriptor).text();
        for (const Ref<Object>& item : descriptor.archives->items) {
            auto* archive = checked_cast<BinaryArchive>(item.get());
            archive->check_device(&device);
            is_hit |= archive->contains(digest);
        }
    }
    if (!is_hit && (options & MTL::PipelineOptionFailOnBinaryArchiveMiss) != 0) {
        pipeline_error(error, "ARC-2: no archive has the pipeline, and the options forbid a compile");
        return false;
    }
    count(is_hit ? METALSIM_COUNTER_ARCHIVE_HITS : METALSIM_COUNTER_PIPELINES_COMPILED);
    return true;
}

}  // namespace

METALSIM_CLASS(BinaryArchiveDescriptor, Object, "MTLBinaryArchiveDescriptor") {
    cls.property<&BinaryArchiveDescriptor::url>("url");
    cls.copyable();
}

METALSIM_PROTOCOL(BinaryArchive, DeviceChild, "MTLBinaryArchive") {
    cls.property<&BinaryArchive::label>("label");
    cls.method<&BinaryArchive::add_render>("addRenderPipelineFunctionsWithDescriptor:error:");
    cls.method<&BinaryArchive::add_compute>("addComputePipelineFunctionsWithDescriptor:error:");
    cls.method<&BinaryArchive::serialize>("serializeToURL:error:");
}

bool BinaryArchive::open(const char* path, Error** error) {
    std::ifstream file(path);
    std::string line;
    const bool is_for_this_gpu = std::getline(file, line) && line == archive_heading();
    while (is_for_this_gpu && std::getline(file, line) && !line.starts_with("end ")) digests_.insert(line);
    if (!is_for_this_gpu || line != archive_checksum(digests_)) {
        return archive_error(error, MTL::BinaryArchiveErrorInvalidFile,
                             "ARC-1: the file is missing, damaged, or no archive for this GPU");
    }
    path_ = path;
    std::error_code seen_by_contains;
    file_bytes_ = std::filesystem::file_size(path_, seen_by_contains);
    return true;
}

bool BinaryArchive::contains(const std::string& digest) {
    std::error_code failure;
    RULE("ARC-4", path_.empty() || (std::filesystem::file_size(path_, failure) == file_bytes_ && !failure),
         "the archive's file %s has gone or changed", path_.c_str());
    const std::lock_guard lock(mutex_);
    return digests_.contains(digest);
}

template <class Descriptor, class Build>
bool BinaryArchive::add(Descriptor* descriptor, Error** error, Build build) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    if (takes_archive_fault(error) || !build(*device, descriptor, MTL::PipelineOptionNone, nullptr, error))
        return false;
    const std::lock_guard lock(mutex_);
    digests_.insert(PipelineDigest(*descriptor).text());
    return true;
}

bool BinaryArchive::add_render(RenderPipelineDescriptor* descriptor, Error** error) {
    return add(descriptor, error, new_optioned_render_pipeline);
}

bool BinaryArchive::add_compute(ComputePipelineDescriptor* descriptor, Error** error) {
    return add(descriptor, error, new_described_compute_pipeline);
}

bool BinaryArchive::serialize(Url* url, Error** error) {
    RULE("GEN-1", url, "the URL is nil");
    if (takes_archive_fault(error)) return false;
    const std::lock_guard lock(mutex_);
    if (digests_.empty()) {
        return archive_error(error, MTL::BinaryArchiveErrorUnexpectedElement, "ARC-3: the archive is empty");
    }
    std::ofstream file(url->text());
    file << archive_heading() << '\n';
    for (const std::string& digest : digests_) file << digest << '\n';
    if (file << archive_checksum(digests_) << std::flush) return true;
    return archive_error(error, MTL::BinaryArchiveErrorInvalidFile, "ARC-3: the file cannot be written");
}

Ref<BinaryArchive> new_binary_archive(Device& device, BinaryArchiveDescriptor* descriptor, Error** error) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    const char* validation = std::getenv("MTL_SHADER_VALIDATION");
    RULE("ARC-5", !validation || std::string_view(validation) == "0", "shader validation is on");
    if (takes_archive_fault(error)) return nullptr;
    Ref<BinaryArchive> archive = make<BinaryArchive>(&device);
    return !descriptor->url || archive->open(descriptor->url->text(), error) ? archive : nullptr;
}

bool find_or_compile(Device& device, const RenderPipelineDescriptor& descriptor, uint64_t options, Error** error) {
    return search_archives(device, descriptor, options, error);
}

bool find_or_compile(Device& device, const ComputePipelineDescriptor& descriptor, uint64_t options, Error** error) {
    return search_archives(device, descriptor, options, error);
}

extern "C" void metalsim_update_system() { ++system_build; }

}  // namespace metalsim::metal
