"""Work for wgpu: `wgpu_jobs.py compute|scene FILE` writes the result's bytes to the file."""

import math
import struct
import sys
from pathlib import Path
from typing import Any

import wgpu
from wgpu.backends.wgpu_native.extras import set_instance_extras

SIZE = 64

COMPUTE = """
@group(0) @binding(0) var<storage, read> numbers: array<u32>;
struct Results { histogram: array<atomic<u32>, 16>, sums: array<u32> }
@group(0) @binding(1) var<storage, read_write> results: Results;
var<workgroup> partial: array<u32, 64>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32,
        @builtin(workgroup_id) group: vec3u) {
    var steps = 0u;
    if id.x < arrayLength(&numbers) {
        for (var n = numbers[id.x]; n != 1; steps++) { n = select(3 * n + 1, n / 2, n % 2 == 0); }
        atomicAdd(&results.histogram[steps % 16], 1);
    }
    partial[lane] = steps;
    for (var span = 32u; span > 0; span /= 2) {
        workgroupBarrier();
        if lane < span { partial[lane] += partial[lane + span]; }
    }
    if lane == 0 { results.sums[group.x] = partial[0]; }
}
"""

SCENE = """
@group(0) @binding(0) var<uniform> turn: vec4f;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var filtering: sampler;
struct Corner { @builtin(position) position: vec4f, @location(0) uv: vec2f, @location(1) tint: vec3f }

@vertex fn place(@location(0) at: vec2f, @builtin(instance_index) instance: u32) -> Corner {
    let depth = at.x * turn.y * (f32(instance) * 2 - 1);
    let position = vec4f(at.x * turn.x + at.y * 0.3, at.y + f32(instance) * 0.3, depth * 0.5 + 0.7, depth * 0.5 + 1.5);
    return Corner(position, at * 0.75, vec3f(1, f32(instance), 1 - f32(instance) * 0.5));
}

@fragment fn shade(corner: Corner) -> @location(0) vec4f {
    return vec4f(textureSample(picture, filtering, corner.uv).rgb * corner.tint, 0.9);
}
"""


def bind(device: Any, pipeline: Any, *resources: Any) -> Any:
    entries = [{"binding": index, "resource": resource} for index, resource in enumerate(resources)]
    return device.create_bind_group(layout=pipeline.get_bind_group_layout(0), entries=entries)


def compute(device: Any) -> bytes:
    """Counts Collatz steps, with workgroup memory, atomics and an indirect dispatch."""
    numbers = device.create_buffer_with_data(data=struct.pack("1000I", *range(1, 1001)), usage="STORAGE")
    groups = device.create_buffer_with_data(data=struct.pack("3I", 16, 1, 1), usage="INDIRECT")
    results = device.create_buffer(size=4 * 32, usage="STORAGE|COPY_SRC")
    pipeline = device.create_compute_pipeline(
        layout="auto", compute={"module": device.create_shader_module(code=COMPUTE)}
    )
    encoder = device.create_command_encoder()
    work = encoder.begin_compute_pass()
    work.set_pipeline(pipeline)
    work.set_bind_group(0, bind(device, pipeline, {"buffer": numbers}, {"buffer": results}))
    work.dispatch_workgroups_indirect(groups, 0)
    work.end()
    device.queue.submit([encoder.finish()])
    return bytes(device.queue.read_buffer(results))


def scene(device: Any) -> bytes:
    """Draws two textured squares through each other, with depth, blending and four samples."""
    extent, color_format = (SIZE, SIZE, 1), "rgba8unorm-srgb"
    picture = device.create_texture(size=(8, 8, 1), format=color_format, usage="TEXTURE_BINDING|COPY_DST")
    texels = bytes(value for y in range(8) for x in range(8) for value in (x * 36, y * 36, (x + y) % 2 * 255, 255))
    device.queue.write_texture({"texture": picture}, texels, {"bytes_per_row": 32}, picture.size)
    sampler = device.create_sampler(
        mag_filter="linear", min_filter="linear", address_mode_u="repeat", address_mode_v="mirror-repeat"
    )
    turn = device.create_buffer_with_data(data=struct.pack("4f", math.cos(0.6), math.sin(0.6), 0, 0), usage="UNIFORM")
    corners = device.create_buffer_with_data(data=struct.pack("8f", -1, -1, 1, -1, -1, 1, 1, 1), usage="VERTEX")
    indices = device.create_buffer_with_data(data=struct.pack("6H", 0, 1, 2, 2, 1, 3), usage="INDEX")
    samples, depth = (
        device.create_texture(size=extent, format=name, sample_count=4, usage="RENDER_ATTACHMENT").create_view()
        for name in (color_format, "depth24plus")
    )
    target = device.create_texture(size=extent, format=color_format, usage="RENDER_ATTACHMENT|COPY_SRC")

    module = device.create_shader_module(code=SCENE)
    attribute = {"format": "float32x2", "offset": 0, "shader_location": 0}
    blend = {"color": {"src_factor": "src-alpha", "dst_factor": "one-minus-src-alpha"}, "alpha": {}}
    pipeline = device.create_render_pipeline(
        layout="auto",
        vertex={"module": module, "buffers": [{"array_stride": 8, "attributes": [attribute]}]},
        depth_stencil={"format": "depth24plus", "depth_write_enabled": True, "depth_compare": "less"},
        multisample={"count": 4},
        fragment={"module": module, "targets": [{"format": color_format, "blend": blend}]},
    )
    encoder = device.create_command_encoder()
    color = {"view": samples, "resolve_target": target.create_view(), "clear_value": (0.1, 0.2, 0.3, 1)}
    work = encoder.begin_render_pass(
        color_attachments=[{**color, "load_op": "clear", "store_op": "discard"}],
        depth_stencil_attachment={
            "view": depth,
            "depth_clear_value": 1,
            "depth_load_op": "clear",
            "depth_store_op": "discard",
        },
    )
    work.set_pipeline(pipeline)
    work.set_bind_group(0, bind(device, pipeline, {"buffer": turn}, picture.create_view(), sampler))
    work.set_vertex_buffer(0, corners)
    work.set_index_buffer(indices, "uint16")
    work.draw_indexed(6, 2)
    work.end()
    device.queue.submit([encoder.finish()])
    return bytes(device.queue.read_texture({"texture": target}, {"bytes_per_row": SIZE * 4}, extent))


if __name__ == "__main__":
    # Unless it is asked to, wgpu lists no driver whose conformance version is 0.
    set_instance_extras(backends=["Vulkan"], flags=["AllowUnderlyingNoncompliantAdapter"])
    (adapter,) = wgpu.gpu.enumerate_adapters_sync()
    job = {"compute": compute, "scene": scene}[sys.argv[1]]
    Path(sys.argv[2]).write_bytes(job(adapter.request_device_sync()))
