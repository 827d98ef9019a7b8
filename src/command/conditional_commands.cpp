// VK_EXT_conditional_rendering. Draws and dispatches become indirect ones, which a kernel empties.
#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "resource/buffer.hpp"

namespace ingot {
namespace {

struct SetPredicate {
    Predicate predicate;

    void encode(Encoder& encoder) const { encoder.predicate() = predicate; }
    void rehearse(Encoder& encoder) const { encode(encoder); }
};

}  // namespace

namespace entry {

void CmdBeginConditionalRenderingEXT(VkCommandBuffer commands, const VkConditionalRenderingBeginInfoEXT* info) {
    from(commands)->record(SetPredicate{
        {from(info->buffer)->address() + info->offset, info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT}});
    from(commands)->state().assembly.add_watchers(1);
}

void CmdEndConditionalRenderingEXT(VkCommandBuffer commands) {
    from(commands)->record(SetPredicate{});
    from(commands)->state().assembly.add_watchers(-1);
}

}  // namespace entry
}  // namespace ingot
