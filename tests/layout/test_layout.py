"""Includes point one way, and the driver and the simulator know nothing of each other."""

import re
import unittest
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# From the top down. A folder may include its own layer and those below.
LAYERS = [
    ["api"],
    ["metal_objects", "external_memory", "surface"],
    ["command", "meta"],
    ["pipeline"],
    ["device", "resource", "descriptor", "shader", "query", "sync"],
    ["metal", "util"],
]
DEPTH = {folder: depth for depth, layer in enumerate(LAYERS) for folder in layer}

# On Linux a window's layer comes from the simulator, through one C function.
SIMULATOR_NAMES_IN_SURFACE = {"metalsim_copy_xcb_layer"}


def sources(folder: str) -> Iterator[Path]:
    return (path for path in sorted((ROOT / folder).rglob("*")) if path.suffix in (".cpp", ".hpp", ".h"))


def includes(folder: str) -> Iterator[tuple[Path, str]]:
    for path in sources(folder):
        for name in re.findall(r'^\s*#\s*include\s*[<"](.+?)[>"]', path.read_text(), re.MULTILINE):
            yield path.relative_to(ROOT), name


class LayoutTest(unittest.TestCase):
    maxDiff = None

    def assert_none(self, offenders: Iterator[tuple[Path, str]]) -> None:
        self.assertEqual([f"{path}: {name}" for path, name in offenders], [])

    def test_every_folder_of_the_driver_has_a_layer(self) -> None:
        self.assertEqual({path.relative_to(ROOT).parts[1] for path in sources("src")} - set(DEPTH), set())

    def test_includes_point_down(self) -> None:
        self.assert_none(
            (path, name)
            for path, name in includes("src")
            if ".." in name or DEPTH.get(name.split("/")[0], len(LAYERS)) < DEPTH[path.parts[1]]
        )

    def test_util_knows_no_metal(self) -> None:
        self.assert_none(
            (path, name) for path, name in includes("src/util") if re.match("(?i)metal|foundation|quartzcore", name)
        )

    def test_the_driver_includes_nothing_of_the_simulator(self) -> None:
        self.assert_none(
            (path, name)
            for path, name in includes("src")
            if "metalsim" in name or ((ROOT / "metalsim" / name).exists() and not (ROOT / "src" / name).exists())
        )

    def test_the_driver_calls_nothing_of_the_simulator(self) -> None:
        self.assert_none(
            (path, name)
            for path in sources("src")
            for name in re.findall(r"(?i)\bmetalsim(?:_|::)\w+", path.read_text())
            if not (path.parent.name == "surface" and name in SIMULATOR_NAMES_IN_SURFACE)
        )

    def test_the_simulator_includes_nothing_of_the_driver_or_of_vulkan(self) -> None:
        self.assert_none(
            (path, name)
            for path, name in includes("metalsim")
            if re.search(r"(?i)vulkan|spirv|ingot|\.\./", name)
            or ((ROOT / "src" / name).exists() and not (ROOT / "metalsim" / name).exists())
        )


if __name__ == "__main__":
    unittest.main()
