"""Generates the driver's entry points and tables from vk.xml."""

from __future__ import annotations

import argparse
from pathlib import Path

import commands
import structs
from registry import Registry

FILES = {
    "entry_points.hpp": commands.entry_points,
    "dispatch.cpp": commands.dispatch,
    "exports.cpp": commands.exports,
    "structure_types.hpp": structs.structure_types,
    "extensions.hpp": structs.extensions,
    "features.hpp": structs.features_header,
    "features.cpp": structs.features_source,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("registry", type=Path, help="vk.xml")
    parser.add_argument("extensions", type=Path, help="the list of extensions to offer")
    parser.add_argument("output", type=Path, help="the folder to write to")
    arguments = parser.parse_args()

    registry = Registry(arguments.registry, arguments.extensions)
    arguments.output.mkdir(parents=True, exist_ok=True)
    for name, write in FILES.items():
        text = "\n".join(["// Generated from vk.xml by src/api/generator.", *write(registry), ""])
        path = arguments.output / name
        # An untouched file spares its includers a rebuild.
        if not path.exists() or path.read_text() != text:
            path.write_text(text)


if __name__ == "__main__":
    main()
