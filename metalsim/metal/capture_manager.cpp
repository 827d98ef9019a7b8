// MTLCaptureManager, as it is in a process that no debugger has prepared: no capture can start.
#include <Metal/MTLCaptureManager.hpp>

#include "foundation/error.hpp"
#include "objc/class_builder.hpp"

namespace metalsim::metal {
namespace {

class FileUrl : public Object {
    METALSIM_OBJECT(FileUrl);

    Ref<String> path;
};

FileUrl* init_file_url(FileUrl& self, String* path) {
    RULE("GEN-1", path, "the path is nil");
    self.path = path;
    return &self;
}

Ref<FileUrl> file_url(String* path) { return init_file_url(*make<FileUrl>(), path); }
const char* file_url_text(FileUrl& self) { return self.path->c_str(); }

METALSIM_CLASS(FileUrl, Object, "NSURL") {
    cls.class_method<&file_url>("fileURLWithPath:");
    cls.method<&init_file_url>("initFileURLWithPath:");
    cls.method<&file_url_text>("fileSystemRepresentation");
}

class CaptureDescriptor : public Object {
    METALSIM_OBJECT(CaptureDescriptor);

    Ref<Object> subject;
    MTL::CaptureDestination destination = MTL::CaptureDestinationDeveloperTools;
    Ref<FileUrl> output;
};

METALSIM_CLASS(CaptureDescriptor, Object, "MTLCaptureDescriptor") {
    cls.property<&CaptureDescriptor::subject>("captureObject");
    cls.property<&CaptureDescriptor::destination>("destination");
    cls.property<&CaptureDescriptor::output>("outputURL");
    cls.copyable();
}

class CaptureManager : public Object {
    METALSIM_OBJECT(CaptureManager);
};

CaptureManager* shared_capture_manager() {
    static auto* const manager = make_permanent<CaptureManager>();
    return manager;
}

bool cannot_capture() { return false; }
void stop_no_capture() {}

bool start_capture(CaptureDescriptor* descriptor, Error** error) {
    RULE("GEN-1", descriptor && descriptor->subject, "the descriptor or its capture object is nil");
    report_error(error, "MTLCaptureErrorDomain", MTL::CaptureErrorNotSupported, "metalsim cannot capture");
    return false;
}

METALSIM_CLASS(CaptureManager, Object, "MTLCaptureManager") {
    cls.class_method<&shared_capture_manager>("sharedCaptureManager");
    cls.method<&cannot_capture>("supportsDestination:");
    cls.method<&cannot_capture>("isCapturing");
    cls.method<&start_capture>("startCaptureWithDescriptor:error:");
    cls.method<&stop_no_capture>("stopCapture");
}

}  // namespace
}  // namespace metalsim::metal
