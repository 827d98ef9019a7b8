// A pipeline cache record's payload, as data with a right checksum could hold it.
#include <catch2/catch_test_macros.hpp>

#include "pipeline/cache_format.hpp"

namespace ingot::test {
namespace {

TEST_CASE("A cached shader that the driver could not have made is dropped", "[cache]") {
    const std::string good = payload_of({"text", {.used_slots = 1, .writes_memory = true}});
    REQUIRE(shader_of(good).value_or(TranslatedShader{}).msl == "text");
    CHECK_FALSE(shader_of(good.substr(0, sizeof(Reflection) - 1)));
    for (const size_t at :
         {offsetof(Reflection, used_slots) + 3, offsetof(Reflection, slot_bytes) + size_t{4} * kPushConstantSlot + 3,
          offsetof(Reflection, writes_memory), offsetof(Reflection, computes_alpha_coverage)}) {
        std::string bad = good;
        bad[at] = 2;
        CHECK_FALSE(shader_of(bad));
    }
}

}  // namespace
}  // namespace ingot::test
