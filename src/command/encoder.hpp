#pragma once

#include "command/counter_queries.hpp"
#include "command/dispatch_encoder.hpp"
#include "command/draw_encoder.hpp"
#include "command/draw_planner.hpp"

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
          counters_(writer),
          planner_(writer, queue_family) {}

    CommandWriter& writer() const { return writer_; }
    QueryEncoder& queries() { return queries_; }
    PassEncoder& pass() { return pass_; }
    DrawEncoder& graphics() { return graphics_; }
    DispatchEncoder& compute() { return compute_; }
    CounterQueries& counters() { return counters_; }
    DrawPlanner& planner() { return planner_; }
    Predicate& predicate() { return predicate_; }

    // Goes through a pass's commands before it opens, and encodes the compute that its first draws need.
    void rehearse(const PassPlan& plan) {
        const DrawEncoder graphics = graphics_;
        const Predicate predicate = predicate_;
        planner_.begin_pass(plan.view_mask);
        CommandStream::rehearse(plan.first_command, plan.end_command, *this);
        graphics_ = graphics;
        predicate_ = predicate;
        planner_.run_next_segment();
    }

private:
    CommandWriter& writer_;
    QueryEncoder queries_;
    PassEncoder pass_;
    DrawEncoder graphics_;
    DispatchEncoder compute_;
    CounterQueries counters_;
    DrawPlanner planner_;
    Predicate predicate_;
};

}  // namespace ingot
