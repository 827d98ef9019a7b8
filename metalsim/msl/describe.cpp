#include "msl/describe.hpp"

#include <map>
#include <set>

#include "msl/built_ins.hpp"

namespace metalsim::msl {
namespace {

constexpr uint32_t kMaxConstantIndex = 65535;

DataType data_type(const ItemFacts& facts) { return {static_cast<Scalar>(facts.type.scalar), facts.type.shape}; }

class Describer {
public:
    Describer(const EntryOutline& entry, const Traits& traits) : entry_(entry), traits_(traits) {}

    Reflection describe(const ItemFacts* facts) {
        result_.name = entry_.name.text;
        result_.stage = entry_.stage;
        result_.returns_void = entry_.returns_void;
        result_.early_fragment_tests = find_attribute(entry_.attributes, "early_fragment_tests") != nullptr;
        for (const Item& item : entry_.items) {
            if (facts->enabled != 0) add(item, *facts);
            ++facts;
        }
        result_.max_total_threads = facts->index;
        add_traits();
        if (entry_.stage == Stage::Vertex && !entry_.returns_void && !claimed_.contains("output position")) {
            entry_.name.fail("MSL-14: a vertex function that returns a value must return a position");
        }
        if (result_.early_fragment_tests && (result_.writes_depth || result_.writes_stencil)) {
            entry_.name.fail("MSL-14: early_fragment_tests rules out depth and stencil outputs");
        }
        return std::move(result_);
    }

private:
    void add(const Item& item, const ItemFacts& facts) {
        switch (item.role) {
            case Role::Attribute: return add_attribute(item, facts);
            case Role::Varying: return add_varying(item, facts);
            case Role::Color: return add_color(item, facts);
            case Role::BuiltIn: return add_built_in(item, facts);
            default: return add_argument(item, facts);
        }
    }

    void add_traits() {
        const auto uses = [&](uint32_t mask) { return (traits_.uses & mask) != 0; };
        const bool is_fragment = entry_.stage == Stage::Fragment;
        result_.static_threadgroup_bytes = traits_.threadgroup_bytes;
        result_.has_side_effects = uses(kUsesWrites);
        result_.may_discard = uses(kUsesDiscard);
        result_.needs_helpers = is_fragment && uses(kUsesSimd | kUsesDerivatives | kUsesImplicitLod);
        if (!is_fragment && uses(kUsesDerivatives | kUsesDiscard | kUsesFragmentState)) {
            entry_.name.fail("derivatives, discard and sample positions are for fragment functions only");
        }
        if (entry_.stage == Stage::Kernel) return;
        if (uses(kUsesBarrier)) entry_.name.fail("threadgroup_barrier is for kernel functions only");
        if (uses(kUsesRecursion)) entry_.name.fail("MSL-3: recursion is supported in kernels only");
    }

    void claim(const Item& item, const std::string& what, const char* rule) {
        if (!claimed_.insert((item.is_output ? "output " : "input ") + what).second) {
            item.name.fail(std::string(rule) + ": " + what + " is used twice");
        }
    }

    void add_argument(const Item& item, const ItemFacts& facts) {
        struct SlotKind {
            const char* name;
            uint32_t limit;  // LIM-1
        };
        constexpr SlotKind kSlotKinds[] = {{"buffer ", 31}, {"threadgroup ", 31}, {"texture ", 128}, {"sampler ", 16}};
        const SlotKind& slots = kSlotKinds[static_cast<size_t>(item.role)];
        Argument argument{.name = item.name.text,
                          .kind = static_cast<ArgumentKind>(item.role),
                          .index = facts.index,
                          .count = std::max(facts.count, 1U),
                          .used = item.used};
        if (uint64_t{argument.index} + argument.count > slots.limit) {
            item.name.fail(std::string("MSL-10: the ") + slots.name + "index must be below " +
                           std::to_string(slots.limit));
        }
        for (uint32_t i = 0; i < argument.count; ++i)
            claim(item, slots.name + std::to_string(argument.index + i), "MSL-10");

        const bool is_texture = facts.type.type_class == kTextureType || facts.type.type_class == kDepthType;
        if (is_texture != (item.role == Role::Texture) ||
            (facts.type.type_class == kSamplerType) != (item.role == Role::Sampler)) {
            item.name.fail(std::string("this type cannot take a ") + slots.name + "index");
        }
        if (is_texture) {
            argument.access = static_cast<Access>(facts.type.detail);
            argument.texture_type = static_cast<raster::TextureType>(facts.type.shape);
            argument.component = static_cast<Scalar>(facts.type.scalar);
            argument.depth = facts.type.type_class == kDepthType;
        } else if (item.role != Role::Sampler) {
            argument.access = item.is_const ? Access::Read : Access::ReadWrite;
            argument.size_bytes = facts.size_bytes;
            argument.alignment_bytes = facts.alignment_bytes;
            argument.constant_space = item.in_constant_space;
        }
        result_.arguments.push_back(std::move(argument));
    }

    static DataType stage_type(const Item& item, const ItemFacts& facts, bool may_be_pulled = false) {
        const bool is_plain =
            facts.type.type_class == kNumericType || (may_be_pulled && facts.type.type_class == kInterpolantType);
        if (!is_plain || facts.count != 0 || data_type(facts).scalar_bytes() > 4) {
            item.name.fail("MSL-12: '" + item.name.text +
                           "' must be a scalar or an unpacked vector of at most 32 bits");
        }
        return data_type(facts);
    }

    void add_attribute(const Item& item, const ItemFacts& facts) {
        if (facts.index >= kMaxAttributes) item.name.fail("MSL-20: an attribute index must be at most 30");
        claim(item, "attribute " + std::to_string(facts.index), "MSL-20");
        result_.attributes.push_back({item.name.text, facts.index, stage_type(item, facts)});
    }

    void add_color(const Item& item, const ItemFacts& facts) {
        if (facts.index >= kMaxColors) item.name.fail("MSL-20: a colour index must be at most 7");
        if (facts.second_index > (facts.index == 0 && item.is_output ? 1 : 0))
            item.name.fail("PIPE-7: only colour 0 has a second source");
        claim(item, "colour " + std::to_string(facts.index) + (facts.second_index != 0 ? ", index 1" : ""), "MSL-20");
        (item.is_output ? result_.color_outputs : result_.color_inputs)
            .push_back({facts.index, facts.second_index, stage_type(item, facts)});
    }

    static void read_interpolation(const Item& item, Varying& varying) {
        static const std::map<std::string_view, Sampling> samplings = {
            {"center", Sampling::Center}, {"centroid", Sampling::Centroid}, {"sample", Sampling::Sample}};
        if (!varying.type.is_float() || find_attribute(item.attributes, "flat") != nullptr)
            varying.sampling = Sampling::Flat;
        for (const Token& attribute : item.attributes) {
            const auto found = samplings.find(std::string_view(attribute.text).substr(0, attribute.text.find('_')));
            if (found == samplings.end() || !attribute.text.ends_with("_perspective")) continue;
            if (!varying.type.is_float()) item.name.fail("MSL-12: an integer input can only be flat");
            varying.sampling = found->second;
            varying.perspective = !attribute.text.ends_with("_no_perspective");
        }
    }

    void add_varying(const Item& item, const ItemFacts& facts) {
        const Token* user = find_attribute(item.attributes, "user");
        Varying varying{.name = user != nullptr ? user->argument : item.name.text,
                        .type = stage_type(item, facts, !item.is_output),
                        .first_word = result_.varying_words,
                        .pulled = facts.type.type_class == kInterpolantType};
        claim(item, "user name " + varying.name, "MSL-20");
        read_interpolation(item, varying);
        if (varying.pulled) varying.perspective = facts.type.detail != 0;
        result_.per_sample |= !item.is_output && varying.sampling == Sampling::Sample;
        result_.varying_words += varying.type.width;
        result_.varyings.push_back(std::move(varying));
    }

    void add_built_in(const Item& item, const ItemFacts& facts) {
        const BuiltIn& built_in = *item.built_in;
        const std::string name(built_in.name);
        if (!built_in.accepts(facts)) item.name.fail("MSL-14: '" + item.name.text + "' has the wrong type for " + name);
        claim(item, name, "MSL-14");
        if (built_in.flag != nullptr) result_.*built_in.flag = true;
        result_.post_depth_coverage |= find_attribute(item.attributes, "post_depth_coverage") != nullptr;

        if (built_in.type == BuiltInType::Grid) {
            if (grid_width_ != 0 && grid_width_ != facts.type.shape)
                item.name.fail("MSL-14: grid built-ins must agree in width");
            grid_width_ = facts.type.shape;
        } else if (built_in.type == BuiltInType::Distances) {
            result_.clip_distances = std::max(facts.count, 1U);
            if (result_.clip_distances > kMaxClipDistances)
                item.name.fail("PIPE-7: there are at most 8 clip distances");
        } else if (built_in.type == BuiltInType::Weights) {
            result_.perspective_barycentrics = find_attribute(item.attributes, "center_no_perspective") == nullptr;
        }
    }

    const EntryOutline& entry_;
    const Traits& traits_;
    Reflection result_;
    std::set<std::string> claimed_;
    uint32_t grid_width_ = 0;
};

}  // namespace

Reflection describe_entry(const EntryOutline& entry, const ItemFacts* facts, const Traits& traits) {
    return Describer(entry, traits).describe(facts);
}

FunctionConstant describe_constant(const ConstantOutline& constant, const ItemFacts& facts) {
    if (facts.index > kMaxConstantIndex) constant.name.fail("PIPE-8: a function constant's index must be below 65536");
    return {constant.name.text, facts.index, data_type(facts), constant.required};
}

}  // namespace metalsim::msl
