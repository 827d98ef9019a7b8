"""Runs ingot-bench, by itself or under callgrind."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build/bin/ingot-bench"

Medians = dict[str, float]


class Case(NamedTuple):
    api: str
    workload: str
    size: int


def run(
    mode: str, cases: Sequence[Case], metal_mode: str, program: Sequence[str] = (str(PROGRAM),)
) -> list[dict[str, list[int]]]:
    """The samples of each case, which are none where the API has no version of the workload."""
    environment = {**os.environ, "METALSIM_MODE": metal_mode, "MESA_SHADER_CACHE_DISABLE": "true"}
    if mode == "threads":
        environment["METALSIM_STATS"] = "off"
    command = [*program, mode, *(str(word) for case in cases for word in case)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"bench: {' '.join(command)} failed with status {done.returncode}\n{done.stderr}")
    return [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]


def medians(cases: Sequence[Case]) -> list[Medians]:
    return [{name: statistics.median(values) for name, values in case.items()} for case in run("times", cases, "null")]


def two_thread_speed_ups(cases: Sequence[Case]) -> list[float]:
    """The median of each round's own ratio, because a machine's speed changes between rounds."""
    return [
        statistics.median(one / two for one, two in zip(case["one_thread_ns"], case["two_threads_ns"]))
        for case in run("threads", cases, "null")
    ]


def driver_instructions(profile: str, library: str) -> int:
    """What runs in the library and in whatever it calls, but for metalsim."""
    total = 0
    inside = is_call = False
    callee = ""
    for line in profile.splitlines():
        key, _, value = line.partition("=")
        if key == "ob":
            inside = library in value
        elif key == "cob":
            callee = value
        elif key == "calls":
            is_call = True
        elif line[:1].isdigit():
            # A call's line has the callee's whole cost. No object is named for a call within one object.
            counts = not is_call or (callee != "" and library not in callee and "metalsim" not in callee)
            if inside and counts:
                total += sum(map(int, line.split()[1:2]))
            is_call, callee = False, ""
    return total


def instructions(cases: Sequence[Case]) -> list[int]:
    """The driver's instructions on the calling thread in one warm frame of each case. Empty without valgrind."""
    manifest = json.loads(Path(cases[0].api).read_text())
    library = Path(cases[0].api).parent / manifest["ICD"]["library_path"]
    if shutil.which("valgrind") is None or not library.exists():
        return []
    with tempfile.TemporaryDirectory() as folder:
        # Debian 12's valgrind gives up on clang's debug information.
        for binary in (PROGRAM, library, ROOT / "build/lib/libmetalsim.so"):
            subprocess.run(["objcopy", "--strip-debug", binary, f"{folder}/{binary.name}"], check=True)
        manifest["ICD"]["library_path"] = f"{folder}/{library.name}"
        Path(f"{folder}/driver.json").write_text(json.dumps(manifest))
        program = ["env", f"LD_LIBRARY_PATH={folder}:{os.environ.get('LD_LIBRARY_PATH', '')}", "valgrind"]
        program += ["--tool=callgrind", "--toggle-collect=profiled_frame", "--dump-after=profiled_frame"]
        program += ["--compress-strings=no", "--compress-pos=no", f"--callgrind-out-file={folder}/profile"]
        program += [f"{folder}/{PROGRAM.name}"]
        run("frame", [case._replace(api=f"{folder}/driver.json") for case in cases], "null", program)
        profiles = (Path(f"{folder}/profile.{number + 1}").read_text() for number in range(len(cases)))
        return [driver_instructions(profile, library.name) for profile in profiles]
