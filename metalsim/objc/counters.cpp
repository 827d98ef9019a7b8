#include "objc/counters.hpp"

#include <algorithm>
#include <atomic>
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <iterator>

#include "objc/runtime.hpp"
#include "objc/settings.hpp"

// Threads contend for the counters, which would hide how their caller scales. objc_msgSend reads this too.
extern "C" [[gnu::used]] const bool metalsim_is_counting = metalsim::settings().stats_path != "off";

namespace metalsim {
namespace {

constexpr const char* kCounterNames[] = {
    "messages",         "render_passes",     "draws",          "dispatches",  "libraries_compiled", "presents",
    "live_objects",     "command_buffers",   "compute_passes", "blit_passes", "blit_bytes",         "cpu_bytes",
    "attachment_loads", "attachment_stores", "fence_waits",    "barriers",    "pipelines_compiled", "archive_hits",
};
static_assert(std::size(kCounterNames) == METALSIM_COUNTER_COUNT);

constinit std::atomic<uint64_t> counter_values[METALSIM_COUNTER_COUNT]{};

using CountSource = void (*)(MetalsimCountVisitor, void*);

uint64_t total_of(CountSource source) {
    uint64_t total = 0;
    source([](void* sum, const char*, uint64_t count) { *static_cast<uint64_t*>(sum) += count; }, &total);
    return total;
}

void write_json_object(FILE* file, const char* key, CountSource source) {
    struct Writer {
        FILE* file;
        const char* separator;
    } writer{file, ""};
    std::fprintf(file, "  \"%s\": {", key);
    source(
        [](void* context, const char* name, uint64_t count) {
            auto* out = static_cast<Writer*>(context);
            std::fprintf(out->file, "%s\n    \"%s\": %" PRIu64, out->separator, name, count);
            out->separator = ",";
        },
        &writer);
    std::fputs("\n  }", file);
}

// Runs after the destructors of every library that links to this one.
[[gnu::destructor]] void write_stats_file() {
    const std::string& path = settings().stats_path;
    if (path.empty() || !metalsim_is_counting) return;
    FILE* file = std::fopen(path.c_str(), "w");
    if (!file) {
        std::fprintf(stderr, "metalsim: cannot write METALSIM_STATS to %s: %s\n", path.c_str(), std::strerror(errno));
        return;
    }
    metalsim_wait_until_idle();
    std::fputs("{\n", file);
    for (int index = 0; index < METALSIM_COUNTER_COUNT; ++index) {
        const uint64_t value = metalsim_counter(static_cast<MetalsimCounter>(index));
        std::fprintf(file, "  \"%s\": %" PRIu64 ",\n", kCounterNames[index], value);
    }
    write_json_object(file, "messages_by_selector", metalsim_visit_messages);
    std::fputs(",\n", file);
    write_json_object(file, "live_objects_by_class", metalsim_visit_live_objects);
    std::fputs("\n}\n", file);
    std::fclose(file);
}

}  // namespace

void count(MetalsimCounter counter, uint64_t amount) {
    if (metalsim_is_counting) counter_values[counter].fetch_add(amount, std::memory_order_relaxed);
}

}  // namespace metalsim

uint64_t metalsim_counter(MetalsimCounter counter) {
    if (counter == METALSIM_COUNTER_MESSAGES) return metalsim::total_of(metalsim_visit_messages);
    if (counter == METALSIM_COUNTER_LIVE_OBJECTS) return metalsim::total_of(metalsim_visit_live_objects);
    return metalsim::counter_values[counter];
}

const char* metalsim_counter_name(MetalsimCounter counter) { return metalsim::kCounterNames[counter]; }

uint64_t metalsim_messages(const char* selector) { return sel_registerName(selector)->times_sent; }

void metalsim_visit_messages(MetalsimCountVisitor visitor, void* context) {
    std::vector<std::pair<uint64_t, const char*>> sent;
    for (SEL selector : metalsim::all_selectors()) {
        if (const uint64_t times = selector->times_sent) sent.emplace_back(times, selector->name);
    }
    std::ranges::sort(sent, [](const auto& first, const auto& second) {
        return first.first != second.first ? first.first > second.first : std::strcmp(first.second, second.second) < 0;
    });
    for (const auto& [times, name] : sent) visitor(context, name, times);
}

uint64_t metalsim_live_objects(const char* class_name) {
    uint64_t total = 0;
    for (Class cls : metalsim::all_classes()) {
        if (std::strcmp(cls->name, class_name) == 0) total += cls->live_objects;
    }
    return total;
}

void metalsim_visit_live_objects(MetalsimCountVisitor visitor, void* context) {
    for (Class cls : metalsim::all_classes()) {
        if (const int64_t live = cls->live_objects; live > 0) visitor(context, cls->name, live);
    }
}
