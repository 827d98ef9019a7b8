// What counts as a hit in a binary archive.
#include <metalsim/metalsim.h>

#include <catch2/catch_test_macros.hpp>

#include "plain/archives.hpp"

namespace plain {
namespace {

TEST_CASE_METHOD(Gpu, "An archive has a pipeline only with the same functions and values") {
    MTL::BinaryArchive* archive = open_archive(*this);
    for (int time = 0; time < 2; ++time) REQUIRE(archive->addRenderPipelineFunctions(describe_pipeline(), &error));
    const auto has = [&](void (*change)(MTL::RenderPipelineDescriptor*)) {
        MTL::RenderPipelineDescriptor* descriptor = describe_pipeline();
        change(descriptor);
        return find_in(*this, archive, descriptor) != nullptr;
    };
    CHECK(has([](auto* pipeline) { pipeline->setLabel(text("another name")); }));
    CHECK(!has([](auto* pipeline) { pipeline->setFragmentFunction(nullptr); }));
    CHECK(!has([](auto* pipeline) { pipeline->setRasterSampleCount(4); }));
    CHECK(!has([](auto* pipeline) { pipeline->colorAttachments()->object(0)->setBlendingEnabled(true); }));
}

TEST_CASE_METHOD(Gpu, "A search of an archive counts a hit, or a compile once the system is updated") {
    const ArchiveFile file;
    MTL::ComputePipelineDescriptor* descriptor = describe_writer(*this, 1);
    descriptor->setBinaryArchives(NS::Array::array(archive_writers(*this, file, {1})));
    for (const MetalsimCounter counter : {METALSIM_COUNTER_ARCHIVE_HITS, METALSIM_COUNTER_PIPELINES_COMPILED}) {
        const uint64_t before = metalsim_counter(counter);
        CHECK(pooled(device->newComputePipelineState(descriptor, 0, nullptr, &error)));
        CHECK(metalsim_counter(counter) == before + 1);
        metalsim_update_system();
    }
    CHECK(open_archive(*this, file.url()));
}

}  // namespace
}  // namespace plain
