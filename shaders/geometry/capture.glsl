// CaptureState in command/recording_state.hpp, and CaptureLayout in shader/geometry_job.hpp.
const uint kCaptureBuffers = 4;

layout(buffer_reference, scalar, buffer_reference_align = 8) buffer Capture {
    uint64_t buffers[kCaptureBuffers];
    uint sizes[kCaptureBuffers];
    uint offsets[kCaptureBuffers];
};

layout(buffer_reference, scalar, buffer_reference_align = 4) readonly buffer CaptureLayout {
    uint strides[kCaptureBuffers];
    uint streams[kCaptureBuffers];
    uint16_t places[];
};

const uint kCaptured = 0x8000;
const uint kPlaceBits = 12;

bool is_fed_by(Job job, uint buffer_index, uint stream) {
    CaptureLayout captured = CaptureLayout(job.capture_layout);
    return captured.strides[buffer_index] != 0 && captured.streams[buffer_index] == stream &&
           Capture(job.capture).buffers[buffer_index] != 0;
}
