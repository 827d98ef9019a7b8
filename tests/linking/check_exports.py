"""Compares what a library exports with a checked-in list: check_exports.py NM LIBRARY LIST."""

import subprocess
import sys
from pathlib import Path


def main(nm: str, library: str, list_file: str) -> int:
    on_mac = sys.platform == "darwin"
    options = ["-gUj"] if on_mac else ["--extern-only", "--defined-only", "--format=just-symbols"]
    if library.endswith(".so"):
        options.append("--dynamic")
    lines = subprocess.run([nm, *options, library], check=True, capture_output=True, text=True).stdout.splitlines()
    exported = {line.removeprefix("_") if on_mac else line for line in lines if line and not line.endswith(":")}
    listed = set(Path(list_file).read_text().split())
    if on_mac:
        listed = {name for name in listed if "Xcb" not in name and "Xlib" not in name}

    for name in sorted(exported - listed):
        print(f"exported, but not in {list_file}: {name}")
    for name in sorted(listed - exported):
        print(f"in {list_file}, but not exported: {name}")
    return 0 if exported == listed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
