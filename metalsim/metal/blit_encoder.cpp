#include "metal/blit_encoder.hpp"

#include <Metal/MTLBlitCommandEncoder.hpp>
#include <cstring>

#include "metal/buffer.hpp"
#include "metal/gpu_model.hpp"
#include "metal/texture_region.hpp"
#include "objc/counters.hpp"

namespace metalsim::metal {
namespace {

// The buffer's side of a copy to or from a texture.
struct LinearRegion {
    uint8_t* bytes;
    raster::Pitches pitches;
    raster::Aspect aspect;
    uint64_t payload_bytes;
};

raster::Aspect checked_aspect(const raster::FormatInfo& format, MTL::BlitOption options) {
    const bool depth = options == MTL::BlitOptionDepthFromDepthStencil;
    const bool stencil = options == MTL::BlitOptionStencilFromDepthStencil;
    const bool suits = format.format_class == raster::FormatClass::DepthStencil  ? depth || stencil
                       : format.format_class == raster::FormatClass::StencilView ? stencil
                                                                                 : options == MTL::BlitOptionNone;
    RULE("BLIT-7", suits, "options 0x%lx do not suit %s: only a combined format takes one, for depth or for stencil",
         options, format.name);
    return depth ? raster::Aspect::Depth : stencil ? raster::Aspect::Stencil : raster::Aspect::All;
}

LinearRegion checked_linear_region(const Buffer& buffer, uint64_t offset, raster::Pitches pitches,
                                   const TextureRegion& region, MTL::BlitOption options) {
    const Texture& texture = *region.texture;
    RULE("BLIT-10", !texture.shape().is_multisample, "a multisample texture cannot be copied to or from a buffer");
    const raster::Aspect aspect = checked_aspect(texture.format(), options);
    const LinearSize size = region.linear_size(aspect);
    const auto [row_bytes, image_bytes] = pitches;
    RULE("BLIT-3",
         offset % size.block_bytes == 0 && row_bytes % size.block_bytes == 0 && image_bytes % size.block_bytes == 0,
         "offset %lu and pitches %zu and %zu must be multiples of %lu", offset, row_bytes, image_bytes,
         size.block_bytes);
    const uint64_t max_row_bytes = size.block_bytes * texture.shape().max_size;
    RULE("BLIT-4", row_bytes >= size.row_bytes && row_bytes <= max_row_bytes, "bytesPerRow %zu is not from %lu to %lu",
         row_bytes, size.row_bytes, max_row_bytes);
    RULE("BLIT-4", size.images > 1 || image_bytes == 0, "bytesPerImage is %zu, and must be 0 for a depth of 1",
         image_bytes);
    RULE("BLIT-4", size.images == 1 || (image_bytes >= row_bytes * size.rows && image_bytes <= buffer.length),
         "bytesPerImage %zu does not hold %lu rows of %zu bytes inside the buffer", image_bytes, size.rows, row_bytes);
    const uint64_t span = (size.images - 1) * image_bytes + (size.rows - 1) * row_bytes + size.row_bytes;
    RULE("BLIT-5", fits(offset, span, buffer.length), "%lu bytes at offset %lu are outside the buffer's %lu", span,
         offset, buffer.length);
    return {buffer.bytes() + offset, pitches, aspect, size.payload_bytes()};
}

bool regions_overlap(const TextureRegion& first, const TextureRegion& second) {
    const auto slice_start = [](const TextureRegion& region) {
        return region.texture->image.level(region.location.level).block(0, 0, region.location.slice);
    };
    const raster::Origin& one = first.location.origin;
    const raster::Origin& other = second.location.origin;
    return slice_start(first) == slice_start(second) && overlaps(one.x, other.x, first.extent.width) &&
           overlaps(one.y, other.y, first.extent.height) && overlaps(one.z, other.z, first.extent.depth);
}

class BlitEncoder : public CommandEncoder {
    METALSIM_OBJECT(BlitEncoder);

    BlitEncoder(CommandBuffer& owner, const BlitPassDescriptor& descriptor) : CommandEncoder(owner) {
        count(METALSIM_COUNTER_BLIT_PASSES);
        for (size_t index = 0; index < SampleAttachments<EncoderSamples>::size(); ++index) {
            const EncoderSamples& samples = (*descriptor.samples)[index];
            RULE("CNT-3",
                 !samples.buffer || samples.start == MTL::CounterDontSample || samples.end != MTL::CounterDontSample,
                 "a blit pass that samples at its start must sample at its end");
            take_samples(*task_, samples.buffer.get(), samples.start, samples.end);
        }
    }

private:
    Buffer& operand(Buffer* buffer) {
        RULE("GEN-1", buffer, "the buffer is nil");
        commands->use(*buffer);
        return *buffer;
    }

    Texture& operand(Texture* texture) {
        RULE("GEN-1", texture, "the texture is nil");
        RULE("STO-5", !texture->is_memoryless(), "memoryless texture \"%s\" cannot be blitted", texture->debug_label());
        RULE("WSI-5", !texture->is_framebuffer_only, "a framebuffer-only texture cannot be blitted");
        commands->use(*texture);
        return *texture;
    }

    // Only tracked resources order the commands (ORD-7).
    void add(const Allocation* source, const Allocation& destination, uint64_t copied_bytes,
             std::function<void()> command) {
        count(METALSIM_COUNTER_BLIT_BYTES, copied_bytes);
        TrackedAccesses accesses;
        if (source) accesses.add(*source, false);
        accesses.add(destination, true);
        if (group_accesses_.conflicts_with(accesses)) {
            groups_.start_group();
            group_accesses_ = {};
        }
        group_accesses_.add(accesses);
        task_->accesses.add(accesses);
        groups_.add(std::move(command));
    }

    void copy_buffer(Buffer* source, uint64_t source_offset, Buffer* destination, uint64_t destination_offset,
                     uint64_t size) {
        const uint8_t* from = operand(source).bytes() + source_offset;
        uint8_t* to = operand(destination).bytes() + destination_offset;
        RULE("BLIT-10", size > 0, "the size is 0");
        RULE("BLIT-1", gpu().is_ios || (source_offset | destination_offset | size) % 4 == 0,
             "on macOS offsets %lu and %lu and size %lu must be multiples of 4", source_offset, destination_offset,
             size);
        RULE("BLIT-5", fits(source_offset, size, source->length) && fits(destination_offset, size, destination->length),
             "%lu bytes from offset %lu of %lu to offset %lu of %lu leave a buffer", size, source_offset,
             source->length, destination_offset, destination->length);
        RULE("BLIT-8", source != destination || !overlaps(source_offset, destination_offset, size),
             "the ranges overlap");
        add(source, *destination, size, [=] { std::memmove(to, from, size); });
    }

    void fill_buffer(Buffer* buffer, NS::Range range, uint8_t value) {
        uint8_t* bytes = operand(buffer).bytes() + range.location;
        RULE("BLIT-2", range.length > 0 && fits(range.location, range.length, buffer->length),
             "%lu bytes at offset %lu are none, or outside the buffer's %lu", +range.length, +range.location,
             buffer->length);
        RULE("BLIT-2", gpu().is_ios || (range.location | range.length) % 4 == 0,
             "on macOS offset %lu and length %lu must be multiples of 4", +range.location, +range.length);
        add(nullptr, *buffer, 0, [=] { std::memset(bytes, value, range.length); });
    }

    TextureRegion region_of(Texture* texture, uint64_t slice, uint64_t level, MTL::Origin origin, MTL::Size size,
                            bool may_pass_edge) {
        RULE("BLIT-10", size.width > 0 && size.height > 0 && size.depth > 0, "the size is 0");
        return checked_region(operand(texture), level, slice, origin, size, {"BLIT-5", "BLIT-6", may_pass_edge});
    }

    void upload(Buffer* source, uint64_t offset, uint64_t row_bytes, uint64_t image_bytes, MTL::Size size,
                Texture* destination, uint64_t slice, uint64_t level, MTL::Origin origin, MTL::BlitOption options) {
        const TextureRegion to = region_of(destination, slice, level, origin, size, false);
        const LinearRegion from = checked_linear_region(operand(source), offset, {row_bytes, image_bytes}, to, options);
        add(source, *destination, from.payload_bytes, [=] {
            raster::copy_from_linear(destination->image, to.location, to.extent, from.bytes, from.pitches, from.aspect);
        });
    }

    void plain_upload(Buffer* source, uint64_t offset, uint64_t row_bytes, uint64_t image_bytes, MTL::Size size,
                      Texture* destination, uint64_t slice, uint64_t level, MTL::Origin origin) {
        upload(source, offset, row_bytes, image_bytes, size, destination, slice, level, origin, MTL::BlitOptionNone);
    }

    void download(Texture* source, uint64_t slice, uint64_t level, MTL::Origin origin, MTL::Size size,
                  Buffer* destination, uint64_t offset, uint64_t row_bytes, uint64_t image_bytes,
                  MTL::BlitOption options) {
        const TextureRegion from = region_of(source, slice, level, origin, size, false);
        const LinearRegion to =
            checked_linear_region(operand(destination), offset, {row_bytes, image_bytes}, from, options);
        add(source, *destination, to.payload_bytes, [=] {
            raster::copy_to_linear(source->image, from.location, from.extent, to.bytes, to.pitches, to.aspect);
        });
    }

    void plain_download(Texture* source, uint64_t slice, uint64_t level, MTL::Origin origin, MTL::Size size,
                        Buffer* destination, uint64_t offset, uint64_t row_bytes, uint64_t image_bytes) {
        download(source, slice, level, origin, size, destination, offset, row_bytes, image_bytes, MTL::BlitOptionNone);
    }

    void copy_texture(Texture* source, uint64_t source_slice, uint64_t source_level, MTL::Origin source_origin,
                      MTL::Size size, Texture* destination, uint64_t slice, uint64_t level, MTL::Origin origin) {
        const TextureRegion from = region_of(source, source_slice, source_level, source_origin, size, true);
        const TextureRegion to = region_of(destination, slice, level, origin, size, true);
        RULE("BLIT-8",
             &source->format() == &destination->format() &&
                 source->description().samples == destination->description().samples,
             "%s with %u samples cannot be copied to %s with %u", source->format().name, source->description().samples,
             destination->format().name, destination->description().samples);
        RULE("BLIT-8", !regions_overlap(from, to), "the regions overlap");
        add(source, *destination, from.linear_size(raster::Aspect::All).payload_bytes() * source->description().samples,
            [=] { raster::copy_image(source->image, from.location, destination->image, to.location, from.extent); });
    }

    void copy_levels(Texture* source, uint64_t source_slice, uint64_t source_level, Texture* destination,
                     uint64_t destination_slice, uint64_t destination_level, uint64_t slices, uint64_t levels) {
        RULE("BLIT-10", slices > 0 && levels > 0, "the count of slices or levels is 0");
        RULE("BLIT-5",
             fits(source_level, levels, operand(source).description().levels) &&
                 fits(destination_level, levels, operand(destination).description().levels),
             "a texture lacks some of the levels");
        for (uint64_t level = 0; level < levels; ++level) {
            const raster::Extent size = source->image.extent(source_level + level);
            const raster::Extent room = destination->image.extent(destination_level + level);
            RULE("BLIT-8", size.width == room.width && size.height == room.height && size.depth == room.depth,
                 "the levels differ in size");
            for (uint64_t slice = 0; slice < slices; ++slice) {
                copy_texture(source, source_slice + slice, source_level + level, {0, 0, 0},
                             {size.width, size.height, size.depth}, destination, destination_slice + slice,
                             destination_level + level, {0, 0, 0});
            }
        }
    }

    void copy_all(Texture* source, Texture* destination) {
        const raster::ImageDescription& from = operand(source).description();
        const raster::ImageDescription& to = operand(destination).description();
        copy_levels(source, 0, 0, destination, 0, 0, std::min(from.slices, to.slices),
                    std::min(from.levels, to.levels));
    }

    void generate_mipmaps(Texture* texture) {
        const raster::FormatInfo& format = operand(texture).format();
        RULE("BLIT-9",
             texture->description().levels > 1 && can(format, raster::kFilter) && can(format, raster::kColorTarget),
             "the texture needs several levels, and a format that can be filtered and drawn to (%s)", format.rule);
        add(nullptr, *texture, 0, [=] { raster::generate_mipmaps(texture->image); });
    }

    // An Apple GPU keeps one copy of a managed resource, so there is nothing to bring back.
    void synchronize(Resource* resource) {
        RULE("STO-4", resource && resource->backing.modes.storage == MTL::StorageModeManaged,
             "the resource is not managed");
        commands->use(*resource);
        add(nullptr, *resource, 0, [] {});
    }

    void synchronize_slice(Texture* texture, uint64_t /*slice*/, uint64_t /*level*/) { synchronize(texture); }

    void resolve_counters(SampleBuffer* samples, NS::Range range, Buffer* destination, uint64_t offset) {
        RULE("GEN-1", samples, "the sample buffer is nil");
        commands->use(*samples);
        const uint64_t* from = samples->samples(range);
        const uint64_t size = range.length * sizeof(uint64_t);
        uint8_t* to = operand(destination).bytes() + offset;
        RULE("CNT-2", offset % 4 == 0 && fits(offset, size, destination->length),
             "offset %lu is not a multiple of 4, or leaves no room for %lu bytes", offset, size);
        add(samples, *destination, 0, [=] { std::memcpy(to, from, size); });
    }

    void wait(Fence* fence) { wait_for_fence(*task_, fence); }
    void update(Fence* fence) { update_fence(*task_, fence); }

    void end_encoding() {
        end();
        if (groups_.empty()) return;
        add_task(std::move(task_), "blit pass", [groups = std::move(groups_)] {
            return groups.run([](const std::function<void()>& command) {
                command();
                return msl::Outcome();
            });
        });
    }

    std::shared_ptr<Task> task_ = std::make_shared<Task>();
    CommandGroups<std::function<void()>> groups_;
    TrackedAccesses group_accesses_;
};

METALSIM_PROTOCOL(BlitEncoder, CommandEncoder, "MTLBlitCommandEncoder") {
    const std::string upload =
        "copyFromBuffer:sourceOffset:sourceBytesPerRow:sourceBytesPerImage:sourceSize:"
        "toTexture:destinationSlice:destinationLevel:destinationOrigin:";
    const std::string from_region = "copyFromTexture:sourceSlice:sourceLevel:sourceOrigin:sourceSize:";
    const std::string download =
        from_region + "toBuffer:destinationOffset:destinationBytesPerRow:destinationBytesPerImage:";
    cls.method<&BlitEncoder::plain_upload>(upload.c_str());
    cls.method<&BlitEncoder::upload>((upload + "options:").c_str());
    cls.method<&BlitEncoder::plain_download>(download.c_str());
    cls.method<&BlitEncoder::download>((download + "options:").c_str());
    cls.method<&BlitEncoder::copy_texture>(
        (from_region + "toTexture:destinationSlice:destinationLevel:destinationOrigin:").c_str());
    cls.method<&BlitEncoder::copy_levels>(
        "copyFromTexture:sourceSlice:sourceLevel:toTexture:destinationSlice:destinationLevel:sliceCount:levelCount:");
    cls.method<&BlitEncoder::copy_all>("copyFromTexture:toTexture:");
    cls.method<&BlitEncoder::copy_buffer>("copyFromBuffer:sourceOffset:toBuffer:destinationOffset:size:");
    cls.method<&BlitEncoder::fill_buffer>("fillBuffer:range:value:");
    cls.method<&BlitEncoder::generate_mipmaps>("generateMipmapsForTexture:");
    cls.method<&BlitEncoder::resolve_counters>("resolveCounters:inRange:destinationBuffer:destinationOffset:");
    cls.method<&BlitEncoder::wait>("waitForFence:");
    cls.method<&BlitEncoder::update>("updateFence:");
    cls.method<&BlitEncoder::end_encoding>("endEncoding");
    if (gpu().is_ios) return;
    cls.method<&BlitEncoder::synchronize>("synchronizeResource:");
    cls.method<&BlitEncoder::synchronize_slice>("synchronizeTexture:slice:level:");
}

}  // namespace

METALSIM_CLASS(BlitPassDescriptor, Object, "MTLBlitPassDescriptor") {
    cls.class_method<&make_descriptor<BlitPassDescriptor>>("blitPassDescriptor");
    add_child<&BlitPassDescriptor::samples>(cls, "sampleBufferAttachments");
    cls.copyable();
}

Ref<CommandEncoder> new_blit_encoder(CommandBuffer& commands, BlitPassDescriptor* descriptor) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    return make<BlitEncoder>(commands, *descriptor);
}

Ref<CommandEncoder> new_plain_blit_encoder(CommandBuffer& commands) {
    return make<BlitEncoder>(commands, BlitPassDescriptor());
}

}  // namespace metalsim::metal
