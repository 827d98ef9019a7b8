// A belief about Metal that Apple's texts do not confirm, that Ingot relies on, and that metalsim shares.
#pragma once

#include <vector>

#include "plain/gpu.hpp"

namespace plain {

struct Probe {
    const char* rule;
    const char* belief;
    bool (*holds)(Gpu& gpu);
};

std::vector<Probe> resource_probes();
std::vector<Probe> drawing_probes();
std::vector<Probe> ordering_probes();
std::vector<Probe> archive_probes();

inline bool completes(MTL::CommandBuffer* commands) { return commands->status() == MTL::CommandBufferStatusCompleted; }

}  // namespace plain
