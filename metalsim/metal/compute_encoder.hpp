// MTLComputeCommandEncoder.
#pragma once

#include "metal/command_encoder.hpp"

namespace metalsim::metal {

class ComputePassDescriptor : public Object {
    METALSIM_OBJECT(ComputePassDescriptor);

    MTL::DispatchType dispatch_type = MTL::DispatchTypeSerial;
    Child<SampleAttachments<EncoderSamples>> samples;
};

Ref<CommandEncoder> new_compute_encoder(CommandBuffer& commands, ComputePassDescriptor* descriptor);
Ref<CommandEncoder> new_plain_compute_encoder(CommandBuffer& commands, MTL::DispatchType dispatch_type);
Ref<CommandEncoder> new_serial_compute_encoder(CommandBuffer& commands);

}  // namespace metalsim::metal
