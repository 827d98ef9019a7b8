#pragma once

#include "sync/command_writer.hpp"

namespace ingot {

// Turns one primary command buffer's stream into Metal calls.
class Encoder {
public:
    explicit Encoder(CommandWriter& writer) : writer_(writer) {}

    CommandWriter& writer() const { return writer_; }

private:
    CommandWriter& writer_;
};

}  // namespace ingot
