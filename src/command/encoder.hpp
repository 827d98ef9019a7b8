#pragma once

#include "command/dispatch_encoder.hpp"
#include "command/draw_encoder.hpp"
#include "command/draw_rewriter.hpp"

namespace ingot {

// Turns one primary command buffer's stream into Metal calls. All that encoding changes is here and none of it in
// the stream, so a command buffer can be submitted again, even while it is running.
class Encoder {
public:
    Encoder(CommandWriter& writer, uint32_t queue_family)
        : writer_(writer),
          queries_(writer, queue_family),
          pass_(writer, queries_),
          graphics_(writer.device(), pass_, queries_),
          compute_(writer),
          rewriter_(writer) {}

    CommandWriter& writer() const { return writer_; }
    QueryEncoder& queries() { return queries_; }
    PassEncoder& pass() { return pass_; }
    DrawEncoder& graphics() { return graphics_; }
    DispatchEncoder& compute() { return compute_; }
    DrawRewriter& rewriter() { return rewriter_; }

private:
    CommandWriter& writer_;
    QueryEncoder queries_;
    PassEncoder pass_;
    DrawEncoder graphics_;
    DispatchEncoder compute_;
    DrawRewriter rewriter_;
};

}  // namespace ingot
