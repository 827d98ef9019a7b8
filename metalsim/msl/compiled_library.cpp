#include "msl/compiled_library.hpp"

#include <algorithm>

#include "msl/describe.hpp"
#include "msl/disk_cache.hpp"
#include "msl/embedded.hpp"
#include "msl/front_end.hpp"
#include "msl/run.hpp"

namespace metalsim::msl {
namespace {

constexpr uint32_t kInitialiserStackBytes = 4U << 20;

struct Initialisation final : Work {
    bool prepare(size_t /*invocation*/, Lane& /*lane*/) override { return true; }
};

void initialise_variables(const std::shared_ptr<const LoadedObject>& object, std::span<const ConstantValue> values) {
    const Code code{object,
                    reinterpret_cast<EntryFunction>(object->find(kInitialiseSymbol)),
                    {.stack_bytes = kInitialiserStackBytes}};
    if (code.entry == nullptr) return;
    const Reflection reflection{.name = "a program-scope initialiser"};
    const Bindings nothing;
    Run run(code, reflection, nothing, true);
    run.constants = values;
    Initialisation work;
    run.scheduler.run_alone(work, 0, 1);
    if (const Outcome fault = run.take_outcome())
        throw CompileError("program_source: error: MSL-5: " + fault->message + "\n");
}

template <typename T>
const T* table_in(const LoadedObject& object, std::string_view prefix, size_t number) {
    return static_cast<const T*>(object.find(symbol_name(prefix, number)));
}

}  // namespace

CompiledLibrary::CompiledLibrary(std::string_view source, CompileOptions options)
    : options_(std::move(options)), translation_(translate(source, options_)) {
    unspecialised_ = load(Tier::Quick, {});
    for (size_t i = 0; i < translation_.constants.size(); ++i) {
        const ConstantOutline& outline = translation_.constants[i];
        FunctionConstant constant =
            describe_constant(outline, *table_in<ItemFacts>(*unspecialised_, kConstantFactsSymbol, i));
        if (std::ranges::count(constants_, constant.index, &FunctionConstant::index) != 0) {
            outline.name.fail("PIPE-8: two function constants have one index");
        }
        constants_.push_back(std::move(constant));
    }
    for (size_t i = 0; i < translation_.entries.size(); ++i) {
        const Reflection reflection = reflect(*unspecialised_, i);
        entry_points_.push_back({reflection.name, reflection.stage});
    }
}

const std::string& CompiledLibrary::object_file(Tier tier) const {
    const std::lock_guard lock(mutex_);
    std::string& object = object_files_[static_cast<size_t>(tier)];
    if (!object.empty()) return object;
    const std::string variant = {static_cast<char>(tier), static_cast<char>(translation_.math_mode)};
    const std::string key =
        cache_key({kCompilerVersion, front_end_settings(), target_cpu(), variant, translation_.text});
    if (std::optional<std::string> cached = DiskCache::shared().load(key)) return object = std::move(*cached);
    object = generate_object(compile_to_bitcode(translation_.text), translation_.math_mode, tier);
    DiskCache::shared().store(key, object);
    return object;
}

std::shared_ptr<const LoadedObject> CompiledLibrary::load(Tier tier, std::span<const ConstantValue> values) const {
    auto object = std::make_shared<const LoadedObject>(object_file(tier));
    initialise_variables(object, values);
    return object;
}

Reflection CompiledLibrary::reflect(const LoadedObject& object, size_t entry) const {
    const EntryOutline& outline = translation_.entries[entry];
    const auto* traits = table_in<Traits>(object, kTraitsSymbol, entry);
    if (traits == nullptr) outline.name.fail("this entry point cannot be compiled");
    return describe_entry(outline, table_in<ItemFacts>(object, kEntryFactsSymbol, entry), *traits);
}

std::shared_ptr<const Function> CompiledLibrary::make_function(std::string_view name,
                                                               std::span<const ConstantValue> values,
                                                               std::string& error) const {
    const auto entry = std::ranges::find(entry_points_, name, &EntryPoint::name);
    if (entry == entry_points_.end()) {
        error = "the library has no function named '" + std::string(name) + "'";
        return nullptr;
    }
    std::vector<ConstantValue> by_index;
    for (const ConstantValue& value : values) {
        const auto constant = std::ranges::find_if(constants_, [&](const FunctionConstant& candidate) {
            return value.name.empty() ? candidate.index == value.index : candidate.name == value.name;
        });
        if (constant == constants_.end()) continue;
        if (constant->type != value.type) {
            error = "PIPE-8: function constant '" + constant->name + "' is a " + type_name(constant->type) +
                    ", not a " + type_name(value.type);
            return nullptr;
        }
        by_index.insert(by_index.begin(),
                        {.index = constant->index, .type = value.type, .bytes = value.bytes});  // the last value wins
    }
    try {
        auto object = by_index.empty() ? unspecialised_ : load(Tier::Quick, by_index);
        return make_compiled_function(shared_from_this(), entry - entry_points_.begin(), std::move(object),
                                      std::move(by_index));
    } catch (const CompileError& failure) {
        error = failure.what();
        return nullptr;
    }
}

CompileResult compile(std::string_view source, const CompileOptions& options) {
    try {
        return {std::make_shared<CompiledLibrary>(source, options), ""};
    } catch (const CompileError& failure) {
        return {nullptr, failure.what()};
    }
}

}  // namespace metalsim::msl
