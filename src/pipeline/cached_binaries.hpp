#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <variant>
#include <vector>

#include "pipeline/binary_archive.hpp"
#include "pipeline/metal_pipelines.hpp"

namespace ingot {

// The part of a pipeline cache that holds Metal's compiled pipelines. It only ever saves time, so its failures are
// logged and are no errors. Every method is safe from any thread.
//
// No archive is changed while pipelines may search it. A pipeline that the archives lack is only noted, and goes into
// a new archive when the application asks for the data.
class CachedBinaries {
public:
    using Archives = std::vector<std::shared_ptr<BinaryArchive>>;

    explicit CachedBinaries(Device& device);

    void insert(const CacheRecord& record);
    void merge(CachedBinaries& source);

    // The state, if an archive has its code. Otherwise null, and nothing has been compiled.
    Ref<MTL::RenderPipelineState> find(MTL::RenderPipelineDescriptor* descriptor);
    Ref<MTL::ComputePipelineState> find(MTL::ComputePipelineDescriptor* descriptor);

    // For a pipeline that had to be compiled. It does nothing unless the setting asks for binaries to be collected.
    void note(MTL::RenderPipelineDescriptor* descriptor);
    // Many graphics pipelines can have the same kernel, which is noted once.
    void note(MTL::ComputePipelineDescriptor* descriptor, const Digest& function);

    // Archives the pipelines that have been noted, and gives every archive.
    Archives save();

private:
    using Descriptor = std::variant<Ref<MTL::RenderPipelineDescriptor>, Ref<MTL::ComputePipelineDescriptor>>;
    // By a kernel's digest, or else by the descriptor's address.
    using Descriptors = std::unordered_map<Digest, std::shared_ptr<const Descriptor>, DigestHash>;

    Archives archives();
    template <class State, class PipelineDescriptor>
    Ref<State> search(PipelineDescriptor* descriptor);
    void keep(const Digest& key, Descriptor descriptor);
    std::shared_ptr<BinaryArchive> make_archive(const Descriptors& descriptors);

    MTL::Device* const device_;
    const bool can_use_archives_;
    const bool collects_;
    // Makes one save wait for another, so that both give the same data. Nothing else takes it.
    std::mutex saving_mutex_;
    // Never held while Metal works.
    std::mutex mutex_;
    // By the high half of their keys.
    std::map<uint64_t, std::shared_ptr<BinaryArchive>> archives_;
    Descriptors noted_;
};

}  // namespace ingot
