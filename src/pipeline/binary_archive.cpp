#include "pipeline/binary_archive.hpp"

#include <Foundation/NSProcessInfo.hpp>
#include <Foundation/NSString.hpp>
#include <Foundation/NSURL.hpp>
#include <Metal/MTLBinaryArchive.hpp>
#include <Metal/MTLDevice.hpp>

#include "metal/strings.hpp"
#include "util/log.hpp"

namespace ingot {
namespace {

constexpr const char* kArchiveFileName = "pipelines.metallib";

NS::URL* url_of(const TemporaryFile& file) { return NS::URL::fileURLWithPath(make_string(file.path()).get()); }

std::string gpu_and_system(MTL::Device* device) {
    return format_text("%s, %s", device->name()->utf8String(),
                       NS::ProcessInfo::processInfo()->operatingSystemVersionString()->utf8String());
}

}  // namespace

Ref<MTL::BinaryArchive> BinaryArchive::make_empty(MTL::Device* device) {
    NS::Error* error = nullptr;
    auto archive = adopt(device->newBinaryArchive(make_metal<MTL::BinaryArchiveDescriptor>().get(), &error));
    if (!archive) log(LogLevel::kWarn, "Metal made no binary archive: %s", describe(error).c_str());
    return archive;
}

std::shared_ptr<BinaryArchive> BinaryArchive::serialize(MTL::Device* device, MTL::BinaryArchive* filled) {
    const TemporaryFile file(kArchiveFileName);
    if (!file) return nullptr;
    NS::Error* error = nullptr;
    if (!filled->serializeToURL(url_of(file), &error)) {
        log(LogLevel::kWarn, "Metal could not write a binary archive: %s", describe(error).c_str());
        return nullptr;
    }
    const std::optional<std::string> bytes = file.read();
    if (!bytes) return nullptr;
    const std::string payload = payload_of(ArchiveContents{gpu_and_system(device), *bytes});
    return std::make_shared<BinaryArchive>(CacheRecord{archive_key(payload), payload});
}

MTL::BinaryArchive* BinaryArchive::metal(MTL::Device* device) {
    std::call_once(opened_, [&] {
        open(device);
        if (!metal_) file_.reset();
    });
    return metal_.get();
}

void BinaryArchive::open(MTL::Device* device) {
    const ArchiveContents contents = archive_of(payload_);
    const TemporaryFile& file = file_.emplace(kArchiveFileName);
    if (!file || !file.write(contents.file)) return;
    const auto descriptor = make_metal<MTL::BinaryArchiveDescriptor>();
    descriptor->setUrl(url_of(file));
    NS::Error* error = nullptr;
    metal_ = adopt(device->newBinaryArchive(descriptor.get(), &error));
    if (metal_) return;
    // Shipped data can hold archives for several GPUs, and Metal may refuse all but one.
    log(contents.origin == gpu_and_system(device) ? LogLevel::kWarn : LogLevel::kInfo,
        "Metal refused the pipeline cache's binary archive from \"%s\": %s", std::string(contents.origin).c_str(),
        describe(error).c_str());
}

}  // namespace ingot
