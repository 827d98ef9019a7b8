"""The table by group, the failures by message, and the comparison with the known failures."""

from __future__ import annotations

import fnmatch
import re
from collections import defaultdict
from pathlib import Path

from .deqp import RunError
from .results import Result, RunFolder

CAUSES = ("driver", "SPIRV-Cross", "metalsim", "Metal", "registration", "CTS")
EXAMPLES_PER_MESSAGE = 3


def read_known_failures(path: Path) -> list[str]:
    patterns = []
    for number, line in enumerate(path.read_text().splitlines(), 1):
        fields = line.split()
        if not fields or fields[0].startswith("#"):
            continue
        if len(fields) < 3 or fields[1] not in CAUSES:
            raise RunError(f"{path}:{number}: expected a case, a cause ({', '.join(CAUSES)}) and a reason")
        patterns.append(fields[0])
    return patterns


def table_row(name: str, results: list[Result]) -> list[str]:
    passed = sum(result.passed for result in results)
    failed = sum(result.failed for result in results)
    died = sum(result.status in ("Crash", "Timeout") for result in results)
    # Rounded down, so that only a group with no failure shows 100%.
    rate = f"{1000 * passed // (passed + failed) / 10:.1f}%" if passed + failed else "-"
    return [name, *map(str, (len(results), passed, failed - died, died, len(results) - passed - failed)), rate]


def print_table(groups: dict[str, list[Result]], everything: list[Result]) -> None:
    rows = [["Group", "Cases", "Pass", "Fail", "Crash or hang", "Not supported", "Pass rate"]]
    rows += [table_row(name, results) for name, results in groups.items()] + [table_row("Total", everything)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    for name, *numbers in rows:
        print("|", " | ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:])]), "|")


def kind_of(result: Result) -> str:
    """The message less the numbers that differ from case to case. Rule ids and source lines stay."""
    return result.status + re.sub(r"0x[0-9a-f]+|(?<![\w:-])-?\d+(\.\d+)?", "#", result.message)[:300]


def print_failures(failures: list[Result]) -> None:
    kinds = defaultdict(list)
    for result in failures:
        kinds[kind_of(result)].append(result)
    for results in sorted(kinds.values(), key=len, reverse=True):
        print(f"{len(results):5} x {results[0].status}: {results[0].message[:400]}")
        for result in results[:EXAMPLES_PER_MESSAGE]:
            print(f"          {result.case}")


def report(folder: RunFolder, known_patterns: list[str]) -> bool:
    """Returns whether every planned case has run, with no failure but the known ones."""

    def is_known(result: Result) -> bool:
        return any(fnmatch.fnmatchcase(result.case, pattern) for pattern in known_patterns)

    results = sorted(folder.results.values(), key=lambda result: result.case)
    unexpected = [result for result in results if result.failed and not is_known(result)]
    if unexpected:
        print(f"\nUnexpected failures, each with a log in {folder.path / 'failures'}:")
        print_failures(unexpected)
    mended = [result.case for result in results if result.passed and is_known(result)]
    if mended:
        print("\nListed as known failures, but passing:", *mended, sep="\n  ")

    print()
    done = folder.results
    print_table({name: [done[case] for case in cases if case in done] for name, cases in folder.plan.items()}, results)
    known = sum(result.failed for result in results) - len(unexpected)
    left = len({case for cases in folder.plan.values() for case in cases} - done.keys())
    print(f"\n{len(unexpected)} unexpected and {known} known failures.")
    if left:
        print(f"{left} cases have not run; --resume runs them.")
    return not unexpected and not left
