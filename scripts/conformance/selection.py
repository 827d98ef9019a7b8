"""Which cases to run: listing groups, and sampling them."""

from __future__ import annotations

import fnmatch
import gzip
import hashlib
import heapq
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator

from .deqp import Deqp, RunError

PACKAGE = "dEQP-VK."

STANDARD_GROUPS = """
    api memory pipeline.monolithic binding_model spirv_assembly glsl renderpass renderpass2 dynamic_rendering ubo ssbo
    dynamic_state query_pool draw compute image synchronization synchronization2 rasterization clipping
    fragment_operations texture robustness multiview subgroups ycbcr memory_model descriptor_indexing
    imageless_framebuffer wsi.headless
"""

# These provoke hangs and resets of the GPU on purpose.
LEFT_OUT = (PACKAGE + "graphicsfuzz.", PACKAGE + "glsl.crash_test.")


def cached_cases(deqp: Deqp, name: str) -> Iterator[str]:
    """The cases of a group or of a group around it. Listing takes minutes for the largest groups, so it is cached."""
    parts = name.split(".")
    enclosing = [deqp.cache / f"{'.'.join(parts[:end])[:200]}.gz" for end in range(len(parts), 1, -1)]
    path = next((path for path in enclosing if path.exists()), enclosing[0])
    if not path.exists():
        print(f"Listing {name}", file=sys.stderr, flush=True)
        listing = subprocess.run(deqp.listing_command(name), capture_output=True, check=False)
        if listing.returncode != 0:
            output = (listing.stdout + listing.stderr)[-2000:].decode(errors="replace")
            raise RunError(f"deqp-vk could not list {name}:\n{output}")
        names = [line[len(b"TEST: ") :] for line in listing.stdout.splitlines(True) if line.startswith(b"TEST: ")]
        with tempfile.NamedTemporaryFile(dir=deqp.cache, delete=False) as file:
            file.write(gzip.compress(b"".join(names), compresslevel=1))
        os.replace(file.name, path)
    with gzip.open(path, "rt") as lines:
        yield from (line.rstrip("\n") for line in lines)


def group_cases(deqp: Deqp, group: str) -> Iterator[str]:
    """The cases that a group's name, a case's name or a pattern with * stands for."""
    name = PACKAGE + group
    if "*" in name:
        listed = name.partition("*")[0].rpartition(".")[0]
        if "." not in listed:
            raise RunError(f"the pattern {group} must begin with a whole group name")
        cases = (case for case in cached_cases(deqp, listed) if fnmatch.fnmatchcase(case, name))
    else:
        inside = name + "."
        cases = (case for case in cached_cases(deqp, name) if case.startswith(inside) or case == name)
    return (case for case in cases if not case.startswith(LEFT_OUT))


def sample(cases: Iterable[str], count: int, seed: str) -> list[str]:
    """The cases with the smallest seeded hash, so that a larger sample holds every smaller one of the same seed."""
    return heapq.nsmallest(count, cases, key=lambda case: hashlib.sha256(f"{seed}:{case}".encode()).digest())


def select(deqp: Deqp, groups: list[str], count: int | None, seed: str) -> dict[str, list[str]]:
    plan = {}
    for given in groups or STANDARD_GROUPS.split():
        group = given.removeprefix(PACKAGE)
        cases = group_cases(deqp, group)
        plan[group] = sorted(sample(cases, count, seed) if count else cases)
        if not plan[group]:
            raise RunError(f"this deqp-vk has no case in {group}")
    return plan
