// The SPIR-V parser, the passes and the writer, without SPIRV-Cross. Any input must be lowered or refused.
#include <cstring>
#include <random>

#include "shader/lowered_shader.hpp"
#include "shader/spirv/instruction.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size_bytes, size_t max_bytes);

namespace ingot {
namespace {

using spirv::Words;

constexpr size_t kHeaderWords = 5;
// The parser ignores the header's generator word, so here it seeds the pipeline's state.
constexpr size_t kStateWord = 2;
constexpr size_t kBoundWord = 3;

Words words_of(const uint8_t* data, size_t size_bytes) {
    Words words(size_bytes / 4);
    if (!words.empty()) std::memcpy(words.data(), data, words.size() * 4);
    return words;
}

// Where each whole instruction starts, and where the last one ends.
std::vector<size_t> instruction_edges(const Words& words) {
    std::vector<size_t> edges;
    for (size_t at = kHeaderWords; at <= words.size(); at += words[at] >> spv::WordCountShift) {
        edges.push_back(at);
        if (at == words.size() || words[at] >> spv::WordCountShift == 0) break;
    }
    return edges;
}

constexpr uint32_t kStageLibrary[] = {
#include "stage_library.inc"
};

VkShaderStageFlagBits stage_of(const Words& words) {
    for (const size_t at : instruction_edges(words)) {
        if (at + 1 >= words.size() || (words[at] & spv::OpCodeMask) != spv::OpEntryPoint) continue;
        // The graphics stages' bits are in the order of their execution models.
        if (words[at + 1] <= spv::ExecutionModelFragment)
            return static_cast<VkShaderStageFlagBits>(1U << words[at + 1]);
    }
    return VK_SHADER_STAGE_COMPUTE_BIT;
}

ShaderOptions random_options(VkShaderStageFlagBits stage, std::minstd_rand& random) {
    ShaderOptions options{.stage = stage, .workarounds = {static_cast<uint32_t>(random())}};
    FragmentOptions& fragment = options.fragment;
    for (Robustness* robustness :
         {&options.uniform_buffers, &options.storage_buffers, &options.vertex_buffers, &options.images}) {
        *robustness = static_cast<Robustness>(random() % 3);
    }
    for (bool* flag : {&options.null_descriptors, &options.multiview, &options.dispatch_base, &options.is_mac,
                       &fragment.has_depth, &fragment.has_stencil, &fragment.per_sample, &fragment.dual_source,
                       &fragment.alpha_to_coverage, &fragment.alpha_to_one, &fragment.clamps_depth}) {
        *flag = random() % 2 == 0;
    }
    options.vertex.draws_points = fragment.draws_points = random() % 2 == 0;
    options.vertex.halves_depth = fragment.facing_is_varying = fragment.primitive_id_is_varying = random() % 2;
    if (stage < VK_SHADER_STAGE_FRAGMENT_BIT) {
        const bool may_draw =
            stage == VK_SHADER_STAGE_VERTEX_BIT || stage == VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;
        options.staged.form = may_draw && random() % 2 == 0 ? StageForm::kMetalStage : StageForm::kKernel;
        options.staged.patch_vertices = 1 + random() % kMaxPatchSize;
        for (uint32_t& words : options.staged.inputs.mask) words = random();
        options.staged.patch_inputs = options.staged.inputs;
    }
    options.vertex.varyings.components = {4, 0, 0, 0, 1, 0xc2};
    for (VertexAttribute& attribute : options.vertex.attributes) {
        constexpr VkFormat kFormats[] = {VK_FORMAT_UNDEFINED,    VK_FORMAT_R32G32B32A32_SFLOAT,
                                         VK_FORMAT_B8G8R8_UNORM, VK_FORMAT_A2R10G10B10_SNORM_PACK32,
                                         VK_FORMAT_R16G16_SINT,  VK_FORMAT_B10G11R11_UFLOAT_PACK32};
        attribute = {kFormats[random() % std::size(kFormats)], 4, 1, random() % 2 == 0, 3};
    }
    fragment.sample_count = 1 << random() % 3;
    fragment.output_slots = {0, 1, 2, 3, kNoColorSlot, 5, 6, 7};
    for (NumericKind& kind : fragment.slot_kinds) kind = static_cast<NumericKind>(random() % 4);
    for (uint8_t& slot : fragment.input_slots) slot = random() % 2 == 0 ? kNoColorSlot : 2;
    return options;
}

void lower_or_refuse(const Words& words) {
    std::minstd_rand random(words.size() > kStateWord ? words[kStateWord] : 0);
    const YcbcrSampling nv12{.format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM,
                             .model = static_cast<VkSamplerYcbcrModelConversion>(random() % 5),
                             .chroma_filter = static_cast<VkFilter>(random() % 2),
                             .plane_count = 2,
                             .x_subsampling = 2,
                             .y_subsampling = 2};
    const std::array conversions{nv12, nv12};
    std::array<BindingLayout, 16> bindings;
    for (uint32_t index = 0; index < bindings.size(); ++index) {
        constexpr VkDescriptorType kTypes[] = {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                               VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC,
                                               VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK};
        bindings[index] = {index, kTypes[random() % std::size(kTypes)], conversions.size(), index * 256, 64};
        if (random() % 8 == 0) bindings[index].ycbcr_index = 0;
    }
    ResourceLayout layout;
    layout.fill({bindings, conversions});

    const uint32_t value = random() % 5;
    const VkSpecializationMapEntry entry{static_cast<uint32_t>(random() % 4), 0, sizeof value};
    const VkSpecializationInfo specialization{1, &entry, sizeof value, &value};
    try {
        lower({words, "main", &specialization, kStageLibrary}, layout, random_options(stage_of(words), random));
    } catch (const spirv::Refusal& refusal) {
        if (refusal.cause.empty()) std::abort();
    }
}

// Changed bytes seldom get past the parser. These changes keep the instructions whole.
void mutate_instruction(Words& words, const std::vector<size_t>& edges, std::minstd_rand& random) {
    const size_t chosen = random() % (edges.size() - 1);
    const size_t start = edges[chosen];
    const size_t count = edges[chosen + 1] - start;
    uint32_t& operand = words[count > 1 ? start + 1 + random() % (count - 1) : kStateWord];
    switch (random() % 8) {
        case 0: words[kStateWord] = random(); break;
        case 1: words[start] = (words[start] & ~spv::OpCodeMask) | random() % (spv::OpPtrDiff + 1); break;
        case 2: words.erase(words.begin() + start, words.begin() + start + count); break;
        case 3:
            words[start] += 1 << spv::WordCountShift;
            words.insert(words.begin() + start + count, random() % (words[kBoundWord] | 1));
            break;
        case 4: operand = (1U << random() % 32) - random() % 2; break;
        case 5: operand += random() % 9 - 4; break;
        default: operand = random() % (words[kBoundWord] | 1);
    }
}

}  // namespace
}  // namespace ingot

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size_bytes) {
    ingot::lower_or_refuse(ingot::words_of(data, size_bytes));
    return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size_bytes, size_t max_bytes, unsigned seed) {
    std::minstd_rand random(seed);
    ingot::Words words = ingot::words_of(data, size_bytes);
    const std::vector<size_t> edges = ingot::instruction_edges(words);
    if (edges.size() < 2 || random() % 4 == 0) return LLVMFuzzerMutate(data, size_bytes, max_bytes);
    ingot::mutate_instruction(words, edges, random);
    size_bytes = std::min(words.size() * 4, max_bytes);
    std::memcpy(data, words.data(), size_bytes);
    return size_bytes;
}
// NOLINTEND(readability-identifier-naming)
