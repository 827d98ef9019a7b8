#include <Metal/MTLBlitCommandEncoder.hpp>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "meta/helper_kernel.hpp"
#include "query/query_pool.hpp"
#include "resource/buffer.hpp"

namespace ingot {
namespace {

// With multiview a query takes one index for each view. The first gets the whole result.
uint32_t queries_per_command(Encoder& encoder) {
    return encoder.pass().is_active() ? std::max(std::popcount(encoder.pass().plan().view_mask), 1) : 1;
}

constexpr uint32_t kFragmentStatistic = 7;
static_assert(VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT == 1U << kFragmentStatistic);

bool is_tallied(const QueryPool& pool) { return pool.type() != VK_QUERY_TYPE_OCCLUSION; }

bool counts_samples(const QueryPool& pool) {
    return !is_tallied(pool) || (pool.counter_mask() >> kFragmentStatistic & 1) != 0;
}

struct QueryUse {
    const QueryPool* pool;
    uint32_t query;
    uint32_t stream;
    // Then its draws are counted as the pass is rehearsed.
    bool is_in_pass;

    QueryUpdate update() const { return {.query_address = pool->address(query), .query_bytes = pool->query_bytes()}; }
    SampleCounter sample_counter() const { return is_tallied(*pool) ? kFragmentCounter : kOcclusionCounter; }
};

struct BeginQuery : QueryUse {
    void rehearse(Encoder& encoder) const {
        if (is_tallied(*pool)) encoder.counters().begin(*pool, stream);
    }

    void encode(Encoder& encoder) const {
        if (!is_in_pass) rehearse(encoder);
        if (!counts_samples(*pool)) return;
        QueryUpdate counted = update();
        if (is_tallied(*pool)) counted.first_counter = kFragmentStatistic;
        encoder.queries().begin_counting(sample_counter(), counted);
        encoder.graphics().note_query_change();
    }
};

struct EndQuery : QueryUse {
    void rehearse(Encoder& encoder) const {
        if (is_tallied(*pool)) encoder.counters().end(*pool, stream);
    }

    void encode(Encoder& encoder) const {
        if (!is_in_pass) rehearse(encoder);
        if (counts_samples(*pool)) {
            encoder.queries().end_counting(sample_counter(), is_tallied(*pool) ? 0 : queries_per_command(encoder));
            encoder.graphics().note_query_change();
        }
        if (!is_tallied(*pool)) return;
        QueryUpdate tally = update();
        tally.values_address = encoder.counters().take_ended();
        tally.counter_count = pool->counter_count();
        tally.value_count = tally.values_address != 0 ? 1 : 0;
        tally.ended_count = queries_per_command(encoder);
        encoder.queries().add_tally(tally);
    }
};

QueryUse use_query(CommandBuffer& commands, VkQueryPool pool, uint32_t query, uint32_t stream) {
    PassNeeds* pass = commands.state().pass;
    if (pass != nullptr && is_tallied(*from(pool))) pass->is_rehearsed = true;
    return {from(pool), query, std::min(stream, kMaxStreams - 1), pass != nullptr};
}

struct WriteTimestamp {
    uint64_t address;
    LaneMask after;

    void encode(Encoder& encoder) const {
        encoder.queries().write_timestamp(address, queries_per_command(encoder), after);
    }
};

struct ResetQueries {
    MTL::Buffer* buffer;
    uint64_t offset_bytes;
    uint64_t size_bytes;

    void encode(Encoder& encoder) const {
        encoder.writer().order_lane(kTransferLane);
        encoder.writer().blit()->fillBuffer(buffer, NS::Range(offset_bytes, size_bytes), 0);
    }
};

// Also the push constants of shaders/copy_query_results.comp.
struct CopyQueryResults {
    uint64_t queries;
    uint64_t destination;
    uint64_t stride_bytes;
    uint32_t count;
    VkQueryResultFlags flags;
    uint32_t query_bytes;
    uint32_t counter_mask;

    void encode(Encoder& encoder) const {
        encoder.writer().order_lane(kTransferLane);
        dispatch_helper(encoder.writer(), kTransferLane, helper_shaders::copy_query_results, this, sizeof *this, count);
    }
};

static_assert(sizeof(CopyQueryResults) == 40);

}  // namespace

namespace entry {

void CmdBeginQueryIndexedEXT(VkCommandBuffer commands, VkQueryPool pool, uint32_t query, VkQueryControlFlags /*flags*/,
                             uint32_t stream) {
    RecordingState& state = from(commands)->state();
    from(commands)->record(BeginQuery{use_query(*from(commands), pool, query, stream)});
    if (state.pass != nullptr && counts_samples(*from(pool))) ++state.pass->query_changes;
    if (is_tallied(*from(pool))) state.assembly.add_watchers(1);
}

void CmdEndQueryIndexedEXT(VkCommandBuffer commands, VkQueryPool pool, uint32_t query, uint32_t stream) {
    RecordingState& state = from(commands)->state();
    from(commands)->record(EndQuery{use_query(*from(commands), pool, query, stream)});
    // The other query that counts samples may go on.
    if (state.pass != nullptr && counts_samples(*from(pool)) && state.assembly.watchers != 0)
        ++state.pass->query_changes;
    if (is_tallied(*from(pool))) state.assembly.add_watchers(-1);
}

void CmdBeginQuery(VkCommandBuffer commands, VkQueryPool pool, uint32_t query, VkQueryControlFlags flags) {
    CmdBeginQueryIndexedEXT(commands, pool, query, flags, 0);
}

void CmdEndQuery(VkCommandBuffer commands, VkQueryPool pool, uint32_t query) {
    CmdEndQueryIndexedEXT(commands, pool, query, 0);
}

void CmdWriteTimestamp2(VkCommandBuffer commands, VkPipelineStageFlags2 stage, VkQueryPool pool, uint32_t query) {
    if (from(commands)->device().workarounds().has(Workaround::kSerializeTimestamps))
        from(commands)->state().depends_on_submit = true;
    from(commands)->record(WriteTimestamp{from(pool)->address(query), lane_barrier(stage, 0).before});
}

void CmdResetQueryPool(VkCommandBuffer commands, VkQueryPool pool, uint32_t first, uint32_t count) {
    if (count != 0)
        from(commands)->record(
            ResetQueries{from(pool)->metal(), from(pool)->offset_bytes(first), from(pool)->offset_bytes(count)});
}

void CmdCopyQueryPoolResults(VkCommandBuffer commands, VkQueryPool pool, uint32_t first, uint32_t count,
                             VkBuffer buffer, VkDeviceSize offset, VkDeviceSize stride, VkQueryResultFlags flags) {
    from(commands)->record(CopyQueryResults{from(pool)->address(first), from(buffer)->address() + offset, stride, count,
                                            flags, from(pool)->query_bytes(), from(pool)->counter_mask()});
}

}  // namespace entry
}  // namespace ingot
