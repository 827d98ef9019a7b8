#include "metal/render_targets.hpp"

#include <algorithm>

#include "metal/gpu_model.hpp"
#include "objc/counters.hpp"

namespace metalsim::metal {
namespace {

bool stores(MTL::StoreAction action) {
    return action == MTL::StoreActionStore || action == MTL::StoreActionStoreAndMultisampleResolve;
}

bool resolves(MTL::StoreAction action) {
    return action == MTL::StoreActionMultisampleResolve || action == MTL::StoreActionStoreAndMultisampleResolve;
}

}  // namespace

RenderTargets::RenderTargets(const RenderPassDescriptor& descriptor, CommandBuffer& commands,
                             TrackedAccesses& accesses) {
    RULE("PASS-10", descriptor.layers <= kMaxTextureSlices, "%lu layers are too many", descriptor.layers);
    pass_.layers = descriptor.layers;
    const auto add = [&](size_t index, const AttachmentDescriptor& attachment, const std::array<double, 4>& clear) {
        if (!attachment.texture) return;
        for (Texture* texture : {attachment.texture.get(), attachment.resolve_texture.get()}) {
            if (!texture) continue;
            commands.use(*texture);
            accesses.add(*texture, true);
        }
        add_attachment(index, attachment, clear);
    };
    for (size_t index = 0; index < raster::kMaxColorAttachments; ++index) {
        const ColorAttachmentDescriptor& color = (*descriptor.colors)[index];
        add(index, color, {color.clear.red, color.clear.green, color.clear.blue, color.clear.alpha});
    }
    add(TargetFormats::kDepth, *descriptor.depth, {descriptor.depth->clear});
    add(TargetFormats::kStencil, *descriptor.stencil, {static_cast<double>(descriptor.stencil->clear)});
    pass_.depth_filter = to_raster(descriptor.depth->filter, raster::DepthResolveFilter::Max, "resolve filter");
    pass_.stencil_filter =
        to_raster(descriptor.stencil->filter, raster::StencilResolveFilter::DepthResolvedSample, "resolve filter");

    set_size(descriptor);
    formats_.check();
    const Texture* depth = slots_[TargetFormats::kDepth].texture;
    const Texture* stencil = slots_[TargetFormats::kStencil].texture;
    RULE("PASS-11", !depth || !stencil || !depth->format().has_stencil() || depth == stencil,
         "depth and stencil of a combined format must be one texture");
    set_sample_positions(descriptor.sample_positions);
}

raster::Attachment& RenderTargets::attachment(size_t index) {
    if (index < TargetFormats::kDepth) return pass_.colors[index];
    return index == TargetFormats::kDepth ? pass_.depth : pass_.stencil;
}

raster::AttachmentTarget RenderTargets::checked_target(size_t index, const Texture& texture, uint64_t level,
                                                       uint64_t slice, uint64_t plane) {
    const auto name = [&] {
        return "texture \"" + std::string(texture.debug_label()) + "\" of " + TargetFormats::name(index);
    };
    const raster::ImageDescription& image = texture.description();
    RULE("PASS-1", texture.allows(MTL::TextureUsageRenderTarget), "%s lacks RenderTarget usage", name().c_str());
    RULE("TEX-5", texture.shape().dimensions > 1, "%s is %s", name().c_str(), texture.shape().name);
    RULE("TEX-12", !texture.image.is_swizzled(), "%s is swizzled", name().c_str());
    RULE("PASS-1", level < image.levels && slice < image.slices && plane < texture.image.extent(level).depth,
         "%s has no level %lu, slice %lu and plane %lu", name().c_str(), level, slice, plane);
    const bool is_3d = texture.shape().dimensions == 3;
    const uint64_t layers = is_3d ? texture.image.extent(level).depth - plane : image.slices - slice;
    RULE("PASS-10", layers >= pass_.layers, "%s has %lu layers, and the pass %u", name().c_str(), layers, pass_.layers);
    return {&texture.image, static_cast<uint32_t>(level), static_cast<uint32_t>(slice), static_cast<uint32_t>(plane)};
}

void RenderTargets::add_attachment(size_t index, const AttachmentDescriptor& descriptor,
                                   const std::array<double, 4>& clear) {
    const Texture& texture = *descriptor.texture;
    const Texture* resolve = descriptor.resolve_texture.get();
    slots_[index] = {&texture, resolve, descriptor.load, descriptor.store, descriptor.store == MTL::StoreActionUnknown};
    formats_.formats[index] = &texture.format();

    raster::Attachment& result = attachment(index);
    result.target = checked_target(index, texture, descriptor.level, descriptor.slice, descriptor.depth_plane);
    result.load = to_raster(descriptor.load, raster::LoadAction::Clear, "load action");
    result.clear = clear;
    RULE("PASS-7", !texture.is_memoryless() || descriptor.load != MTL::LoadActionLoad, "%s is memoryless and is loaded",
         TargetFormats::name(index).c_str());
    if (descriptor.load == MTL::LoadActionLoad) count(METALSIM_COUNTER_ATTACHMENT_LOADS);

    if (!first_texture_) first_texture_ = &texture;
    RULE("PASS-1", texture.description().samples == first_texture_->description().samples,
         "the attachments differ in sample count");
    RULE("PASS-10", pass_.layers == 0 || texture.shape().dimensions == first_texture_->shape().dimensions,
         "a layered pass cannot mix 3D and 2D attachments");
    const auto take_in = [this](raster::Extent extent) {
        width_ = std::min<uint64_t>(width_, extent.width);
        height_ = std::min<uint64_t>(height_, extent.height);
    };
    take_in(texture.image.extent(descriptor.level));
    if (resolve) {
        result.resolve = checked_target(index, *resolve, descriptor.resolve_level, descriptor.resolve_slice,
                                        descriptor.resolve_depth_plane);
        RULE("PASS-11", !resolve->shape().is_multisample && &resolve->format() == &texture.format(),
             "the resolve texture of %s must be single-sample %s", TargetFormats::name(index).c_str(),
             texture.format().name);
        take_in(resolve->image.extent(descriptor.resolve_level));
    }
    if (descriptor.store != MTL::StoreActionUnknown) check_store_action(index);
}

void RenderTargets::check_store_action(size_t index) const {
    const Slot& slot = slots_[index];
    const auto name = [index] { return TargetFormats::name(index); };
    const raster::FormatInfo& format = slot.texture->format();
    RULE("PASS-6", slot.store != MTL::StoreActionUnknown, "the store action of %s is still Unknown", name().c_str());
    RULE("PASS-7", !slot.texture->is_memoryless() || !stores(slot.store), "%s is memoryless and is stored",
         name().c_str());
    if (!resolves(slot.store)) return;
    RULE("PASS-8", slot.resolve_texture && slot.texture->shape().is_multisample,
         "to be resolved, %s needs several samples and a resolve texture", name().c_str());
    RULE("PASS-8", can(format, raster::kResolve), "%s cannot be resolved (%s)", format.name, format.rule);
    RULE("PASS-7", !slot.resolve_texture->is_memoryless(), "the resolve texture of %s is memoryless", name().c_str());
}

void RenderTargets::set_size(const RenderPassDescriptor& descriptor) {
    if (first_texture_) {
        formats_.samples = first_texture_->description().samples;
    } else {
        RULE("PASS-9", descriptor.width > 0 && descriptor.height > 0 && descriptor.default_samples > 0,
             "a pass with no attachments needs a width, a height and a sample count");
        formats_.samples = descriptor.default_samples;
        width_ = height_ = kMaxTextureSize;
    }
    RULE("PASS-2", descriptor.width <= width_ && descriptor.height <= height_,
         "the render target size %lu x %lu is above %lu x %lu", descriptor.width, descriptor.height, width_, height_);
    if (descriptor.width != 0) width_ = descriptor.width;
    if (descriptor.height != 0) height_ = descriptor.height;
    pass_.width = descriptor.width;
    pass_.height = descriptor.height;
    pass_.default_samples = formats_.samples;
}

void RenderTargets::set_sample_positions(const std::vector<MTL::SamplePosition>& positions) {
    if (positions.empty()) return;
    RULE("CRD-8", positions.size() == formats_.samples && positions.size() > 1,
         "%zu sample positions do not suit %lu samples", positions.size(), formats_.samples);
    pass_.custom_sample_positions = true;
    for (size_t index = 0; index < std::min(positions.size(), pass_.sample_positions.size()); ++index) {
        pass_.sample_positions[index] = {positions[index].x, positions[index].y};
        for (float& coordinate : pass_.sample_positions[index]) {
            RULE("CRD-8", coordinate >= 0 && coordinate < 1, "sample position %g is outside the pixel", coordinate);
            coordinate = std::floor(coordinate * 16) / 16;
        }
    }
}

void RenderTargets::set_store_action(size_t index, MTL::StoreAction action) {
    RULE("PASS-6", slots_[index].store_was_unknown, "the store action of %s was not left Unknown",
         TargetFormats::name(index).c_str());
    slots_[index].store = action;
    check_store_action(index);
}

const raster::PassDescription& RenderTargets::finish() {
    for (size_t index = 0; index < slots_.size(); ++index) {
        if (!slots_[index].texture) continue;
        check_store_action(index);
        attachment(index).store = to_raster(slots_[index].store, raster::StoreAction::StoreAndResolve, "store action");
        if (stores(slots_[index].store)) count(METALSIM_COUNTER_ATTACHMENT_STORES);
    }
    return pass_;
}

bool RenderTargets::changes_attachments() const {
    return std::ranges::any_of(slots_, [](const Slot& slot) {
        return slot.texture && (slot.load != MTL::LoadActionLoad || slot.store != MTL::StoreActionStore);
    });
}

}  // namespace metalsim::metal
