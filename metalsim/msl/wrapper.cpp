// Generates the function that the runtime calls: it gathers an entry point's arguments and scatters its result.
#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "msl/built_ins.hpp"
#include "msl/translation.hpp"

namespace metalsim::msl {
namespace {

const std::map<Role, std::string_view> kSlotAttributes = {{Role::Buffer, "buffer"},
                                                          {Role::Threadgroup, "threadgroup"},
                                                          {Role::Texture, "texture"},
                                                          {Role::Sampler, "sampler"}};

// Attributes that say more about a value without saying what it is.
bool is_modifier(const Token& attribute) {
    static const std::set<std::string_view> names = {
        "user", "flat", "invariant", "index", "function_constant", "raster_order_group", "maybe_unused", "shared"};
    return names.contains(attribute.text) || attribute.text.ends_with("_perspective");
}

std::string argument_or(const std::vector<Token>& attributes, std::string_view name, const char* otherwise) {
    const Token* attribute = find_attribute(attributes, name);
    if (attribute != nullptr && attribute->argument.empty())
        attribute->fail("'" + attribute->text + "' needs an argument");
    return attribute != nullptr ? attribute->argument : otherwise;
}

// A value's name in the wrapper, its type, and the function constants that it depends on.
struct TypedValue {
    std::string expression, type, enabled;
};

class WrapperWriter {
public:
    WrapperWriter(const Source& source, const Outline& outline, const FunctionOutline& function, Stage stage,
                  size_t number)
        : source_(source), outline_(outline), function_(function), number_(number) {
        entry_ = {.name = source[function.name.begin],
                  .stage = stage,
                  .attributes = attributes_in(source, function.specifiers)};
        for (Token& attribute : attributes_in(source, function.qualifiers))
            entry_.attributes.push_back(std::move(attribute));
        for (const Span span : source.split(function.parameters)) {
            if (!source[span.begin].is("void")) parameters_.push_back(parse_declarations(source, span)[0]);
        }
    }

    std::string write() {
        std::string call = entry_.name.text + "(";
        for (const Declaration& parameter : parameters_)
            call += (call.ends_with('(') ? "" : ", ") + add_parameter(parameter);
        add_result(call + ")");
        rows_.push_back({.index = argument_or(entry_.attributes, "max_total_threads_per_threadgroup", "0")});

        constexpr const char* kPointers[] = {
            "const thread __msl::VertexInput* __outer, thread __msl::VertexOutput* __own",
            "const thread __msl::FragmentQuad* __outer, thread __msl::Fragment* __own",
            "const thread __msl::GroupIds* __outer, const thread __msl::ThreadIds* __own"};
        return types_ + facts_table(symbol_name(kEntryFactsSymbol, number_), rows_) + " extern \"C\" void " +
               symbol_name(kEntrySymbol, number_) + "(const thread __msl::Slots* __slots, " +
               kPointers[static_cast<size_t>(entry_.stage) - 1] + ") { uint __word = 0, __input = 0; " + body_ + "}";
    }

    EntryOutline take_entry() {
        if (const Token* name = find_attribute(entry_.attributes, "host_name");
            name != nullptr && name->argument.size() > 2) {
            entry_.name.text = name->argument.substr(1, name->argument.size() - 2);
        }
        return std::move(entry_);
    }

private:
    std::string declare_type(const std::string& before_name, const std::string& after_name) {
        std::string name = "__msl_type_" + std::to_string(number_) + "_" + std::to_string(type_count_++);
        types_ += " typedef " + before_name + name + " " + after_name + ";";
        return name;
    }

    // Returns the expression to pass.
    std::string add_parameter(const Declaration& parameter) {
        const std::string type =
            declare_type(source_.spelling({parameter.type.begin, parameter.name}),
                         source_.spelling({parameter.name + (parameter.named ? 1 : 0), parameter.span.end}));
        const TypedValue value{type + "_value", "__remove_cv(" + type + ")",
                               argument_or(parameter.attributes, "function_constant", "1")};
        Item item{.name = source_[parameter.name], .attributes = parameter.attributes};
        if (const std::optional<Role> role = slot_role(parameter)) {
            item.role = *role;
            return add_resource(parameter, std::move(item), value, type);
        }

        body_ += value.type + " " + value.expression + "{}; ";
        const bool is_stage_in = find_attribute(parameter.attributes, "stage_in") != nullptr;
        if (is_stage_in && std::exchange(has_stage_in_, true))
            item.name.fail("MSL-12: at most one argument is [[stage_in]]");
        if (const StructOutline* members = outline_.find_struct(parameter.type_name)) {
            add_members(*members, value, false, is_stage_in);
        } else {
            std::erase_if(item.attributes, [](const Token& attribute) { return attribute.text == "stage_in"; });
            add_value(std::move(item), value, is_stage_in);
        }
        return value.expression;
    }

    std::optional<Role> slot_role(const Declaration& parameter) const {
        for (const auto& [role, name] : kSlotAttributes) {
            if (find_attribute(parameter.attributes, name) != nullptr) return role;
        }
        if (parameter.is_pointer || parameter.is_reference)
            return parameter.space == "threadgroup" ? Role::Threadgroup : Role::Buffer;
        if (outline_.find_struct(parameter.type_name) != nullptr) return std::nullopt;
        for (size_t i = parameter.type.begin; i < parameter.type.end; ++i) {
            if (source_[i].is("sampler")) return Role::Sampler;
            if (source_[i].text.starts_with("texture") || source_[i].text.starts_with("depth")) return Role::Texture;
        }
        return std::nullopt;
    }

    // An argument with no index takes the first that is free.
    std::string slot_index(const Declaration& parameter, Role role) {
        const std::string_view name = kSlotAttributes.at(role);
        if (find_attribute(parameter.attributes, name) != nullptr) return argument_or(parameter.attributes, name, "");
        std::string index;
        const auto has_index = [&](const Declaration& other) {
            return argument_or(other.attributes, name, "") == index;
        };
        do {
            index = std::to_string(next_slots_[role]++);
        } while (std::ranges::any_of(parameters_, has_index));
        return index;
    }

    std::string add_resource(const Declaration& parameter, Item item, const TypedValue& value,
                             const std::string& type) {
        FactsRow row{.index = slot_index(parameter, item.role), .enabled = value.enabled};
        std::string expression = value.expression;
        if (item.role == Role::Texture || item.role == Role::Sampler) {
            row.type = value.type;
            body_ += value.type + " " + expression + "; __msl::bind(" + expression + ", " + row.index + "); ";
        } else {
            const bool in_right_space = item.role == Role::Threadgroup
                                            ? parameter.space == "threadgroup"
                                            : parameter.space == "device" || parameter.space == "constant";
            if (!in_right_space || (!parameter.is_pointer && !parameter.is_reference)) {
                item.name.fail("MSL-4: '" + item.name.text + "' must point to the address space of its binding");
            }
            const std::string slot = item.role == Role::Buffer ? "__slots->buffers[" : "__slots->threadgroup_memory[";
            row.pointee = (parameter.is_reference ? "__remove_reference_t(" : "__remove_pointer(") + type + ")";
            expression =
                (parameter.is_reference ? "*(" + row.pointee + "*)" : "(" + type + ")") + slot + row.index + "]";
        }
        item.in_constant_space = parameter.space == "constant";
        item.is_const = source_.find(parameter.type, {"const", "constant"}) < parameter.type.end;
        item.used = false;
        for (size_t i = function_.body.begin; i < function_.body.end && !item.used; ++i) {
            item.used = parameter.named && source_[i].is(item.name.text) && !source_[i - 1].is_any({".", "->"});
        }
        add_item(std::move(item), std::move(row));
        return expression;
    }

    void add_result(const std::string& call) {
        std::string spelling;
        for (size_t i = function_.specifiers.begin; i < function_.specifiers.end; ++i) {
            if (i != function_.stage_token && !source_[i].is_qualifier()) spelling += source_.spelling({i, i + 1});
        }
        entry_.returns_void = spelling == "void ";
        if (entry_.returns_void) {
            body_ += call + "; ";
            return;
        }
        if (entry_.stage == Stage::Kernel) entry_.name.fail("MSL-11: a kernel must return void");

        const TypedValue value{"__result", declare_type(spelling, ""), "1"};
        body_ += value.type + " __result = " + call + "; __word = 0; ";
        if (const StructOutline* members = outline_.find_struct(source_[function_.name.begin - 1].text)) {
            add_members(*members, value, true, true);
            return;
        }
        const Token implied{.kind = TokenKind::Attribute,
                            .text = entry_.stage == Stage::Vertex ? "position" : "color",
                            .argument = "0"};
        add_value({.name = entry_.name, .is_output = true, .attributes = {implied}}, value, false);
    }

    void add_members(const StructOutline& type, const TypedValue& whole, bool is_output, bool may_vary) {
        if (!open_structs_.insert(&type).second) entry_.name.fail("'" + type.name + "' contains itself");
        for (const Declaration& member : type.members) {
            const Token& name = source_[member.name];
            if (member.is_pointer || member.is_reference)
                name.fail("MSL-12: a stage's input or output cannot hold a pointer");
            const TypedValue value{
                whole.expression + "." + name.text, "decltype(((thread " + whole.type + "*)0)->" + name.text + ")",
                whole.enabled + " && (" + argument_or(member.attributes, "function_constant", "1") + ")"};
            const StructOutline* nested = outline_.find_struct(member.type_name);
            if (nested != nullptr && member.attributes.empty()) {
                add_members(*nested, value, is_output, may_vary);
            } else {
                add_value({.name = name, .is_output = is_output, .attributes = member.attributes}, value, may_vary);
            }
        }
        open_structs_.erase(&type);
    }

    void add_value(Item item, const TypedValue& value, bool may_vary) {
        FactsRow row{.type = value.type, .enabled = value.enabled};
        const auto meaning = std::ranges::find_if_not(item.attributes, [](const Token& attribute) {
            return is_modifier(attribute) || attribute.text == "post_depth_coverage";
        });
        const bool has_meaning = meaning != item.attributes.end();
        const bool is_fragment = entry_.stage == Stage::Fragment;
        std::string statement;
        if (!has_meaning) {
            statement = move_varying(item, value, may_vary);
        } else if (meaning->text == "attribute" && !is_fragment && !item.is_output && may_vary) {
            item.role = Role::Attribute;
            row.index = argument_or(item.attributes, "attribute", "");
            if (entry_.stage == Stage::Vertex)
                statement = move(item, value, "(const thread uint*)__outer->attributes + 4 * __input++");
        } else if (meaning->text == "color" && is_fragment) {
            item.role = Role::Color;
            row.index = argument_or(item.attributes, "color", "");
            row.second_index = argument_or(item.attributes, "index", "0");
            statement = move(item, value,
                             "(" + row.second_index + ") ? &__own->second_source : &__own->colors[" + row.index + "]");
        } else {
            statement = move_built_in(item, value, *meaning);
        }
        body_ += "if (" + value.enabled + ") { " + statement + "} ";
        add_item(std::move(item), std::move(row));
    }

    static std::string move(const Item& item, const TypedValue& value, const std::string& address) {
        return item.is_output ? "__msl::store(" + address + ", " + value.expression + "); "
                              : "__msl::load(" + value.expression + ", " + address + "); ";
    }

    std::string move_varying(const Item& item, const TypedValue& value, bool may_vary) const {
        if (!may_vary || entry_.stage != (item.is_output ? Stage::Vertex : Stage::Fragment)) {
            item.name.fail("MSL-12: '" + item.name.text + "' needs an attribute that says what it is");
        }
        const std::string words = "(thread uint*)__own->varyings + __word";
        return (item.is_output ? move(item, value, words)
                               : "__msl::load_varying(" + value.expression + ", " + words + ", __input++); ") +
               "__word += __msl::type<" + value.type + ">::width; ";
    }

    std::string move_built_in(Item& item, const TypedValue& value, const Token& attribute) const {
        item.role = Role::BuiltIn;
        item.built_in = find_built_in(attribute.text, entry_.stage, item.is_output);
        if (item.built_in == nullptr)
            attribute.fail("MSL-14: '" + attribute.text + "' is not an attribute of this stage's " +
                           (item.is_output ? "outputs" : "inputs"));
        const std::string place(item.built_in->place);
        return item.built_in->is_value() ? "const uint __value = " + place + "; " + move(item, value, "&__value")
                                         : move(item, value, place);
    }

    void add_item(Item item, FactsRow row) {
        entry_.items.push_back(std::move(item));
        rows_.push_back(std::move(row));
    }

    const Source& source_;
    const Outline& outline_;
    const FunctionOutline& function_;
    size_t number_;
    std::vector<Declaration> parameters_;
    EntryOutline entry_;
    std::vector<FactsRow> rows_;
    std::string types_, body_;
    size_t type_count_ = 0;
    bool has_stage_in_ = false;
    std::map<Role, uint32_t> next_slots_;
    std::set<const StructOutline*> open_structs_;
};

}  // namespace

EntryOutline wrap_entry_point(Source& source, const Outline& outline, const FunctionOutline& function, size_t number) {
    WrapperWriter writer(source, outline, function, function.stage.value_or(Stage::Kernel), number);
    source.insert_after(function.body.end - 1, writer.write());
    return writer.take_entry();
}

}  // namespace metalsim::msl
