"""An X server of a test's own, whose screen can be read."""

import struct
import subprocess
from pathlib import Path


class XServer:
    def __init__(self, folder: Path, width: int, height: int) -> None:
        self.folder = folder
        command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-fbdir", str(folder)]
        self.process = subprocess.Popen([*command, "-screen", "0", f"{width}x{height}x24"], stdout=subprocess.PIPE)
        assert self.process.stdout
        display = int(self.process.stdout.readline())
        self.environment = {"DISPLAY": f":{display}", "XDG_RUNTIME_DIR": str(folder)}

    def close(self) -> None:
        self.process.terminate()
        self.process.communicate()

    def screenshot(self, left: int, top: int, width: int, height: int) -> list[bytes]:
        """Rows of blue, green and red, from the frame buffer, which is an XWD file."""
        dump = (self.folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack(">25I", dump[:100])
        start, row_bytes = header[0] + 12 * header[19] + 4 * left, header[12]
        offsets = (start + y * row_bytes for y in range(top, top + height))
        rows = [bytearray(dump[offset : offset + 4 * width]) for offset in offsets]
        for row in rows:
            del row[3::4]
        return [bytes(row) for row in rows]
