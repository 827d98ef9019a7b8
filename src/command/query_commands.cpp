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

struct BeginQuery {
    uint64_t address;

    void encode(Encoder& encoder) const {
        encoder.queries().begin_occlusion(address);
        encoder.graphics().note_query_change();
    }
};

struct EndQuery {
    void encode(Encoder& encoder) const {
        encoder.queries().end_occlusion(queries_per_command(encoder));
        encoder.graphics().note_query_change();
    }
};

struct WriteTimestamp {
    uint64_t address;
    LaneMask after;

    void encode(Encoder& encoder) const {
        encoder.queries().write_timestamp(address, queries_per_command(encoder), after);
    }
};

struct ResetQueries {
    MTL::Buffer* buffer;
    uint32_t first;
    uint32_t count;

    void encode(Encoder& encoder) const {
        encoder.writer().order_lane(kTransferLane);
        encoder.writer().blit()->fillBuffer(buffer, NS::Range(first * sizeof(QueryResult), count * sizeof(QueryResult)),
                                            0);
    }
};

// Also the push constants of shaders/copy_query_results.comp.
struct CopyQueryResults {
    uint64_t queries;
    uint64_t destination;
    uint64_t stride_bytes;
    uint32_t count;
    VkQueryResultFlags flags;

    void encode(Encoder& encoder) const {
        encoder.writer().order_lane(kTransferLane);
        dispatch_helper(encoder.writer(), kTransferLane, helper_shaders::copy_query_results, this, sizeof *this, count);
    }
};

static_assert(sizeof(CopyQueryResults) == 32);

}  // namespace

namespace entry {

void CmdBeginQuery(VkCommandBuffer commands, VkQueryPool pool, uint32_t query, VkQueryControlFlags /*flags*/) {
    from(commands)->record(BeginQuery{from(pool)->address(query)});
    if (PassNeeds* pass = from(commands)->state().pass) ++pass->begun_queries;
}

void CmdEndQuery(VkCommandBuffer commands, VkQueryPool /*pool*/, uint32_t /*query*/) {
    from(commands)->record(EndQuery{});
}

void CmdWriteTimestamp2(VkCommandBuffer commands, VkPipelineStageFlags2 stage, VkQueryPool pool, uint32_t query) {
    if (from(commands)->device().workarounds().has(Workaround::kSerializeTimestamps))
        from(commands)->state().depends_on_submit = true;
    from(commands)->record(WriteTimestamp{from(pool)->address(query), lane_barrier(stage, 0).before});
}

void CmdResetQueryPool(VkCommandBuffer commands, VkQueryPool pool, uint32_t first, uint32_t count) {
    if (count != 0) from(commands)->record(ResetQueries{from(pool)->metal(), first, count});
}

void CmdCopyQueryPoolResults(VkCommandBuffer commands, VkQueryPool pool, uint32_t first, uint32_t count,
                             VkBuffer buffer, VkDeviceSize offset, VkDeviceSize stride, VkQueryResultFlags flags) {
    from(commands)->record(
        CopyQueryResults{from(pool)->address(first), from(buffer)->address() + offset, stride, count, flags});
}

}  // namespace entry
}  // namespace ingot
