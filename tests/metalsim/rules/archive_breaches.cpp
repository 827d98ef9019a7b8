// Binary archives.
#include <cstdlib>
#include <filesystem>

#include "plain/archives.hpp"
#include "rules/breach.hpp"

namespace plain {

std::vector<Breach> archive_breaches() {
    return {
        {"ARC-1", [](Gpu& gpu) { open_archive(gpu, ArchiveFile().url()); }},
        {"ARC-1",
         [](Gpu& gpu) {
             const ArchiveFile file;
             archive_writers(gpu, file, {1});
             std::filesystem::resize_file(file.path, std::filesystem::file_size(file.path) - 1);
             open_archive(gpu, file.url());
         }},
        {"ARC-2", [](Gpu& gpu) { find_in(gpu, open_archive(gpu), gpu.describe_pipeline()); }},
        {"ARC-2", [](Gpu& gpu) { find_in(gpu, archive_writers(gpu, ArchiveFile(), {1}), describe_writer(gpu, 2)); }},
        {"ARC-3", [](Gpu& gpu) { archive_writers(gpu, ArchiveFile(), {}); }},
        {"ARC-3",
         [](Gpu& gpu) {
             MTL::BinaryArchive* archive = open_archive(gpu);
             archive->addRenderPipelineFunctions(gpu.describe_pipeline(), &gpu.error);
             archive->serializeToURL(NS::URL::fileURLWithPath(text((ArchiveFile().path + "/file").c_str())),
                                     &gpu.error);
         }},
        {"ARC-4",
         [](Gpu& gpu) {
             MTL::BinaryArchive* without_its_file = archive_writers(gpu, ArchiveFile(), {1});
             find_in(gpu, without_its_file, describe_writer(gpu, 1));
         }},
        {"ARC-5",
         [](Gpu& gpu) {
             setenv("MTL_SHADER_VALIDATION", "1", 1);
             open_archive(gpu);
         }},
        {"DEV-1",
         [](Gpu& gpu) {
             auto* other = static_cast<MTL::Device*>(metalsim_other_device());
             find_in(gpu, other->newBinaryArchive(fresh<MTL::BinaryArchiveDescriptor>(), nullptr),
                     gpu.describe_pipeline());
         }},
        {"PIPE-4",
         [](Gpu& gpu) {
             open_archive(gpu)->addRenderPipelineFunctions(gpu.describe_pipeline("cover", "write_depth"), &gpu.error);
         }},
    };
}

}  // namespace plain
