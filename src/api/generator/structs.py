"""Writes the extension table, the sType of each struct, and one flat struct each for features and properties."""

from __future__ import annotations

from collections.abc import Iterator

from registry import Registry, Struct, Variable
from text import guarded

# Members whose name differs in the struct of their core version.
RENAMED = {
    ("VkPhysicalDeviceSubgroupProperties", "supportedStages"): "subgroupSupportedStages",
    ("VkPhysicalDeviceSubgroupProperties", "supportedOperations"): "subgroupSupportedOperations",
    ("VkPhysicalDeviceSubgroupProperties", "quadOperationsInAllStages"): "subgroupQuadOperationsInAllStages",
}
# Arrays that the application provides; the physical device fills them in by hand.
OUTPUT_ARRAYS = {"copySrcLayoutCount", "pCopySrcLayouts", "copyDstLayoutCount", "pCopyDstLayouts"}


def structure_types(registry: Registry) -> Iterator[str]:
    yield '#pragma once\n#include "util/xlib_types.hpp"\nnamespace ingot {'
    yield "template <class T> struct StructureTypeOf;"
    yield "template <class T> constexpr VkStructureType kStructureType = StructureTypeOf<T>::value;"
    for struct in registry.structs.values():
        if struct.structure_type:
            body = f"static constexpr VkStructureType value = {struct.structure_type};"
            yield guarded(struct.guard, f"template <> struct StructureTypeOf<{struct.name}> {{ {body} }};")
    yield "}"


def extensions(registry: Registry) -> Iterator[str]:
    yield '#pragma once\n#include "util/xlib_types.hpp"\n#include <bitset>\nnamespace ingot {\nenum class Extension {'
    for extension in registry.extensions:
        yield guarded(extension.guard, extension.name[3:] + ",")
    yield "kCount };\nstruct ExtensionInfo { const char* name; uint32_t revision; bool is_instance; };"
    yield "inline constexpr ExtensionInfo kExtensions[] = {"
    for extension in registry.extensions:
        row = f'{{"{extension.name}", {extension.revision}, {str(extension.is_instance).lower()}}},'
        yield guarded(extension.guard, row)
    yield "};\nstruct ExtensionSet {\nstd::bitset<static_cast<size_t>(Extension::kCount)> bits;"
    yield "bool has(Extension extension) const { return bits[static_cast<size_t>(extension)]; }\n};\n}"


def chained(registry: Registry, kind: str) -> list[Struct]:
    structs = [struct for struct in registry.structs.values() if f"VkPhysicalDevice{kind}2" in struct.extends]
    return [struct for struct in structs if struct.structure_type]


def flat_members(struct: Struct) -> Iterator[tuple[str, Variable]]:
    for member in struct.members:
        if member.name not in OUTPUT_ARRAYS:
            yield RENAMED.get((struct.name, member.name), member.name), member


def flattened(registry: Registry, kind: str) -> dict[str, str]:
    structs = [registry.structs[f"VkPhysicalDevice{kind}"], *chained(registry, kind)]
    return {
        name: member.declaration.replace(member.name, name)
        for struct in structs
        for name, member in flat_members(struct)
    }


def features_header(registry: Registry) -> Iterator[str]:
    yield "#pragma once\n#include <vulkan/vulkan.h>\n#include <span>\nnamespace ingot {"
    for kind in ("Features", "Properties"):
        yield f"struct {kind} {{"
        yield from (f"{declaration}{{}};" for declaration in flattened(registry, kind).values())
        yield f"}};\nvoid write_chain(const {kind}& from, VkPhysicalDevice{kind}2* chain);"
    yield "// These turn on each feature that is on in their source."
    yield "void enable_features(Features& to, const VkPhysicalDeviceFeatures& from);"
    yield "void enable_chained_features(Features& to, const void* chain);"
    yield "struct FeatureName { const char* name; VkBool32 Features::*member; };"
    yield "std::span<const FeatureName> feature_names();\n}"


def write_chain(registry: Registry, kind: str) -> Iterator[str]:
    def copies(struct: Struct, to: str) -> Iterator[str]:
        for name, member in flat_members(struct):
            yield f"std::memcpy(&{to}{member.name}, &from.{name}, sizeof from.{name});"

    yield f"void write_chain(const {kind}& from, VkPhysicalDevice{kind}2* chain) {{"
    yield from copies(registry.structs[f"VkPhysicalDevice{kind}"], f"chain->{kind.lower()}.")
    yield "for (auto* link = static_cast<VkBaseOutStructure*>(chain->pNext); link; link = link->pNext) {"
    for struct in chained(registry, kind):
        yield f"if (link->sType == {struct.structure_type}) {{ auto* to = reinterpret_cast<{struct.name}*>(link);"
        yield from copies(struct, "to->")
        yield "}"
    yield "}\n}"


def features_source(registry: Registry) -> Iterator[str]:
    def merges(struct: Struct, source: str) -> Iterator[str]:
        return (f"to.{name} |= {source}{member.name};" for name, member in flat_members(struct))

    yield '#include "generated/features.hpp"\n#include <cstring>\nnamespace ingot {'
    yield from write_chain(registry, "Features")
    yield from write_chain(registry, "Properties")
    yield "void enable_features(Features& to, const VkPhysicalDeviceFeatures& from) {"
    yield from merges(registry.structs["VkPhysicalDeviceFeatures"], "from.")
    yield "}\nvoid enable_chained_features(Features& to, const void* chain) {"
    yield "for (auto* link = static_cast<const VkBaseInStructure*>(chain); link; link = link->pNext) {"
    yield "if (link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2) {"
    yield "enable_features(to, reinterpret_cast<const VkPhysicalDeviceFeatures2*>(link)->features);\n}"
    for struct in chained(registry, "Features"):
        cast = f"auto* from = reinterpret_cast<const {struct.name}*>(link);"
        yield f"if (link->sType == {struct.structure_type}) {{ {cast}"
        yield from merges(struct, "from->")
        yield "}"
    yield "}\n}\nstd::span<const FeatureName> feature_names() {\nstatic constexpr FeatureName names[] = {"
    yield from (f'{{"{name}", &Features::{name}}},' for name in flattened(registry, "Features"))
    yield "};\nreturn names;\n}\n}"
