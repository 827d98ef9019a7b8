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
        server = subprocess.Popen([*command, "-screen", "0", f"{SIZE}x{SIZE}x24"], stdout=subprocess.PIPE, text=True)
        self.addCleanup(server.communicate)
        self.addCleanup(server.terminate)
        assert server.stdout
        display = server.stdout.readline().strip()
        self.environment = {**os.environ, "DISPLAY": f":{display}", "XDG_RUNTIME_DIR": scratch.name}

    def screenshot(self) -> list[bytes]:
        """The rows of the server's frame buffer, which is an XWD file."""
        dump = (self.folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack(">25I", dump[:100])
        start, row_bytes = header[0] + 12 * header[19], header[12]
        rows = [bytearray(dump[start + y * row_bytes :][: 4 * SIZE]) for y in range(SIZE)]
        for row in rows:
            del row[3::4]
        return [bytes(row) for row in rows]

    def run_vkcube(self, manifest: str, *options: str) -> tuple[str, list[bytes]]:
        """Returns its output and its last frame."""
        command = [RUN, "--system-loader", "--manifest", manifest, "env", "LD_PRELOAD=" + os.environ["HOLD_WINDOW"]]
        command += ["vkcube", "--c", "100", "--width", str(SIZE), "--height", str(SIZE), *options]
        log = self.folder / "vkcube.log"
        with log.open("w") as output:
            cube = subprocess.Popen(command, env=self.environment, stdout=output, stderr=output)
        self.addCleanup(cube.kill)
        self.assertTrue(os.WIFSTOPPED(os.waitpid(cube.pid, os.WUNTRACED)[1]), log.read_text())
        frame = self.screenshot()
        cube.send_signal(signal.SIGCONT)
        self.assertEqual(cube.wait(), 0, log.read_text())
        return log.read_text(), frame

    def test_vulkaninfo_is_valid_on_both_loaders(self) -> None:
        environment = {**self.environment, "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation"}
        for loader in ([], ["--system-loader"]):
            command = [RUN, *loader, "--manifest", INGOT, "vulkaninfo", "--show-formats"]
            result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
            self.assertEqual((result.returncode, result.stderr), (0, ""))
            self.assertRegex(result.stdout, r"driverName += Ingot")
            self.assertRegex(result.stdout, r"Surface types?\b.*\s+VK_KHR_xcb_surface")
            self.assertNotIn("VUID", result.stdout)

    def test_vkcube_is_valid_and_draws_what_lavapipe_draws(self) -> None:
        output, frame = self.run_vkcube(INGOT, "--validate")
        self.assertEqual([line for line in output.splitlines() if not line.startswith("Selected GPU")], [])
        _, reference = self.run_vkcube(LAVAPIPE)
        self.assertLess(share_that_differs(frame, reference), 0.005)
        self.assertGreater(share_that_differs(frame[::-1], reference), 0.05, "upside down would pass as well")


if __name__ == "__main__":
    unittest.main()
