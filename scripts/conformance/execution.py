"""Runs batches of cases in deqp-vk processes, and goes on after one crashes or hangs."""

from __future__ import annotations

import os
import re
import select
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from .deqp import Deqp, RunError
from .results import Result, RunFolder

CASE_START = re.compile(r"Test case '(.+)'\.\.")
CASE_END = re.compile(
    r"  (Pass|Fail|QualityWarning|CompatibilityWarning|Pending|NotSupported|ResourceError|InternalError|Crash|Timeout"
    r"|Waiver|DeviceLost) \((.*)"
)
# Between cases deqp-vk builds a group's whole tree, which is slow and says nothing of the driver.
SECONDS_BETWEEN_CASES = 900


def cause(output: list[str]) -> str:
    """The line of a case's output that best explains a failure: the simulator's, or else the driver's."""
    for source in ("metalsim", "ingot"):
        lines = [line for line in output if line.lower().lstrip("[").startswith(source)]
        if lines:
            return next((line for line in lines if "error" in line), lines[-1])
    return ""


class Process:
    """One deqp-vk process, which runs cases until it has finished them or dies."""

    def __init__(self, command: list[str], run: Runner) -> None:
        self.run = run
        self.child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        self.finished: list[Result] = []
        self.case: str | None = None
        self.output: list[str] = []
        self.since = time.monotonic()
        self.timed_out = False

    def lines(self) -> Iterator[str]:
        assert self.child.stdout
        pending = b""
        while not self.run.stopping.is_set():
            if time.monotonic() - self.since > (self.run.timeout if self.case else SECONDS_BETWEEN_CASES):
                self.timed_out = True
                break
            if select.select([self.child.stdout], [], [], 0.5)[0]:
                chunk = os.read(self.child.stdout.fileno(), 65536)
                if not chunk:
                    yield pending.decode(errors="replace")
                    return
                *whole, pending = (pending + chunk).split(b"\n")
                yield from (line.decode(errors="replace") for line in whole)
        self.child.kill()

    def finish(self, case: str, status: str, message: str) -> None:
        result = Result(case, status, message, round(time.monotonic() - self.since, 2))
        if result.failed and cause(self.output):
            result = Result(case, status, f"{message} | {cause(self.output)}", result.seconds)
        self.run.folder.record(result, "\n".join(self.output))
        self.finished.append(result)
        self.begin(None)

    def begin(self, case: str | None) -> None:
        self.case, self.output, self.since = case, [], time.monotonic()

    def follow(self) -> None:
        with self.child:
            for line in self.lines():
                if start := CASE_START.fullmatch(line):
                    self.begin(start[1])
                elif self.case and (end := CASE_END.match(line)):
                    self.finish(self.case, end[1], end[2].removesuffix(")"))
                elif line:
                    self.output.append(line)
        code = self.child.returncode
        if self.run.stopping.is_set() or code == -signal.SIGINT:
            self.run.stopping.set()
            return
        status, how = "Crash", signal.Signals(-code).name if code < 0 else f"exit status {code}"
        if self.timed_out:
            status, how = "Timeout", "no result in time"
        if self.output and not cause(self.output):
            how += f" | {self.output[-1]}"
        if self.case:
            self.finish(self.case, status, how)
        elif code != 0 and not self.finished:
            raise RunError(f"deqp-vk ended before its first case ({how}):\n" + "\n".join(self.output[-20:]))
        elif code < 0:
            self.finish(self.finished[-1].case, status, f"after the case ended: {how}")


class Runner:
    def __init__(self, deqp: Deqp, folder: RunFolder, timeout: float) -> None:
        self.deqp = deqp
        self.folder = folder
        self.timeout = timeout
        self.stopping = threading.Event()

    def run_batch(self, cases: list[str]) -> None:
        while cases and not self.stopping.is_set():
            finished = {result.case for result in self.run_process(cases)}
            if not finished and not self.stopping.is_set():
                for case in cases:
                    self.folder.record(Result(case, "Missing", "deqp-vk did not run it"), "")
                return
            cases = [case for case in cases if case not in finished]

    def run_process(self, cases: list[str]) -> list[Result]:
        with tempfile.TemporaryDirectory() as scratch, self.deqp.shader_cache(cases[0]) as shader_cache:
            case_list, log = Path(scratch, "cases.txt"), Path(scratch, "log.qpa")
            case_list.write_text("\n".join(cases) + "\n")
            process = Process(self.deqp.run_command(case_list, log, shader_cache), self)
            process.follow()
            self.keep_details(log, {result.case for result in process.finished if result.failed})
            return process.finished

    def keep_details(self, log: Path, failed: set[str]) -> None:
        """Adds deqp's own account of each failed case to that case's log."""
        if not failed or not log.exists():
            return
        for section in log.read_text(errors="replace").split("#beginTestCaseResult ")[1:]:
            case, _, details = section.partition("\n")
            if case in failed:
                with self.folder.failure_log(case).open("a") as file:
                    file.write(details)
