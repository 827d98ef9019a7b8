"""Runs the Khronos Vulkan CTS on the built driver, and compares the results with the known failures.

examples:
  scripts/cts DEQP_VK --sample 300 --seed 7    300 cases from each standard group
  scripts/cts DEQP_VK info 'api.info.*'        whole groups, patterns or single cases
  scripts/cts DEQP_VK --rerun-failures         the failures of the last run again
"""

from __future__ import annotations

import argparse
import math
import os
import signal
import sys
import time
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from pathlib import Path

from .deqp import ROOT, Deqp, RunError
from .execution import Runner
from .report import read_known_failures, report
from .results import RunFolder
from .selection import select

MAX_BATCH_SIZE = 1000


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/cts", None, __doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("deqp", type=Path, metavar="DEQP_VK", help="the path of a deqp-vk binary")
    add("groups", nargs="*", metavar="GROUP", help="a group, a case or a pattern with * (default: 30 standard groups)")
    add("-n", "--sample", type=positive, metavar="N", help="the N cases of each group with the smallest seeded hash")
    add("-s", "--seed", default="0", help="the sample's seed (default: 0)")
    add("-j", "--jobs", type=positive, default=os.cpu_count(), help="processes at a time (default: one a core)")
    add("-o", "--output", type=Path, default=ROOT / "build" / "cts", metavar="DIR", help="default: build/cts")
    add("--timeout", type=positive, default=180, metavar="SECONDS", help="when a case has hung (default: 180)")
    add("--manifest", metavar="FILE", help='another driver\'s manifest, or "lavapipe"')
    add("--known", type=Path, metavar="FILE", help="default, on Ingot: tests/cts/known_failures.txt")
    add("--deqp-arg", action="append", default=[], metavar="ARG", help="as in --deqp-arg=--deqp-log-images=enable")
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--list", action="store_true", help="print the chosen cases and run nothing")
    mode("--resume", action="store_true", help="run what the output folder's run has not")
    mode("--rerun-failures", action="store_true", help="run that run's failures again, all or those of the groups")
    mode("--report", action="store_true", help="print that run's report again")
    return parser.parse_intermixed_args()


def make_batches(groups: list[list[str]], jobs: int) -> list[list[str]]:
    """Few and large, because every process pays for building its group's tree of cases."""
    size = max(1, min(MAX_BATCH_SIZE, math.ceil(sum(map(len, groups)) / jobs)))
    return [cases[start : start + size] for cases in groups for start in range(0, len(cases), size)]


def execute(runner: Runner, groups: list[list[str]], jobs: int) -> None:
    results = runner.folder.results
    before = {case: results.get(case) for cases in groups for case in cases}
    started = time.monotonic()
    interactive = sys.stderr.isatty()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: runner.stopping.set())
    with ThreadPoolExecutor(jobs) as pool:
        running = {pool.submit(runner.run_batch, batch) for batch in make_batches(groups, jobs)}
        try:
            while running:
                ended, running = wait(running, 1 if interactive else 30, FIRST_EXCEPTION)
                for batch in ended:
                    batch.result()
                done = [results[case] for case, old in before.items() if results.get(case) is not old]
                failed = sum(result.failed for result in done)
                progress = f"{len(done)}/{len(before)} cases, {failed} failed, {time.monotonic() - started:.0f} s"
                print(progress, end="\r" if interactive and running else "\n", file=sys.stderr, flush=True)
        finally:
            runner.stopping.set()


def run(arguments: argparse.Namespace) -> bool:
    manifest = arguments.manifest
    deqp = Deqp(arguments.deqp, manifest, arguments.deqp_arg)
    known_file = arguments.known or (None if manifest else ROOT / "tests" / "cts" / "known_failures.txt")
    known = read_known_failures(known_file) if known_file else []
    folder = RunFolder(arguments.output)
    if arguments.resume or arguments.rerun_failures or arguments.report:
        folder.load()
    else:
        plan = select(deqp, arguments.groups, arguments.sample, arguments.seed)
        if arguments.list:
            print(*(case for cases in plan.values() for case in cases), sep="\n")
            return True
        folder.start(plan)

    if arguments.rerun_failures:
        wanted = {case for case, result in folder.results.items() if result.failed}
        if arguments.groups:
            wanted &= {case for cases in select(deqp, arguments.groups, None, "").values() for case in cases}
    else:
        wanted = {case for cases in folder.plan.values() for case in cases} - folder.results.keys()
    if not arguments.report:
        groups = []
        for cases in folder.plan.values():
            groups.append([case for case in cases if case in wanted])
            wanted.difference_update(cases)
        execute(Runner(deqp, folder, arguments.timeout), groups, arguments.jobs)
    return report(folder, known)


def main() -> int:
    try:
        return 0 if run(parse_arguments()) else 1
    except (RunError, OSError) as error:
        print(f"cts: {error}", file=sys.stderr)
        return 2
