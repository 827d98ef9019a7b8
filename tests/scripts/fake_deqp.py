#!/usr/bin/env python3
"""Speaks deqp-vk's console protocol. A case's last name says what it does, unless $MENDED makes them all pass."""

import os
import sys
import time
from pathlib import Path

CASES = [f"dEQP-VK.many.pass_{number}" for number in range(50)] + [
    f"dEQP-VK.mixed.{name}" for name in ("a_pass", "b_abort", "c_fail", "d_hang", "e_unsupported", "f_fail", "g_pass")
]


def run_case(case: str) -> None:
    print(f"\nTest case '{case}'..", flush=True)
    with open(os.environ["JOURNAL"], "a") as journal:
        journal.write(case + "\n")
    action = "pass" if "MENDED" in os.environ else case.rpartition("_")[2]
    if action == "abort":
        print("metalsim: HEAP-6: read through an alias", file=sys.stderr, flush=True)
        os.abort()
    if action == "hang":
        time.sleep(600)
    endings = {"fail": f"Fail (pixel {CASES.index(case)} differs)", "unsupported": "NotSupported (no such format)"}
    print(" ", endings.get(action, "Pass (fine)"), flush=True)


options = dict(argument.split("=", 1) for argument in sys.argv[1:])
if "--deqp-runmode" in options:
    group = options["--deqp-case"].split(",")[0]
    print(*(f"TEST: {case}" for case in CASES if case.startswith(group)), sep="\n")
elif "NO_DEVICE" in os.environ:
    sys.exit("FATAL ERROR: no Vulkan device")
else:
    for listed in Path(options["--deqp-caselist-file"]).read_text().split():
        run_case(listed)
