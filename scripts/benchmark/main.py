"""Takes the measurements, and prints them."""

import argparse
import json
import os
import platform
import re
import sys
from pathlib import Path
from typing import NamedTuple

from benchmark.runs import ROOT, Case, Medians, instructions, medians, run, two_thread_speed_ups
from benchmark.targets import Results, targets


class Workload(NamedTuple):
    size: int
    title: str


WORKLOADS = {
    "draws": Workload(10_000, "10,000 draws, no state change"),
    "sets": Workload(10_000, "10,000 draws, each with a set and push constants"),
    "pipelines": Workload(10_000, "10,000 draws, each with a pipeline and a vertex buffer"),
    "indirect": Workload(10_000, "One multi-draw indirect of 10,000"),
    "dispatches": Workload(1_000, "1,000 dispatches with push constants and barriers"),
    "deferred": Workload(500, "A deferred frame of 500 meshes"),
    "writes": Workload(10_000, "10,000 writes of a buffer and a texture to a set"),
    "bindless": Workload(100_000, "10,000 draws from a set of 100,000 textures"),
    "empty": Workload(1, "An empty submit"),
    "reused": Workload(10_000, "10,000 draws, recorded once"),
    "tessellation": Workload(1_000, "1,000 draws of a tessellated patch"),
    "geometry": Workload(1_000, "1,000 draws through a geometry shader"),
    "video": Workload(1, "Importing and destroying a 1080p NV12 frame"),
    "cold": Workload(1, "Making a pipeline with an empty cache"),
    "cached": Workload(1, "Making it from saved cache data"),
}
# Strict mode runs every shader on the CPU.
CHECKED_SIZE = 300


def progress(text: str) -> None:
    print(f"bench: {text}", file=sys.stderr)


def check_pixels(driver: str, names: list[str]) -> None:
    progress("comparing pixels with hand-written Metal's")
    cases = [Case(api, name, CHECKED_SIZE) for name in names for api in (driver, "metal")]
    pixels = run("pixels", cases, "strict")
    for name, ours, by_hand in zip(names, pixels[::2], pixels[1::2]):
        if ours and ours != by_hand:
            sys.exit(f"bench: the two versions of {name} give different pixels")


def measure_workloads(apis: dict[str, str], names: list[str]) -> dict[str, dict[str, Medians]]:
    results = {}
    for name in names:
        progress(name)
        results[name] = dict(zip(apis, medians([Case(api, name, WORKLOADS[name].size) for api in apis.values()])))
    return results


def measure_for_targets(driver: str, workloads: dict[str, dict[str, Medians]]) -> Results:
    progress("other sizes")
    sizes = {}
    for name, counts in {
        "draws": [10, 10_000, 100_000],
        "sets": [10_000, 100_000],
        "allocations": [300, 3_000],
        "bindless": [10_000, 100_000],
        "fans": [100],
        "counted": [100],
    }.items():
        sizes[name] = dict(zip(counts, medians([Case(driver, name, count) for count in counts])))
    progress("threads")
    speed_ups = two_thread_speed_ups([Case(api, "sets", 10_000) for api in (driver, "metal")])
    progress("instructions")
    profiled = [Case(driver, name, WORKLOADS[name].size) for name in ("draws", "sets")]
    per_draw = {case.workload: total / case.size for case, total in zip(profiled, instructions(profiled))}
    return Results(workloads, sizes, dict(zip(("driver", "metal"), speed_ups)), per_draw)


def describe_machine() -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", cpu_info.read_text()) if cpu_info.exists() else None
    metal = "Metal" if platform.system() == "Darwin" else "metalsim in null mode"
    processor = model[1] if model else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, {metal}; load {os.getloadavg()[0]:.1f}"


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 or value == int(value) else f"{value:.{1 if value >= 10 else 2}f}"


def workload_row(name: str, ways: dict[str, Medians]) -> list[str]:
    def cell(way: str, key: str, unit: float = 1) -> str:
        return number(ways[way][key] / unit) if key in ways.get(way, {}) else "-"

    def ratio(way: str, key: str) -> str:
        other = ways.get(way, {}).get(key)
        return f"{ways['driver'][key] / other:.2f}" if other and key in ways["driver"] else "-"

    row = [f"`{name}`: {WORKLOADS[name].title}", cell("driver", "total_ns", 1000)]
    for way in ("metal", "lavapipe"):
        row += [cell(way, "total_ns", 1000), ratio(way, "total_ns")]
    return [*row, cell("driver", "messages"), cell("metal", "messages"), ratio("metal", "messages")]


def print_table(heading: list[str], rows: list[list[str]]) -> None:
    print()
    print("| " + " | ".join(heading) + " |\n|---|" + "--:|" * (len(heading) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--manifest", type=Path)
    parser.add_argument("workloads", nargs="*")
    options = parser.parse_args()
    if not set(options.workloads) <= set(WORKLOADS):
        parser.error(f"the workloads are {', '.join(WORKLOADS)}")
    manifest = options.manifest or ROOT / "build/icd/ingot_icd.json"
    if not manifest.is_file():
        parser.error(f"there is no manifest at {manifest}")
    driver = str(manifest.resolve())
    apis = {"driver": driver, "metal": "metal"}
    if (lavapipe := ROOT / ".deps/share/vulkan/icd.d/lvp_icd.json").exists():
        apis["lavapipe"] = str(lavapipe)

    machine = describe_machine()
    names = options.workloads or list(WORKLOADS)
    check_pixels(driver, names)
    workloads = measure_workloads(apis, names)
    figures = [] if options.workloads else targets(measure_for_targets(driver, workloads))
    if options.json:
        listed = [{**figure._asdict(), "met": figure.is_met()} for figure in figures]
        print(json.dumps({"machine": machine, "manifest": driver, "workloads": workloads, "targets": listed}, indent=2))
        return

    label = manifest.stem if options.manifest else "Ingot"
    print(f"{machine}.")
    print_table(
        ["Workload", f"{label}, µs", "By hand, µs", "Ratio", "lavapipe, µs", "Ratio", "Messages", "By hand", "Ratio"],
        [workload_row(name, ways) for name, ways in workloads.items()],
    )
    if figures:
        print_table(
            ["Figure", label, "Target", "Met"],
            [[each.title, number(each.value), each.target(), "yes" if each.is_met() else "**no**"] for each in figures],
        )


if __name__ == "__main__":
    main()
