"""One run of a program on one driver, with or without a window."""

import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Callable, Optional, TypeVar

from x_server import XServer

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 300
Found = TypeVar("Found")


class Failure(Exception):
    pass


class Run:
    def __init__(self, manifest: str, folder: Path) -> None:
        folder.mkdir(parents=True)
        self.manifest = manifest
        self.folder = folder
        self.output = folder / "output"
        self.log = folder / "log"
        self.stats = folder / "stats.json"
        self.on_driver = [str(ROOT / "scripts/run"), "--system-loader", "--manifest", manifest]
        self.environment = {**os.environ, "METALSIM_STATS": str(self.stats), "XDG_RUNTIME_DIR": str(folder)}
        self.environment.pop("DISPLAY", None)
        self.environment.pop("WAYLAND_DISPLAY", None)

    def text(self) -> str:
        return self.log.read_text(errors="replace")

    @contextmanager
    def start(self, *command: str) -> Iterator["subprocess.Popen[bytes]"]:
        """The program must end well by itself after the block."""
        with self.log.open("w") as log:
            process = subprocess.Popen(
                [*self.on_driver, *command], env=self.environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        try:
            yield process
            if process.wait(PATIENCE_SECONDS) != 0:
                raise Failure(f"it ended with status {process.returncode}")
        except subprocess.TimeoutExpired:
            raise Failure("it did not end") from None
        finally:
            process.kill()
            process.wait()

    def file_from(self, *command: str) -> bytes:
        """Runs a program whose last argument is the file that it writes."""
        with self.start(*command, str(self.output)):
            pass
        return self.output.read_bytes()

    @contextmanager
    def screen(self, width: int, height: int) -> Iterator[XServer]:
        """Programs that start within the block use this X server."""
        with closing(XServer(self.folder, width, height)) as server:
            self.environment.update(server.environment)
            yield server

    @contextmanager
    def window_of(self, *command: str, quit_key: str) -> Iterator["Window"]:
        with self.screen(640, 480) as server, self.start(*command) as process:
            window = Window(self, server, process)
            yield window
            window.xdotool("mousemove", "1", "1", "windowfocus", window.id, "key", quit_key)


class Window:
    """A program's window, which is in the screen's top left corner."""

    def __init__(self, run: Run, server: XServer, process: "subprocess.Popen[bytes]") -> None:
        self.run, self.server, self.process = run, server, process
        self.id = self.wait_for("a window", lambda: self.xdotool("search", "--onlyvisible", "--name", ".")).split()[0]

    def xdotool(self, *arguments: str) -> str:
        command = ["xdotool", *arguments]
        return subprocess.run(command, env=self.run.environment, capture_output=True, text=True, check=False).stdout

    def wait_for(self, what: str, look: Callable[[], Optional[Found]]) -> Found:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (found := look()):
            if self.process.poll() is not None:
                raise Failure(f"it ended with status {self.process.returncode} before it showed {what}")
            if time.monotonic() > deadline:
                raise Failure(f"it never showed {what}")
            time.sleep(0.1)
        return found

    def resize(self, width: int, height: int) -> None:
        self.xdotool("windowsize", "--sync", self.id, str(width), str(height))

    def pixels(self, width: int, height: int) -> bytes:
        return b"".join(self.server.screenshot(0, 0, width, height))

    def still_picture(self, width: int, height: int) -> bytes:
        """Waits for a picture that is not flat, reaches the window's far corner and has stopped changing."""

        def look() -> Optional[bytes]:
            picture = self.pixels(width, height)
            if not any(picture[-3:]) or picture == picture[:3] * width * height:
                return None
            time.sleep(2)
            return picture if picture == self.pixels(width, height) else None

        return self.wait_for(f"a still picture of {width} by {height}", look)
