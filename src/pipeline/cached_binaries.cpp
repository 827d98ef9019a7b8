#include "pipeline/cached_binaries.hpp"

#include <Foundation/NSArray.hpp>
#include <Metal/MTLBinaryArchive.hpp>
#include <Metal/MTLComputePipeline.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLRenderPipeline.hpp>
#include <cstdlib>

#include "device/device.hpp"
#include "metal/autorelease_pool.hpp"
#include "metal/strings.hpp"

namespace ingot {
namespace {

// Shader validation instruments each pipeline as it is compiled, and does not work with archives (ARC-5).
bool archives_are_usable() {
    const char* validation = std::getenv("MTL_SHADER_VALIDATION");
    if (validation == nullptr || std::string_view(validation) == "0") return true;
    log(LogLevel::kInfo, "a pipeline cache uses no binary archives while MTL_SHADER_VALIDATION is on");
    return false;
}

MTL::RenderPipelineState* new_archived_state(MTL::Device* device, MTL::RenderPipelineDescriptor* descriptor,
                                             NS::Error** error) {
    return device->newRenderPipelineState(descriptor, MTL::PipelineOptionFailOnBinaryArchiveMiss, nullptr, error);
}

MTL::ComputePipelineState* new_archived_state(MTL::Device* device, MTL::ComputePipelineDescriptor* descriptor,
                                              NS::Error** error) {
    return device->newComputePipelineState(descriptor, MTL::PipelineOptionFailOnBinaryArchiveMiss, nullptr, error);
}

bool add_functions(MTL::BinaryArchive* archive, MTL::RenderPipelineDescriptor* descriptor, NS::Error** error) {
    return archive->addRenderPipelineFunctions(descriptor, error);
}

bool add_functions(MTL::BinaryArchive* archive, MTL::ComputePipelineDescriptor* descriptor, NS::Error** error) {
    return archive->addComputePipelineFunctions(descriptor, error);
}

}  // namespace

CachedBinaries::CachedBinaries(Device& device)
    : device_(device.metal()),
      can_use_archives_(archives_are_usable()),
      collects_(can_use_archives_ && device.settings().collect_binaries) {}

void CachedBinaries::insert(const CacheRecord& record) {
    auto archive = std::make_shared<BinaryArchive>(record);
    const std::scoped_lock lock(mutex_);
    archives_.emplace(record.key.high, std::move(archive));
}

void CachedBinaries::merge(CachedBinaries& source) {
    const std::scoped_lock lock(mutex_, source.mutex_);
    archives_.insert(source.archives_.begin(), source.archives_.end());
    noted_.insert(source.noted_.begin(), source.noted_.end());
}

CachedBinaries::Archives CachedBinaries::archives() {
    const std::scoped_lock lock(mutex_);
    Archives all;
    all.reserve(archives_.size());
    for (const auto& [key, archive] : archives_) all.push_back(archive);
    return all;
}

template <class State, class PipelineDescriptor>
Ref<State> CachedBinaries::search(PipelineDescriptor* descriptor) {
    if (!can_use_archives_) return {};
    std::vector<const NS::Object*> opened;
    for (const std::shared_ptr<BinaryArchive>& archive : archives()) {
        if (const MTL::BinaryArchive* metal = archive->metal(device_)) opened.push_back(metal);
    }
    if (opened.empty()) return {};

    descriptor->setBinaryArchives(NS::Array::array(opened.data(), opened.size()));
    NS::Error* error = nullptr;
    Ref<State> state = adopt(new_archived_state(device_, descriptor, &error));
    // Whatever is wrong with an archive then has no say in the compile that follows.
    descriptor->setBinaryArchives(nullptr);
    if (state) {
        log(LogLevel::kDebug, "the pipeline cache's binary archives have a pipeline");
    } else {
        log(LogLevel::kInfo, "the pipeline cache's binary archives lack a pipeline: %s", describe(error).c_str());
    }
    return state;
}

Ref<MTL::RenderPipelineState> CachedBinaries::find(MTL::RenderPipelineDescriptor* descriptor) {
    return search<MTL::RenderPipelineState>(descriptor);
}

Ref<MTL::ComputePipelineState> CachedBinaries::find(MTL::ComputePipelineDescriptor* descriptor) {
    return search<MTL::ComputePipelineState>(descriptor);
}

void CachedBinaries::note(MTL::RenderPipelineDescriptor* descriptor) {
    if (!collects_) return;
    const Ref<MTL::RenderPipelineDescriptor> copy = adopt(descriptor->copy());
    keep(Hasher().add(reinterpret_cast<uintptr_t>(copy.get())).digest(), copy);
}

void CachedBinaries::note(MTL::ComputePipelineDescriptor* descriptor, const Digest& function) {
    if (collects_) keep(function, adopt(descriptor->copy()));
}

void CachedBinaries::keep(const Digest& key, Descriptor descriptor) {
    auto shared = std::make_shared<const Descriptor>(std::move(descriptor));
    const std::scoped_lock lock(mutex_);
    noted_.try_emplace(key, std::move(shared));
}

std::shared_ptr<BinaryArchive> CachedBinaries::make_archive(const Descriptors& descriptors) {
    const Ref<MTL::BinaryArchive> archive = BinaryArchive::make_empty(device_);
    if (!archive) return nullptr;
    bool is_empty = true;
    const auto add = [&](const auto& shared) {
        const AutoreleasePool pool;
        // Another cache may be saving the same descriptor, and a merge may have brought an archive that has it.
        const auto descriptor = adopt(shared->copy());
        if (find(descriptor.get())) return;
        NS::Error* error = nullptr;
        if (add_functions(archive.get(), descriptor.get(), &error)) {
            is_empty = false;
        } else {
            log(LogLevel::kWarn, "Metal could not add a pipeline to a binary archive: %s", describe(error).c_str());
        }
    };
    for (const auto& [key, descriptor] : descriptors) std::visit(add, *descriptor);
    return is_empty ? nullptr : BinaryArchive::serialize(device_, archive.get());
}

CachedBinaries::Archives CachedBinaries::save() {
    const std::scoped_lock saving(saving_mutex_);
    // They stay in noted_ meanwhile, for a merge to find.
    const Descriptors unsaved = [&] {
        const std::scoped_lock lock(mutex_);
        return noted_;
    }();
    if (!unsaved.empty()) {
        const std::shared_ptr<BinaryArchive> archive = make_archive(unsaved);
        const std::scoped_lock lock(mutex_);
        if (archive) archives_.emplace(archive->record().key.high, archive);
        // After a failure too: if a later try worked, the data would outgrow the size that this call reports.
        for (const auto& [key, descriptor] : unsaved) noted_.erase(key);
    }
    return archives();
}

}  // namespace ingot
