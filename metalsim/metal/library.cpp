#include "metal/library.hpp"

#include <algorithm>
#include <cstring>

#include "metal/gpu_model.hpp"
#include "msl/disk_cache.hpp"
#include "objc/class_builder.hpp"
#include "objc/counters.hpp"
#include "objc/faults.hpp"
#include "objc/settings.hpp"

CF_EXPORT const CFStringRef MTLLibraryErrorDomain = metalsim::constant_string("MTLLibraryErrorDomain");

namespace metalsim::metal {
namespace {

std::nullptr_t library_error(Error** error, MTL::LibraryError code, std::string_view description) {
    return report_error(error, "MTLLibraryErrorDomain", static_cast<long>(code), description);
}

bool fast_math_enabled(CompileOptions& self) { return self.math_mode == MTL::MathModeFast; }

void set_fast_math_enabled(CompileOptions& self, bool enabled) {
    self.math_mode = enabled ? MTL::MathModeFast : MTL::MathModeSafe;
    self.math_functions = enabled ? MTL::MathFloatingPointFunctionsFast : MTL::MathFloatingPointFunctionsPrecise;
}

std::string macro_text(const Object* value) {
    if (const auto* text = cast_if<String>(value)) return text->c_str();
    const auto* number = checked_cast<Number>(value);
    const bool is_whole = number->as<long double>() == number->as<int64_t>();
    return is_whole ? std::to_string(number->as<int64_t>()) : std::to_string(number->as<double>());
}

msl::CompileOptions checked_options(const CompileOptions& options) {
    RULE("MSL-19", options.language_version <= MTL::LanguageVersion3_2, "this system has no MSL %lu.%lu",
         options.language_version >> 16, options.language_version & 0xFFFF);
    msl::CompileOptions result{to_raster(options.math_mode, msl::MathMode::Fast, "math mode"),
                               static_cast<uint32_t>(options.language_version), options.preserves_invariance,
                               settings().mode == Mode::Strict};
    if (!options.macros) return result;
    for (const auto& [name, value] : options.macros->entries()) {
        result.macros.emplace_back(checked_cast<String>(name.get())->view(), macro_text(value.get()));
    }
    return result;
}

std::string library_digest(std::string_view source, const CompileOptions& given, const msl::CompileOptions& options) {
    std::string digest = msl::cache_key({source});
    for (const uint64_t value : std::initializer_list<uint64_t>{
             given.language_version, static_cast<uint64_t>(given.math_mode), given.preserves_invariance,
             static_cast<uint64_t>(given.math_functions), static_cast<uint64_t>(given.optimization_level)}) {
        digest += ' ' + std::to_string(value);
    }
    for (const auto& [name, value] : options.macros) digest = msl::cache_key({digest, name, value});
    return digest;
}

std::string function_digest(const Library& library, std::string_view name, std::span<const msl::ConstantValue> values) {
    std::string digest = msl::cache_key({library.digest, name});
    for (const msl::ConstantValue& value : values) {
        const std::string_view bytes(reinterpret_cast<const char*>(value.bytes.data()), value.bytes.size());
        digest = msl::cache_key({digest, value.name, std::to_string(value.index), bytes});
    }
    return digest;
}

class ConstantValues : public Object {
    METALSIM_OBJECT(ConstantValues);

    std::vector<msl::ConstantValue> values;

private:
    static constexpr uint64_t kIndexLimit = 65536;

    // Returns the size of the value in an array.
    size_t store(const void* bytes, MTL::DataType data_type, uint64_t index, std::string_view name) {
        const std::optional<msl::DataType> type = msl::from_metal_data_type(data_type);
        if (!type || index >= kIndexLimit || !bytes) {
            break_rule("PIPE-8", "a function constant needs a scalar or vector value, and an index below %lu",
                       kIndexLimit);
        }
        std::erase_if(values, [&](const msl::ConstantValue& old) { return old.name == name && old.index == index; });
        values.push_back({std::string(name), static_cast<uint32_t>(index), *type});
        const size_t scalar_bytes = type->scalar_bytes();
        std::memcpy(values.back().bytes.data(), bytes, scalar_bytes * type->width);
        return scalar_bytes * (type->width == 3 ? 4 : type->width);
    }

    void set_at_index(const void* bytes, MTL::DataType type, uint64_t index) { store(bytes, type, index, {}); }

    void set_by_name(const void* bytes, MTL::DataType type, String* name) {
        RULE("GEN-1", name, "the name is nil");
        store(bytes, type, 0, name->view());
    }

    void set_range(const uint8_t* bytes, MTL::DataType type, NS::Range range) {
        for (uint64_t index = 0; index < range.length; ++index) bytes += store(bytes, type, range.location + index, {});
    }

    void reset() { values.clear(); }
};

METALSIM_CLASS(ConstantValues, Object, "MTLFunctionConstantValues") {
    cls.method<&ConstantValues::set_at_index>("setConstantValue:type:atIndex:");
    cls.method<&ConstantValues::set_by_name>("setConstantValue:type:withName:");
    cls.method<&ConstantValues::set_range>("setConstantValues:type:withRange:");
    cls.method<&ConstantValues::reset>("reset");
    cls.copyable();
}

// Null if the library has no such entry point. Otherwise `failure` says why, if the function has no code.
Ref<Function> find_function(Library& library, String* name, std::span<const msl::ConstantValue> values,
                            std::string& failure) {
    RULE("GEN-1", name, "the name is nil");
    Ref<Function> function = make<Function>(library.device, name);
    if (!library.code) return function;
    const std::span<const msl::EntryPoint> entry_points = library.code->entry_points();
    const auto found = std::ranges::find(entry_points, name->view(), &msl::EntryPoint::name);
    if (found == entry_points.end()) return nullptr;
    function->stage = found->stage;
    function->digest = function_digest(library, name->view(), values);
    function->code = library.code->make_function(name->view(), values, failure);
    return function;
}

Ref<Function> new_plain_function(Library& library, String* name) {
    std::string failure;
    Ref<Function> function = find_function(library, name, {}, failure);
    // A function with constants must be specialised, even with no values. Only a lone function is known to have them.
    if (function && library.code && library.code->entry_points().size() == 1 &&
        !library.code->function_constants().empty()) {
        function->code = nullptr;
    }
    return function;
}

Ref<Function> new_specialized_function(Library& library, String* name, ConstantValues* constants, Error** error) {
    RULE("GEN-1", constants, "the constant values are nil");
    std::string failure;
    Ref<Function> function = find_function(library, name, constants->values, failure);
    if (!function) {
        return library_error(error, MTL::LibraryErrorFunctionNotFound,
                             "no function is named " + std::string(name->view()));
    }
    if (library.code && !function->code) return library_error(error, MTL::LibraryErrorCompileFailure, failure);
    return function;
}

Ref<Array> function_names(Library& library) {
    Ref<Array> names = make<Array>();
    if (!library.code) return names;
    for (const msl::EntryPoint& entry : library.code->entry_points())
        names->items.emplace_back(make<String>(entry.name));
    return names;
}

MTL::FunctionType function_type(Function& self) { return static_cast<MTL::FunctionType>(self.stage); }

}  // namespace

METALSIM_CLASS(CompileOptions, Object, "MTLCompileOptions") {
    cls.property<&CompileOptions::macros>("preprocessorMacros");
    cls.property<&CompileOptions::language_version>("languageVersion");
    cls.property<&CompileOptions::math_mode>("mathMode");
    cls.property<&CompileOptions::math_functions>("mathFloatingPointFunctions");
    cls.property<&CompileOptions::optimization_level>("optimizationLevel");
    cls.property<&CompileOptions::preserves_invariance>("preserveInvariance");
    cls.method<&fast_math_enabled>("fastMathEnabled");
    cls.method<&set_fast_math_enabled>("setFastMathEnabled:");
    cls.copyable();
}

METALSIM_PROTOCOL(Function, DeviceChild, "MTLFunction") {
    cls.property<&Function::label>("label");
    cls.getter<&Function::name>("name");
    cls.method<&function_type>("functionType");
}

METALSIM_PROTOCOL(Library, DeviceChild, "MTLLibrary") {
    cls.property<&Library::label>("label");
    cls.method<&function_names>("functionNames");
    cls.method<&new_plain_function>("newFunctionWithName:");
    cls.method<&new_specialized_function>("newFunctionWithName:constantValues:error:");
}

void Function::check_use(const Device* owner, msl::Stage wanted) const {
    check_device(owner);
    RULE("GEN-1", stage == wanted, "%s is a function of another stage", name->c_str());
    RULE("PIPE-8", code, "%s has function constants, and was not specialised", name->c_str());
}

Ref<Library> new_library(Device& device, String* source, CompileOptions* options, Error** error) {
    RULE("GEN-1", source, "the source is nil");
    const CompileOptions given = options ? *options : CompileOptions();
    const msl::CompileOptions compile_options = checked_options(given);
    if (take_fault(METALSIM_FAULT_COMPILE)) {
        return library_error(error, MTL::LibraryErrorCompileFailure, "program_source: error: injected fault");
    }
    count(METALSIM_COUNTER_LIBRARIES_COMPILED);
    if (settings().mode == Mode::Null) return make<Library>(&device, nullptr);
    msl::CompileResult result = msl::compile(source->view(), compile_options);
    if (!result.library) return library_error(error, MTL::LibraryErrorCompileFailure, result.diagnostics);
    return make<Library>(&device, std::move(result.library), library_digest(source->view(), given, compile_options));
}

std::nullptr_t pipeline_error(Error** error, std::string_view description) {
    return library_error(error, MTL::LibraryErrorCompileFailure, description);
}

}  // namespace metalsim::metal
