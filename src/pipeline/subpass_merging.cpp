#include "pipeline/subpass_merging.hpp"

#include <algorithm>
#include <optional>

namespace ingot {
namespace {

constexpr uint32_t kUnused = VK_ATTACHMENT_UNUSED;

class SubpassMerger {
public:
    std::span<const VkAttachmentDescription2> attachments;
    std::span<const Subpass> subpasses;
    std::span<const SubpassDependency> dependencies;
    bool allows_dual_source;

    SubpassGroup single(uint32_t subpass) const {
        SubpassGroup group{subpass, subpass, subpasses[subpass].colors, subpasses[subpass].depth_stencil};
        complete(group);
        return group;
    }

    std::optional<SubpassGroup> merged(uint32_t first, uint32_t last) const {
        if (!can_follow(first, last)) return std::nullopt;
        SubpassGroup group{first, last};
        // Only slot 0 can blend two sources, and a subpass that does has one colour attachment.
        for (const Subpass& subpass : members(group)) {
            if (!allows_dual_source || !has_only_first_color(subpass)) continue;
            if (group.slots[0] != kUnused && group.slots[0] != subpass.colors[0]) return std::nullopt;
            group.slots[0] = subpass.colors[0];
        }
        for (const Subpass& subpass : members(group)) {
            if (!add_attachments(group, subpass)) return std::nullopt;
        }
        complete(group);
        if (group.samples_attachment || !has_one_sample_count(group)) return std::nullopt;
        return group;
    }

private:
    std::span<const Subpass> members(const SubpassGroup& group) const {
        return subpasses.subspan(group.first_subpass, group.last_subpass - group.first_subpass + 1);
    }

    static bool has_only_first_color(const Subpass& subpass) {
        return subpass.colors[0] != kUnused && std::ranges::count(subpass.colors, kUnused) == kMaxColorAttachments - 1;
    }

    bool can_follow(uint32_t first, uint32_t next) const {
        const Subpass& previous = subpasses[next - 1];
        // Metal resolves only when its pass ends.
        if (previous.resolves != kNoColorAttachments || previous.depth_stencil_resolve != kUnused) return false;
        if (previous.view_mask != subpasses[next].view_mask) return false;
        if (!has_attachments(previous) || !has_attachments(subpasses[next])) return false;
        const auto may_alias = [](const auto& attachment) {
            return (attachment.flags & VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT) != 0;
        };
        if (std::ranges::any_of(attachments, may_alias)) return false;
        return std::ranges::all_of(dependencies, [&](const SubpassDependency& dependency) {
            const bool is_inside =
                dependency.destination == next && dependency.source >= first && dependency.source < next;
            return !is_inside || dependency.scopes.holds_within_tile();
        });
    }

    static bool has_attachments(const Subpass& subpass) {
        return subpass.colors != kNoColorAttachments || subpass.depth_stencil != kUnused;
    }

    // Eight attachments of any format fit a tile (LIM-3, LIM-13).
    static bool add_attachments(SubpassGroup& group, const Subpass& subpass) {
        for (const uint32_t color : subpass.colors) {
            if (color == kUnused || group.slot_of(color) != kNoColorSlot) continue;
            const auto free_slot = std::ranges::find(group.slots, kUnused);
            if (free_slot == group.slots.end()) return false;
            *free_slot = color;
        }
        // One attachment cannot be both drawn to and resolved into.
        const auto is_attached = [&](uint32_t resolve) { return group.slot_of(resolve) != kNoColorSlot; };
        if (std::ranges::any_of(subpass.resolves, is_attached)) return false;
        if (subpass.depth_stencil == kUnused) return true;
        if (group.depth_stencil != kUnused && group.depth_stencil != subpass.depth_stencil) return false;
        group.depth_stencil = subpass.depth_stencil;
        return true;
    }

    bool has_one_sample_count(const SubpassGroup& group) const {
        const auto matches = [&](uint32_t attachment) {
            return attachment == kUnused || attachments[attachment].samples == group.formats.sample_count;
        };
        return std::ranges::all_of(group.slots, matches) && matches(group.depth_stencil);
    }

    void complete(SubpassGroup& group) const {
        const auto format_of = [&](uint32_t attachment) {
            if (attachment == kUnused) return VK_FORMAT_UNDEFINED;
            group.formats.sample_count = attachments[attachment].samples;
            return attachments[attachment].format;
        };
        std::ranges::transform(group.slots, group.formats.color.begin(), format_of);
        group.formats.depth_stencil = format_of(group.depth_stencil);
        for (const Subpass& subpass : members(group)) {
            for (const uint32_t input : subpass.inputs) {
                if (input == kUnused || group.fetch_slot_of(input) != kNoColorSlot) continue;
                group.samples_attachment |= input == group.depth_stencil || group.slot_of(input) != kNoColorSlot;
            }
        }
    }
};

void add_barriers(SubpassGroup& group, std::span<const SubpassDependency> dependencies) {
    const auto is_member = [&](uint32_t subpass) {
        return subpass >= group.first_subpass && subpass <= group.last_subpass;
    };
    const auto widen = [](LaneBarrier& barrier, const Dependency& scopes) {
        barrier.before |= scopes.lanes().before;
        barrier.after |= scopes.lanes().after;
    };
    for (const SubpassDependency& dependency : dependencies) {
        if (is_member(dependency.destination) && !is_member(dependency.source)) {
            widen(group.barrier_before, dependency.scopes);
        } else if (is_member(dependency.source) && dependency.destination == VK_SUBPASS_EXTERNAL) {
            widen(group.barrier_after, dependency.scopes);
        }
    }
}

}  // namespace

std::vector<SubpassGroup> merge_subpasses(std::span<const VkAttachmentDescription2> attachments,
                                          std::span<const Subpass> subpasses,
                                          std::span<const SubpassDependency> dependencies, bool allows_dual_source) {
    const SubpassMerger merger{attachments, subpasses, dependencies, allows_dual_source};
    std::vector<SubpassGroup> groups;
    for (uint32_t subpass = 0; subpass < subpasses.size(); ++subpass) {
        const auto merged = groups.empty() ? std::nullopt : merger.merged(groups.back().first_subpass, subpass);
        if (merged) {
            groups.back() = *merged;
        } else {
            groups.push_back(merger.single(subpass));
        }
    }
    for (SubpassGroup& group : groups) add_barriers(group, dependencies);
    return groups;
}

}  // namespace ingot
