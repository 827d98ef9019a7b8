"""Small pieces of C++ text."""

from __future__ import annotations


def guarded(macro: str | None, code: str) -> str:
    return code if macro is None else f"#ifdef {macro}\n{code}\n#endif"
