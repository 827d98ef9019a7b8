// MTLCaptureManager. It captures only with MTL_CAPTURE_ENABLED=1, and its trace is a list of what the counters gained.
#include <metalsim/metalsim.h>

#include <Metal/MTLCaptureManager.hpp>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <mutex>

#include "foundation/error.hpp"
#include "foundation/url.hpp"
#include "objc/class_builder.hpp"

namespace metalsim::metal {
namespace {

class CaptureDescriptor : public Object {
    METALSIM_OBJECT(CaptureDescriptor);

    Ref<Object> object;
    MTL::CaptureDestination destination = MTL::CaptureDestinationDeveloperTools;
    Ref<Url> output;
};

METALSIM_CLASS(CaptureDescriptor, Object, "MTLCaptureDescriptor") {
    cls.property<&CaptureDescriptor::object>("captureObject");
    cls.property<&CaptureDescriptor::destination>("destination");
    cls.property<&CaptureDescriptor::output>("outputURL");
    cls.copyable();
}

class CaptureManager : public Object {
    METALSIM_OBJECT(CaptureManager);

private:
    static CaptureManager* shared() {
        static auto* const manager = make_permanent<CaptureManager>();
        return manager;
    }

    static bool supports(MTL::CaptureDestination destination) {
        const char* enabled = std::getenv("MTL_CAPTURE_ENABLED");
        return destination == MTL::CaptureDestinationGPUTraceDocument && enabled && std::string_view(enabled) == "1";
    }

    bool is_capturing() {
        const std::lock_guard lock(mutex_);
        return file_ != nullptr;
    }

    bool start(CaptureDescriptor* descriptor, Error** error) {
        RULE("GEN-1", descriptor, "the descriptor is nil");
        const auto refuse = [error](MTL::CaptureError code, const char* text) {
            report_error(error, "MTLCaptureErrorDomain", code, text);
            return false;
        };
        const std::lock_guard lock(mutex_);
        if (!supports(descriptor->destination))
            return refuse(MTL::CaptureErrorNotSupported, "Capturing is not enabled.");
        if (file_) return refuse(MTL::CaptureErrorAlreadyCapturing, "A capture is already running.");
        if (!descriptor->object || !descriptor->output || !descriptor->output->path->view().ends_with(".gputrace")) {
            return refuse(MTL::CaptureErrorInvalidDescriptor,
                          "A capture needs an object, and a URL that ends in .gputrace.");
        }
        file_ = std::fopen(descriptor->output->path->c_str(), "wx");
        if (!file_) return refuse(MTL::CaptureErrorInvalidDescriptor, "The file exists or cannot be written.");
        for (size_t i = 0; i < at_start_.size(); ++i) at_start_[i] = metalsim_counter(static_cast<MetalsimCounter>(i));
        return true;
    }

    void stop() {
        const std::lock_guard lock(mutex_);
        if (!file_) return;
        for (size_t i = 0; i < at_start_.size(); ++i) {
            const auto counter = static_cast<MetalsimCounter>(i);
            const auto gain = static_cast<int64_t>(metalsim_counter(counter) - at_start_[i]);
            std::fprintf(file_, "%s %" PRId64 "\n", metalsim_counter_name(counter), gain);
        }
        std::fclose(std::exchange(file_, nullptr));
    }

    std::mutex mutex_;
    FILE* file_ = nullptr;
    std::array<uint64_t, METALSIM_COUNTER_COUNT> at_start_{};
};

METALSIM_CLASS(CaptureManager, Object, "MTLCaptureManager") {
    cls.class_method<&CaptureManager::shared>("sharedCaptureManager");
    cls.method<&CaptureManager::supports>("supportsDestination:");
    cls.method<&CaptureManager::is_capturing>("isCapturing");
    cls.method<&CaptureManager::start>("startCaptureWithDescriptor:error:");
    cls.method<&CaptureManager::stop>("stopCapture");
}

}  // namespace
}  // namespace metalsim::metal
