"""A run's output folder: its plan, each case's result, and a log for each failure."""

from __future__ import annotations

import hashlib
import json
import threading
from dataclasses import asdict, dataclass
from pathlib import Path

from .deqp import RunError

PASSING = ("Pass", "QualityWarning", "CompatibilityWarning", "Waiver")


@dataclass(frozen=True)
class Result:
    case: str
    status: str  # One of deqp's, or Crash, Timeout or Missing.
    message: str
    seconds: float = 0

    @property
    def passed(self) -> bool:
        return self.status in PASSING

    @property
    def failed(self) -> bool:
        return not self.passed and self.status != "NotSupported"


class RunFolder:
    """Results are appended as they come, so that a stopped run can resume. The last for a case counts."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.plan: dict[str, list[str]] = {}
        self.results: dict[str, Result] = {}
        self._plan_file = self.path / "plan.json"
        self._results_file = self.path / "results.jsonl"
        self._lock = threading.Lock()

    def start(self, plan: dict[str, list[str]]) -> None:
        (self.path / "failures").mkdir(parents=True, exist_ok=True)
        for log in self.path.glob("failures/dEQP-VK.*.log"):
            log.unlink()
        self.plan = plan
        self._plan_file.write_text(json.dumps(plan, indent=0))
        self._results_file.write_text("")

    def load(self) -> None:
        if not self._plan_file.exists():
            raise RunError(f"{self.path} holds no earlier run")
        self.plan = json.loads(self._plan_file.read_text())
        text = self._results_file.read_text()
        whole_lines, newline, torn_line = text.rpartition("\n")
        if torn_line:
            self._results_file.write_text(whole_lines + newline)
        for line in whole_lines.splitlines():
            result = Result(**json.loads(line))
            self.results[result.case] = result

    def failure_log(self, case: str) -> Path:
        name = case if len(case) < 240 else case[:220] + hashlib.sha256(case.encode()).hexdigest()[:16]
        return self.path / "failures" / f"{name}.log"

    def record(self, result: Result, output: str) -> None:
        with self._lock, self._results_file.open("a") as file:
            file.write(json.dumps(asdict(result)) + "\n")
            self.results[result.case] = result
            if result.failed:
                self.failure_log(result.case).write_text(f"{result.status}: {result.message}\n\n{output}\n")
            else:
                self.failure_log(result.case).unlink(missing_ok=True)
