"""One deqp-vk binary: how to start it, and what is cached for it."""

from __future__ import annotations

import fcntl
import hashlib
import itertools
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class RunError(Exception):
    """The run cannot go on, for a reason that the user must see."""


class Deqp:
    def __init__(self, binary: Path, manifest: str | None, extra_arguments: list[str]) -> None:
        if not (binary.is_file() and os.access(binary, os.X_OK)):
            raise RunError(f"{binary} is not an executable deqp-vk")
        self.binary = binary.resolve()
        self.manifest = manifest
        self.extra_arguments = extra_arguments
        status = self.binary.stat()
        key = hashlib.sha256(f"{self.binary} {status.st_size} {status.st_mtime_ns}".encode()).hexdigest()[:16]
        self.cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ingot" / "cts" / key
        self.cache.mkdir(parents=True, exist_ok=True)

    def listing_command(self, name: str) -> list[str]:
        return [
            str(self.binary),
            f"--deqp-archive-dir={self.binary.parent}",
            f"--deqp-log-filename={os.devnull}",
            "--deqp-runmode=stdout-caselist",
            f"--deqp-case={name},{name}.*",
        ]

    def run_command(self, case_list: Path, log: Path, shader_cache: Path) -> list[str]:
        defaults = {
            "--deqp-archive-dir": self.binary.parent,
            "--deqp-caselist-file": case_list,
            "--deqp-log-filename": log,
            "--deqp-log-images": "disable",
            "--deqp-log-shader-sources": "disable",
            "--deqp-log-decompiled-spirv": "disable",
            "--deqp-shadercache-filename": shader_cache,
            "--deqp-shadercache-truncate": "disable",
        }
        overridden = {argument.partition("=")[0] for argument in self.extra_arguments}
        options = [f"{name}={value}" for name, value in defaults.items() if name not in overridden]
        driver = ["--manifest", self.manifest] if self.manifest else []
        return [str(ROOT / "scripts" / "run"), *driver, str(self.binary), *options, *self.extra_arguments]

    @contextmanager
    def shader_cache(self, case: str) -> Iterator[Path]:
        """Lends a file of the SPIR-V that earlier runs of the case's group compiled. It can have only one writer."""
        for slot in itertools.count():
            path = self.cache / f"{case.split('.')[1]}.{slot}.shaders"
            with path.open("ab") as file:
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    continue
                yield path
                return
