#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "geometry/job.glsl"
#include "geometry/capture.glsl"
#include "geometry/outputs.glsl"

// Copies one vertex of each stream to the transform feedback buffers.

layout(push_constant, scalar) uniform Parameters { Job job; };

void main() {
    const uint vertex = gl_GlobalInvocationID.x;
    const uint primitive = vertex / job.outputs.corners;
    CaptureLayout captured = CaptureLayout(job.capture_layout);
    for (uint stream = 0; stream < kStreamCount; ++stream) {
        if (primitive >= job.captured_counts[stream]) continue;
        Words record = Words(record_at(job.outputs, output_primitive(job, stream, primitive)[vertex % job.outputs.corners]));
        for (uint word = 0; word < job.outputs.stride / 4; ++word) {
            const uint place = uint(captured.places[word]);
            const uint i = place >> kPlaceBits & (kCaptureBuffers - 1);
            if ((place & kCaptured) == 0 || !is_fed_by(job, i, stream)) continue;
            const uint64_t start = Capture(job.capture).buffers[i] + (job.capture_offsets[i] + vertex * captured.strides[i]);
            Words(start).at[place & (1u << kPlaceBits) - 1] = record.at[word];
        }
    }
}
