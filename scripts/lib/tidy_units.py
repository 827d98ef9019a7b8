"""Writes BUILD/tidy/compile_commands.json, with one unit for each folder, and prints the units' names.

Most of clang-tidy's time goes to the large headers, so it pays to parse them once for a folder, not once for a batch.
"""

import json
import re
import sys
from pathlib import Path


def main(build: Path) -> None:
    output = build / "tidy"
    output.mkdir(exist_ok=True)
    commands = {}
    batches: dict[str, list[Path]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        if batch := re.search(r"/([^/]+)\.dir/Unity/unity_(.*)_\d+_cxx\.cxx$", entry["file"]):
            unit = str(output / f"{batch[1]}.{batch[2]}.cpp")
            batches.setdefault(unit, []).append(source)
            commands[unit] = {**entry, "file": unit, "command": entry["command"].replace(entry["file"], unit)}
        elif not source.is_relative_to(build):
            commands[entry["file"]] = entry
    for unit, sources in batches.items():
        Path(unit).write_text("".join(source.read_text() for source in sorted(sources)))
    (output / "compile_commands.json").write_text(json.dumps(list(commands.values())))
    # The largest first, so that the parallel runs end together.
    print(*sorted(commands, key=lambda unit: -len(batches.get(unit, []))), sep="\0", end="")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
