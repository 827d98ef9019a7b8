#include "shader/passes/records.hpp"

#include <algorithm>

#include "shader/passes/stage.hpp"

namespace ingot::spirv {
namespace {

constexpr uint32_t kWidestAccess = 4;

// Only built-ins are arrays.
bool is_array_part(const Module& module, const InterfacePart& part) {
    return module.kind(part.type) == spv::OpTypeArray;
}

Words consecutive(uint32_t first, uint32_t count, uint32_t room) {
    if (count > room) refuse("an input or output has %u components where there is room for %u", count, room);
    Words words;
    for (uint32_t index = 0; index < count; ++index) words.push_back(first + index);
    return words;
}

}  // namespace

Words record_words(const Module& module, const InterfacePart& part) {
    const auto size = [&] {
        return is_array_part(module, part) ? module.member_count(part.type) : word_count(module, part.type);
    };
    switch (part.builtin) {
        case spv::BuiltInMax: {
            const uint32_t first = std::min<uint32_t>(first_component(part), kDistanceWords);
            return consecutive(first, size(), kDistanceWords - first);
        }
        case spv::BuiltInClipDistance: return consecutive(kDistanceWords, size(), kMaxDistances);
        case spv::BuiltInCullDistance: {
            Words words = consecutive(0, size(), kMaxDistances);
            std::ranges::transform(words, words.begin(), cull_distance_word);
            return words;
        }
        case spv::BuiltInTessLevelOuter: return consecutive(kLevelWords, size(), 4);
        case spv::BuiltInTessLevelInner: return consecutive(kLevelWords + 4, size(), 2);
        case spv::BuiltInLayer: return consecutive(kLayerWord, size(), 1);
        case spv::BuiltInViewportIndex: return consecutive(kViewportWord, size(), 1);
        case spv::BuiltInPrimitiveId: return consecutive(kPrimitiveIdWord, size(), 1);
        case spv::BuiltInPosition: return consecutive(kPositionWords, size(), 4);
        case spv::BuiltInPointSize: return consecutive(kPointSizeWord, size(), 1);
        default: return {};
    }
}

RecordLayout output_layout(const Lowering& lowering, bool of_patch) {
    RecordLayout layout;
    // The tessellator and the rasteriser read these whether or not they are written.
    for (const uint32_t word : of_patch ? consecutive(kLevelWords, 6, 6) : consecutive(kPositionWords, 4, 4)) {
        layout.add(word);
    }
    for (const InterfacePart& output : lowering.outputs) {
        if (output.is_per_patch != of_patch) continue;
        const Words words = record_words(lowering.module, output);
        for (const uint32_t word : words) layout.add(word);
        if (output.builtin == spv::BuiltInClipDistance) layout.clip_count = words.size();
        if (output.builtin == spv::BuiltInCullDistance) layout.cull_count = words.size();
    }
    if (layout.clip_count + layout.cull_count > kMaxDistances) {
        refuse("there are more than %u clip and cull distances (PIPE-7)", kMaxDistances);
    }
    return layout;
}

Record gather_outputs(Lowering& lowering, bool of_patch, Id vertex) {
    Record record;
    for (InterfacePart output : lowering.outputs) {
        const Words which = record_words(lowering.module, output);
        if (output.is_per_patch != of_patch || which.empty()) continue;
        if (output.is_per_vertex) output.path.insert(output.path.begin(), vertex);
        const Id value = lowering.load(output);
        const bool is_array = is_array_part(lowering.module, output);
        const Words words = is_array ? Words{} : to_words(lowering, value);
        for (uint32_t index = 0; index < which.size(); ++index) {
            record.words[which[index]] = is_array ? lowering.builder.extract(value, index) : words[index];
        }
    }
    return record;
}

void write_record(Lowering& lowering, Address address, const RecordLayout& layout, const Record& record) {
    Words words;
    for (uint32_t word = 0; word < kRecordWordCount; ++word) {
        if (!layout.has(word)) continue;
        const Id value = record.words[word];
        words.push_back(value != 0 ? lowering.builder.bitcast(lowering.module.uint_type(), value)
                                   : lowering.module.u32(0));
    }
    for (uint32_t first = 0; first < words.size(); first += kWidestAccess) {
        const Words run(words.begin() + first, words.begin() + std::min<size_t>(first + kWidestAccess, words.size()));
        lowering.write(lowering.advance(address, 4 * first), AddressSpace::kDevice, lowering.builder.join(run));
    }
}

Words read_record(Lowering& lowering, Address address, const RecordLayout& layout, const Words& which) {
    Words words;
    while (words.size() < which.size()) {
        const uint32_t first = which[words.size()];
        uint32_t count = 0;
        while (count < kWidestAccess && words.size() + count < which.size() &&
               which[words.size() + count] == first + count && layout.has(first + count)) {
            ++count;
        }
        if (count == 0) {
            words.push_back(0);
            continue;
        }
        const Id run = lowering.read(lowering.module.uint_type(count),
                                     lowering.advance(address, layout.offset_bytes(first)), AddressSpace::kDevice);
        for (const Id word : lowering.builder.split(run)) words.push_back(word);
    }
    return words;
}

Id read_part(Lowering& lowering, Address address, const RecordLayout& layout, const InterfacePart& part) {
    Module& module = lowering.module;
    Words words = read_record(lowering, address, layout, record_words(module, part));
    if (words.empty()) return module.null(part.type);
    std::ranges::replace(words, Id{0}, module.u32(0));
    if (!is_array_part(module, part)) return from_words(lowering, part.type, words);
    for (Id& word : words) word = lowering.builder.bitcast(module.member_type(part.type, 0), word);
    return lowering.builder.emit(spv::OpCompositeConstruct, part.type, words);
}

InputVertices::InputVertices(Lowering& lowering)
    : lowering_(lowering),
      module_(lowering.module),
      builder_(lowering.builder),
      first_record_(module_.add_variable(spv::StorageClassPrivate, module_.address_type())),
      last_vertex_(module_.add_variable(spv::StorageClassPrivate, module_.uint_type())) {
    // A variable, and then the indices into it.
    std::unordered_map<Id, Words> chains;
    for (const InterfacePart& input : lowering.inputs) {
        if (input.is_per_vertex) chains[input.variable] = {input.variable};
    }
    builder_.rewrite([&](const Instruction& instruction) {
        if (instruction.op != spv::OpAccessChain && instruction.op != spv::OpLoad) return false;
        const auto known = chains.find(instruction[0]);
        if (known == chains.end()) return false;
        Words chain = known->second;
        if (instruction.op == spv::OpLoad) {
            builder_.define(instruction, load(chain, instruction.type));
            return true;
        }
        chain.insert(chain.end(), instruction.operands.begin() + 1, instruction.operands.end());
        chains[instruction.result] = std::move(chain);
        return false;
    });
}

void InputVertices::place(Id first_record, Id count) {
    builder_.store(first_record_, first_record);
    builder_.store(last_vertex_, builder_.op(spv::OpISub, count, module_.u32(1)));
}

Id InputVertices::load(const Words& chain, Id type) {
    const Id variable = chain[0];
    if (chain.size() == 1) {
        if (module_.member_count(type) > kMaxPatchSize) refuse("an input has more than %u vertices", kMaxPatchSize);
        Words vertices;
        for (uint32_t vertex = 0; vertex < module_.member_count(type); ++vertex) {
            vertices.push_back(load({variable, module_.u32(vertex)}, module_.member_type(type, 0)));
        }
        return builder_.emit(spv::OpCompositeConstruct, type, vertices);
    }
    // An array is often declared longer than the patch.
    const Id vertex =
        builder_.glsl(GLSLstd450UMin, {builder_.convert(module_.uint_type(), chain[1]), builder_.load(last_vertex_)});
    const Id stride = module_.u32(lowering_.options.staged.inputs.size_bytes());
    const Address record{builder_.load(first_record_), builder_.multiply(vertex, stride)};

    // Only what the constant indices select is read.
    Id selected = module_.member_type(module_.pointee_type(module_.type_of(variable)), 0);
    Words path;
    size_t next = 2;
    for (; next < chain.size() && find_part(variable, path) == nullptr && module_.constant_bits(chain[next]); ++next) {
        selected = module_.member_type(selected, module_.constant_u32(chain[next]));
        path.push_back(module_.u32(module_.constant_u32(chain[next])));
    }
    Id value = value_at(variable, record, path, selected);
    if (next == chain.size()) return value;
    const Id copy = module_.add_variable(spv::StorageClassPrivate, selected);
    builder_.store(copy, value);
    return builder_.load(builder_.access(copy, Words(chain.begin() + next, chain.end())));
}

Id InputVertices::value_at(Id variable, Address record, const Words& path, Id type) {
    if (const InterfacePart* part = find_part(variable, path)) {
        return read_part(lowering_, record, lowering_.options.staged.inputs, *part);
    }
    const auto leads_to = [&](const InterfacePart& input) {
        return input.variable == variable && std::ranges::mismatch(path, input.path).in1 == path.end();
    };
    if (std::ranges::none_of(lowering_.inputs, leads_to)) return module_.null(type);
    Words members;
    for (uint32_t index = 0; index < module_.member_count(type); ++index) {
        Words longer = path;
        longer.push_back(module_.u32(index));
        members.push_back(value_at(variable, record, longer, module_.member_type(type, index)));
    }
    return builder_.emit(spv::OpCompositeConstruct, type, members);
}

const InterfacePart* InputVertices::find_part(Id variable, const Words& path) const {
    const auto found = std::ranges::find_if(
        lowering_.inputs, [&](const InterfacePart& input) { return input.variable == variable && input.path == path; });
    return found != lowering_.inputs.end() ? &*found : nullptr;
}

}  // namespace ingot::spirv
