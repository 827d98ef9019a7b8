#include "surface/frame_capture.hpp"

#include <Metal/MTLCaptureManager.hpp>

#include "device/device.hpp"
#include "metal/strings.hpp"
#include "util/log.hpp"

namespace ingot {

FrameCapture::FrameCapture(Device& device) : device_(device) { note_present(); }

void FrameCapture::note_present() {
    const uint32_t wanted = device_.settings().capture_frame;
    if (wanted == 0) return;
    const std::scoped_lock lock(mutex_);
    stop();
    if (++frame_ == wanted) start();
}

void FrameCapture::start() {
    MTL::CaptureManager* manager = MTL::CaptureManager::sharedCaptureManager();
    if (!manager->supportsDestination(MTL::CaptureDestinationGPUTraceDocument)) {
        return log(LogLevel::kWarn,
                   "cannot capture a frame: set MTL_CAPTURE_ENABLED=1, or MetalCaptureEnabled in the app's Info.plist");
    }
    const char* file = device_.settings().capture_file.c_str();
    const auto descriptor = make_metal<MTL::CaptureDescriptor>();
    descriptor->setCaptureObject(reinterpret_cast<NS::Object*>(device_.metal()));
    descriptor->setDestination(MTL::CaptureDestinationGPUTraceDocument);
    descriptor->setOutputURL(NS::URL::fileURLWithPath(make_string(file).get()));
    NS::Error* error = nullptr;
    is_capturing_ = manager->startCapture(descriptor.get(), &error);
    if (!is_capturing_) log(LogLevel::kWarn, "cannot capture a frame to %s: %s", file, reason_of(error));
}

void FrameCapture::stop() {
    if (!std::exchange(is_capturing_, false)) return;
    MTL::CaptureManager::sharedCaptureManager()->stopCapture();
    log(LogLevel::kInfo, "captured a frame to %s", device_.settings().capture_file.c_str());
}

}  // namespace ingot
