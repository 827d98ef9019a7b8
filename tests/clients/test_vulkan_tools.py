"""Debian's own vulkaninfo and vkcube, with its loader and validation layer, on an X server of the test's own."""

import os
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

from x_server import XServer

RUN = str(Path(__file__).resolve().parents[2] / "scripts" / "run")
INGOT = os.environ["INGOT_MANIFEST"]
LAVAPIPE = os.environ["LAVAPIPE_MANIFEST"]
SIZE = 250
# Where vkcube puts its window.
CORNER = 100
TOLERANCE = 0.005


def share_that_differs(first: list[bytes], second: list[bytes]) -> float:
    """Of the colour channels of two screenshots."""
    differing = sum(abs(a - b) > 24 for a, b in zip(b"".join(first), b"".join(second)))
    return differing / (SIZE * SIZE * 3)


class VulkanToolsTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.server = XServer(self.folder, 400, 400)
        self.addCleanup(self.server.close)
        self.environment = {**os.environ, **self.server.environment}

    def run_vkcube(self, manifest: str, frames: int, *options: str) -> tuple[str, list[bytes]]:
        """Returns its output and its last frame."""
        command = [RUN, "--system-loader", "--manifest", manifest, "env", "LD_PRELOAD=" + os.environ["HOLD_WINDOW"]]
        command += ["vkcube", "--c", str(frames), "--width", str(SIZE), "--height", str(SIZE), *options]
        log = self.folder / "vkcube.log"
        with log.open("w") as output:
            cube = subprocess.Popen(command, env=self.environment, stdout=output, stderr=output)
        self.addCleanup(cube.kill)
        self.assertTrue(os.WIFSTOPPED(os.waitpid(cube.pid, os.WUNTRACED)[1]), log.read_text())
        frame = self.server.screenshot(CORNER, CORNER, SIZE, SIZE)
        cube.send_signal(signal.SIGCONT)
        self.assertEqual(cube.wait(), 0, log.read_text())
        return log.read_text(), frame

    def vulkaninfo(self, *run_options: str, **environment: str) -> None:
        command = [RUN, *run_options, "--manifest", INGOT, "vulkaninfo", "--show-formats"]
        result = subprocess.run(command, env={**self.environment, **environment}, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual([line for line in result.stderr.splitlines() if "[Loader Message]" not in line], [])
        self.assertRegex(result.stdout, r"driverName += Ingot")
        self.assertRegex(result.stdout, r"Surface types: count = 2\s+VK_KHR_xcb_surface\s+VK_KHR_xlib_surface")
        self.assertNotIn("VUID", result.stdout)

    def test_vulkaninfo_is_valid(self) -> None:
        self.vulkaninfo("--system-loader", VK_INSTANCE_LAYERS="VK_LAYER_KHRONOS_validation")

    # With no layer, because vulkaninfo enables every instance extension and Debian's layer does not know them all.
    def test_vulkaninfo_runs_on_the_newer_loader(self) -> None:
        self.vulkaninfo()

    def test_vkcube_is_valid_and_draws_what_lavapipe_draws(self) -> None:
        output, frame = self.run_vkcube(INGOT, 100, "--validate")
        self.assertEqual([line for line in output.splitlines() if not line.startswith("Selected GPU")], [])
        # Lavapipe may drop the last frames that it was given, so it can take a longer run to end on frame 100.
        for frames in (100, 101, 102) * 5:
            _, reference = self.run_vkcube(LAVAPIPE, frames)
            if share_that_differs(frame, reference) < TOLERANCE:
                break
        self.assertLess(share_that_differs(frame, reference), TOLERANCE)
        self.assertGreater(share_that_differs(frame[::-1], reference), 0.05, "upside down would pass as well")


if __name__ == "__main__":
    unittest.main()
