// MTLBlitCommandEncoder.
#pragma once

#include "metal/command_encoder.hpp"

namespace metalsim::metal {

class BlitPassDescriptor : public Object {
    METALSIM_OBJECT(BlitPassDescriptor);

    Child<SampleAttachments<EncoderSamples>> samples;
};

Ref<CommandEncoder> new_blit_encoder(CommandBuffer& commands, BlitPassDescriptor* descriptor);
Ref<CommandEncoder> new_plain_blit_encoder(CommandBuffer& commands);

}  // namespace metalsim::metal
