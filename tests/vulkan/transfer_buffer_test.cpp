#include <algorithm>
#include <array>

#include "transfer_support.hpp"

namespace ingot::test {
namespace {

TEST_CASE("Buffer copies take any offsets and size", "[transfer]") {
    const LeakCheck leak_check;
    const Context context;
    const auto bytes = counting<uint8_t>(256);
    const Buffer source(context, bytes);

    constexpr VkDeviceSize kSlotBytes = 96;
    std::vector<VkBufferCopy> regions;
    for (const VkDeviceSize from : {0, 1, 2, 7}) {
        for (const VkDeviceSize to : {0, 1, 3}) {
            for (const VkDeviceSize size : {1, 2, 4, 7, 16, 83}) {
                regions.push_back({from, regions.size() * kSlotBytes + to, size});
            }
        }
    }
    std::vector<uint8_t> expected(regions.size() * kSlotBytes, 0xee);
    const Buffer destination(context, expected);
    for (const VkBufferCopy& region : regions) {
        std::copy_n(&bytes[region.srcOffset], region.size, &expected[region.dstOffset]);
    }
    context.submit([&](VkCommandBuffer commands) {
        vkCmdCopyBuffer(commands, source, destination, regions.size(), regions.data());
    });
    CHECK(destination.read<uint8_t>() == expected);
}

TEST_CASE("A fill repeats all 32 bits and leaves a last partial word alone", "[transfer]") {
    const Context context;
    const Buffer buffer(context, std::vector<uint8_t>(4 * 200 + 3, 0xee));
    context.submit([&](VkCommandBuffer commands) {
        vkCmdFillBuffer(commands, buffer, 4, 8, 0x5a5a5a5a);
        vkCmdFillBuffer(commands, buffer, 16, 4, 0x12341234);
        vkCmdFillBuffer(commands, buffer, 24, VK_WHOLE_SIZE, 0x01020304);
        vkCmdFillBuffer(commands, buffer, 800, VK_WHOLE_SIZE, 0);
    });
    std::vector<uint32_t> expected{0xeeeeeeee, 0x5a5a5a5a, 0x5a5a5a5a, 0xeeeeeeee, 0x12341234, 0xeeeeeeee};
    expected.resize(200, 0x01020304);
    CHECK(buffer.read<uint32_t>() == expected);
    CHECK(std::count(buffer.data<uint8_t>() + 800, buffer.data<uint8_t>() + 803, 0xee) == 3);
}

TEST_CASE("An update writes the data as it was when recorded, at each submit", "[transfer]") {
    const Context context;
    auto words = counting<uint32_t>(65536 / sizeof(uint32_t));
    std::vector<uint32_t> expected = words;
    expected.insert(expected.begin(), 0);
    const Buffer buffer(context, 65536 + 4);
    const CommandBuffer update(
        context, [&](VkCommandBuffer commands) { vkCmdUpdateBuffer(commands, buffer, 4, 65536, words.data()); });
    std::ranges::fill(words, 0);
    for (int submit = 0; submit < 2; ++submit) {
        std::memset(buffer.data<void>(), 0, buffer.size_bytes());
        update.submit_and_wait();
        CHECK(buffer.read<uint32_t>() == expected);
    }
}

TEST_CASE("Transfers by blit and by kernel are ordered by a transfer barrier", "[transfer]") {
    const Context context;
    const Buffer first(context, 64);
    const Buffer second(context, 64);
    const Buffer third(context, 64);
    context.submit([&](VkCommandBuffer commands) {
        const auto copy = [&](VkBuffer from, VkBuffer to, VkBufferCopy region) {
            barrier(commands, VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT, VK_PIPELINE_STAGE_2_COPY_BIT);
            vkCmdCopyBuffer(commands, from, to, 1, &region);
        };
        vkCmdFillBuffer(commands, first, 0, VK_WHOLE_SIZE, 0x04030201);
        copy(first, second, {1, 0, 60});
        copy(second, third, {0, 0, 64});
        copy(third, first, {0, 0, 64});
    });
    std::vector<uint32_t> expected(16, 0x01040302);
    expected.back() = 0;
    CHECK(first.read<uint32_t>() == expected);
}

TEST_CASE("There are families for compute alone and for transfers alone, and they run helper kernels", "[transfer]") {
    const Context context({.driver = Driver::kIngot});
    uint32_t count = context.queue_family_count();
    std::vector<VkQueueFamilyProperties> families(count);
    vkGetPhysicalDeviceQueueFamilyProperties(context.physical_device(), &count, families.data());
    for (const VkQueueFlags flags :
         std::array<VkQueueFlags, 2>{VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, VK_QUEUE_TRANSFER_BIT}) {
        const auto family = std::ranges::find(families, flags, &VkQueueFamilyProperties::queueFlags);
        REQUIRE(family != families.end());
        const Buffer buffer(context, 8);
        context.submit([&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 4, 4, 0x01020304); },
                       family - families.begin());
        CHECK(buffer.read<uint32_t>() == std::vector<uint32_t>{0, 0x01020304});
    }
}

}  // namespace
}  // namespace ingot::test
