"""Joins the shader library's files into one C++ string, so that libmetalsim.so needs no file beside it."""

import argparse
import hashlib
import re
from pathlib import Path


def as_system_header(path: Path) -> str:
    """The file under its own name, with its includes blanked: every file comes after those that it needs."""
    text = re.sub(r"^#(pragma once|include).*", "", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return f'# 1 "metal_stdlib/{path.name}" 3\n{text}'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--hash", type=Path, action="append", default=[], help="a file that shapes compiled code")
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()

    text = "".join(as_system_header(path) for path in arguments.files)
    version = hashlib.sha256(text.encode() + b"".join(path.read_bytes() for path in arguments.hash)).hexdigest()
    arguments.output.write_text(
        '#include "msl/embedded.hpp"\n'
        f'const std::string_view metalsim::msl::kCompilerVersion = "{version}";\n'
        f'static constexpr char kText[] = R"stdlib({text})stdlib";\n'
        "const std::string_view metalsim::msl::kStdlibText(kText, sizeof(kText) - 1);\n",
        encoding="utf-8",
    )


if __name__ == "__main__":
    main()
