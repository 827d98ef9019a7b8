// Names of metal-cpp's classes, so that headers need not include it.
#pragma once

namespace NS {
class Error;
class Object;
class String;
}  // namespace NS

namespace MTL {
class Allocation;
class BlitCommandEncoder;
class BlitPassDescriptor;
class Buffer;
class CommandBuffer;
class CommandEncoder;
class CommandQueue;
class ComputeCommandEncoder;
class ComputePipelineState;
class DepthStencilState;
class Device;
class Fence;
class Function;
class Heap;
class Library;
class RenderCommandEncoder;
class RenderPassDescriptor;
class RenderPipelineDescriptor;
class RenderPipelineState;
class ResidencySet;
class Resource;
class SamplerState;
class SharedEvent;
class SharedEventListener;
class Texture;
enum PixelFormat : unsigned long;
}  // namespace MTL
