"""Writes the entry points: their declarations, their wrappers, the lookup table and the exported names."""

from __future__ import annotations

from collections.abc import Iterator

from registry import CORE_VERSIONS, Command, Registry
from text import guarded

LEVELS = {
    "VkInstance": "kInstance",
    "VkPhysicalDevice": "kPhysicalDevice",
    "VkDevice": "kDevice",
    "VkQueue": "kDevice",
    "VkCommandBuffer": "kDevice",
}
# These never reach Metal, and are called too often to pay for an autorelease pool.
WITHOUT_POOL = ("vkCmd", "vkUpdateDescriptorSet")


def signature(command: Command, name: str) -> str:
    return f"{command.result} {name}({', '.join(parameter.declaration for parameter in command.parameters)})"


def call(command: Command, function: str) -> str:
    return f"{function}({', '.join(parameter.name for parameter in command.parameters)})"


def implemented(registry: Registry) -> list[Command]:
    return [command for command in registry.commands.values() if command.name == command.target]


def entry_points(registry: Registry) -> Iterator[str]:
    yield '#pragma once\n#include "util/xlib_types.hpp"\nnamespace ingot::entry {'
    for command in implemented(registry):
        yield guarded(command.guard, signature(command, command.name[2:]) + ";")
    yield "}"


def wrapper(command: Command) -> str:
    prelude = "" if command.name.startswith(WITHOUT_POOL) else "const AutoreleasePool pool; "
    if command.name.startswith("vkCmd"):
        # A command that failed may have left the recording state half changed.
        prelude += f"if (from({command.parameters[0].name})->has_failed()) [[unlikely]] return; "
        handler = f"note_recording_failure({command.parameters[0].name});"
    elif command.result == "VkResult":
        handler = "return result_of_exception();"
    else:
        handler = "result_of_exception();" + ("" if command.result == "void" else " return {};")
    body = f"try {{ return {call(command, 'entry::' + command.name[2:])}; }} catch (...) {{ {handler} }}"
    return f"{signature(command, command.name[2:])} noexcept {{ {prelude}{body} }}"


def table_row(command: Command, provider: str) -> str:
    level = LEVELS.get(command.parameters[0].type, "kGlobal")
    if provider in CORE_VERSIONS:
        needs = f"{provider.replace('VK_', 'VK_API_')}, Extension::kCount"
    else:
        needs = f"0, Extension::{provider[3:]}"
    function = f"reinterpret_cast<PFN_vkVoidFunction>(&wrapped::{command.target[2:]})"
    return f'{{"{command.name}", {function}, CommandLevel::{level}, {needs}}},'


def dispatch(registry: Registry) -> Iterator[str]:
    yield '#include "api/command_table.hpp"\n#include "command/command_buffer.hpp"'
    yield '#include "generated/entry_points.hpp"\n#include "metal/autorelease_pool.hpp"\n#include "util/error.hpp"'
    yield "namespace ingot {\nnamespace wrapped {"
    for command in implemented(registry):
        yield guarded(command.guard, wrapper(command))
    yield "}\nstd::span<const CommandEntry> command_table() {\nstatic const CommandEntry table[] = {"
    for _, command in sorted(registry.commands.items()):
        for provider in dict.fromkeys(command.providers):
            yield guarded(command.guard, table_row(command, provider))
    yield "};\nreturn table;\n}\n}"


def exports(registry: Registry) -> Iterator[str]:
    yield '#define VK_NO_PROTOTYPES\n#include "util/xlib_types.hpp"\nnamespace ingot::wrapped {'
    for command in implemented(registry):
        yield guarded(command.guard, signature(command, command.name[2:]) + " noexcept;")
    yield "}"
    for command in registry.commands.values():
        forward = call(command, "ingot::wrapped::" + command.target[2:])
        definition = f"{signature(command, command.name)} {{ return {forward}; }}"
        yield guarded(command.guard, f'extern "C" __attribute__((visibility("default"))) {definition}')
