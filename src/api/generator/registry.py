"""Reads the part of vk.xml that Ingot implements."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

CORE_VERSIONS = [f"VK_VERSION_1_{minor}" for minor in range(5)]
# Only Linux builds define this macro; the Apple platforms' macros are always defined.
GUARDS = dict.fromkeys(("xcb", "xlib"), "VK_USE_PLATFORM_XCB_KHR")


@dataclass
class Variable:
    """A parameter or a struct member."""

    type: str
    name: str
    declaration: str


@dataclass
class Extension:
    name: str
    revision: str
    is_instance: bool
    guard: str | None


@dataclass
class Command:
    name: str
    # The name that implements it: its own, or the one that it is an alias of.
    target: str
    result: str
    parameters: list[Variable]
    guard: str | None
    # Core versions and extensions, any one of which provides it.
    providers: list[str] = field(default_factory=list)


@dataclass
class Struct:
    name: str
    structure_type: str | None
    extends: list[str]
    members: list[Variable]
    guard: str | None


def for_vulkan(element: Element) -> bool:
    return "vulkan" in element.get("api", "vulkan").split(",")


def read_variable(element: Element) -> Variable:
    pieces = [element.text or ""]
    for child in element:
        if child.tag != "comment":
            pieces += [child.text or "", child.tail or ""]
    return Variable(element.findtext("type", ""), element.findtext("name", ""), " ".join("".join(pieces).split()))


def holds(expression: str, available: set[str]) -> bool:
    """Evaluates a `depends` attribute: + is and, a comma is or, both from left to right."""
    tokens = iter(re.findall(r"[\w:]+|[(),+]", expression))

    def sequence() -> bool:
        value, operator = True, "+"
        for token in tokens:
            if token == ")":
                break
            if token in "+,":
                operator = token
                continue
            operand = sequence() if token == "(" else token in available
            value = (value and operand) if operator == "+" else (value or operand)
        return value

    return sequence()


class Registry:
    def __init__(self, xml: Path, extension_list: Path) -> None:
        root = ElementTree.parse(xml).getroot()
        names = sorted(line for line in extension_list.read_text().splitlines() if line.startswith("VK_"))
        self._available = {*CORE_VERSIONS, *names}
        self._commands = {
            element.findtext("proto/name", element.get("name", "")): element
            for element in root.findall("commands/command")
            if for_vulkan(element)
        }
        self._structs = {element.get("name", ""): element for element in root.findall("types/type[@category='struct']")}
        self.extensions: list[Extension] = []
        self.commands: dict[str, Command] = {}
        self.structs: dict[str, Struct] = {}

        for feature in root.findall("feature"):
            # Newer registries split each version into parts such as VK_BASE_VERSION_1_0.
            version = "VK_VERSION_" + feature.get("number", "").replace(".", "_")
            if for_vulkan(feature) and version in CORE_VERSIONS:
                self._read_requirements(feature, version, None)
        extensions = {element.get("name"): element for element in root.findall("extensions/extension")}
        for name in names:
            element = extensions[name]
            guard = GUARDS.get(element.get("platform", ""))
            enums = (enum.get("name", "") for enum in element.findall("require/enum"))
            revision = next(enum for enum in enums if enum.endswith("_SPEC_VERSION"))
            self.extensions.append(Extension(name, revision, element.get("type") == "instance", guard))
            self._read_requirements(element, name, guard)

    def _read_requirements(self, parent: Element, provider: str, guard: str | None) -> None:
        for block in parent.findall("require"):
            if not for_vulkan(block) or not holds(block.get("depends", ""), self._available):
                continue
            for command in block.findall("command"):
                self._add_command(command.get("name", ""), guard).providers.append(provider)
            for required in block.findall("type"):
                if required.get("name") in self._structs:
                    self._add_struct(required.get("name", ""), guard)

    def _add_command(self, name: str, guard: str | None) -> Command:
        if name not in self.commands:
            target = self._commands[name].get("alias", name)
            element = self._commands[target]
            parameters = [read_variable(parameter) for parameter in element.findall("param") if for_vulkan(parameter)]
            self.commands[name] = Command(name, target, element.findtext("proto/type", ""), parameters, guard)
        return self.commands[name]

    def _add_struct(self, name: str, guard: str | None) -> None:
        name = self._structs[name].get("alias", name)
        element = self._structs[name]
        members = [member for member in element.findall("member") if for_vulkan(member)]
        variables = [variable for variable in map(read_variable, members) if variable.name not in ("sType", "pNext")]
        extends = element.get("structextends", "").split(",")
        self.structs.setdefault(name, Struct(name, members[0].get("values"), extends, variables, guard))
