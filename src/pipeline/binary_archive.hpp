// One MTLBinaryArchive as bytes. Metal reads and writes an archive only as a file, so both ways go through one.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "metal/ref.hpp"
#include "pipeline/cache_format.hpp"
#include "util/temporary_file.hpp"

namespace MTL {
class BinaryArchive;
}  // namespace MTL

namespace ingot {

// It never changes, so threads and caches can share it.
class BinaryArchive {
public:
    explicit BinaryArchive(const CacheRecord& record) : key_(record.key), payload_(record.payload) {}

    // Each gives null if it fails, and logs why.
    static Ref<MTL::BinaryArchive> make_empty(MTL::Device* device);
    static std::shared_ptr<BinaryArchive> serialize(MTL::Device* device, MTL::BinaryArchive* filled);

    CacheRecord record() const { return {key_, payload_}; }
    // The first call opens it. Null if that failed.
    MTL::BinaryArchive* metal(MTL::Device* device);

private:
    void open(MTL::Device* device);

    const Digest key_;
    const std::string payload_;
    std::once_flag opened_;
    // Metal does not say when it has finished with the file, so the file outlives the archive (ARC-4).
    std::optional<TemporaryFile> file_;
    Ref<MTL::BinaryArchive> metal_;
};

}  // namespace ingot
