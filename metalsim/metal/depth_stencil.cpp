#include "metal/depth_stencil.hpp"

#include "metal/gpu_model.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

raster::CompareFunction checked_compare(uint64_t value) {
    return to_raster(value, raster::CompareFunction::Always, "compare function");
}

raster::StencilState checked_stencil(const StencilDescriptor& face) {
    const auto operation = [](uint64_t value) {
        return to_raster(value, raster::StencilOperation::DecrementWrap, "stencil operation");
    };
    return {checked_compare(face.compare),
            operation(face.stencil_failure),
            operation(face.depth_failure),
            operation(face.pass),
            face.read_mask,
            face.write_mask};
}

bool face_uses_stencil(const raster::StencilState& face) {
    using enum raster::StencilOperation;
    return face.compare != raster::CompareFunction::Always || face.stencil_failure != Keep ||
           face.depth_failure != Keep || face.pass != Keep;
}

}  // namespace

METALSIM_CLASS(StencilDescriptor, Object, "MTLStencilDescriptor") {
    cls.property<&StencilDescriptor::compare>("stencilCompareFunction");
    cls.property<&StencilDescriptor::stencil_failure>("stencilFailureOperation");
    cls.property<&StencilDescriptor::depth_failure>("depthFailureOperation");
    cls.property<&StencilDescriptor::pass>("depthStencilPassOperation");
    cls.property<&StencilDescriptor::read_mask>("readMask");
    cls.property<&StencilDescriptor::write_mask>("writeMask");
    cls.copyable();
}

METALSIM_CLASS(DepthStencilDescriptor, Object, "MTLDepthStencilDescriptor") {
    cls.property<&DepthStencilDescriptor::label>("label");
    cls.property<&DepthStencilDescriptor::compare>("depthCompareFunction");
    cls.property<&DepthStencilDescriptor::writes>("isDepthWriteEnabled");
    add_child<&DepthStencilDescriptor::front>(cls, "frontFaceStencil", "setFrontFaceStencil:");
    add_child<&DepthStencilDescriptor::back>(cls, "backFaceStencil", "setBackFaceStencil:");
    cls.copyable();
}

METALSIM_PROTOCOL(DepthStencilState, DeviceChild, "MTLDepthStencilState") {}

DepthStencilState::DepthStencilState(Device* owner, const DepthStencilDescriptor& descriptor)
    : DeviceChild(owner, descriptor.label.get()),
      state{checked_compare(descriptor.compare), descriptor.writes, checked_stencil(*descriptor.front),
            checked_stencil(*descriptor.back)} {}

bool uses_depth(const raster::DepthStencilState& state) {
    return state.depth_write || state.depth_compare != raster::CompareFunction::Always;
}

bool uses_stencil(const raster::DepthStencilState& state) {
    return face_uses_stencil(state.front) || face_uses_stencil(state.back);
}

Ref<DepthStencilState> new_depth_stencil_state(Device& device, DepthStencilDescriptor* descriptor) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    return take_fault(METALSIM_FAULT_OBJECT) ? nullptr : make<DepthStencilState>(&device, *descriptor);
}

}  // namespace metalsim::metal
