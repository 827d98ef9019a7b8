"""Debian's own vulkaninfo and vkcube, with its loader and validation layer, on an X server of the test's own."""

import os
import signal
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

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
        command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-fbdir", scratch.name]
        server = subprocess.Popen([*command, "-screen", "0", "400x400x24"], stdout=subprocess.PIPE, text=True)
        self.addCleanup(server.communicate)
        self.addCleanup(server.terminate)
        assert server.stdout
        display = server.stdout.readline().strip()
        self.environment = {**os.environ, "DISPLAY": f":{display}", "XDG_RUNTIME_DIR": scratch.name}

    def screenshot(self) -> list[bytes]:
        """The window's rows, from the server's frame buffer, which is an XWD file."""
        dump = (self.folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack(">25I", dump[:100])
        start, row_bytes = header[0] + 12 * header[19], header[12]
        rows = [bytearray(dump[start + (CORNER + y) * row_bytes + 4 * CORNER :][: 4 * SIZE]) for y in range(SIZE)]
        for row in rows:
            del row[3::4]
        return [bytes(row) for row in rows]

    def run_vkcube(self, manifest: str, frames: int, *options: str) -> tuple[str, list[bytes]]:
        """Returns its output and its last frame."""
        command = [RUN, "--system-loader", "--manifest", manifest, "env", "LD_PRELOAD=" + os.environ["HOLD_WINDOW"]]
        command += ["vkcube", "--c", str(frames), "--width", str(SIZE), "--height", str(SIZE), *options]
        log = self.folder / "vkcube.log"
        with log.open("w") as output:
            cube = subprocess.Popen(command, env=self.environment, stdout=output, stderr=output)
        self.addCleanup(cube.kill)
        self.assertTrue(os.WIFSTOPPED(os.waitpid(cube.pid, os.WUNTRACED)[1]), log.read_text())
        frame = self.screenshot()
        cube.send_signal(signal.SIGCONT)
        self.assertEqual(cube.wait(), 0, log.read_text())
        return log.read_text(), frame

    def vulkaninfo(self, *run_options: str, **environment: str) -> None:
        command = [RUN, *run_options, "--manifest", INGOT, "vulkaninfo", "--show-formats"]
        result = subprocess.run(command, env={**self.environment, **environment}, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual([line for line in result.stderr.splitlines() if "[Loader Message]" not in line], [])
        self.assertRegex(result.stdout, r"driverName += Ingot")
        self.assertIn("Surface type = VK_KHR_xcb_surface", result.stdout)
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
