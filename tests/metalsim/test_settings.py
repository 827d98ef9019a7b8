"""The METALSIM_ variables, seen through cases of the program that is given as the argument."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = sys.argv.pop(1)
DRAWING_CASE = "A texture is drawn the right way up"
COUNTING_CASE = "Counters count messages and bytes"


def run(cases: str, folder: str | None = None, **settings: str) -> subprocess.CompletedProcess[str]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("METALSIM_")}
    environment |= {f"METALSIM_{name.upper()}": value for name, value in settings.items()}
    command = [PROGRAM, "--filenames-as-tags", cases]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


class SettingsTest(unittest.TestCase):
    def test_every_mode_counts_and_only_null_draws_nothing(self) -> None:
        for mode in ("strict", "fast", "null"):
            with self.subTest(mode), tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / "stats.json"
                result = run(DRAWING_CASE, mode=mode, stats=str(path))
                self.assertEqual(result.returncode == 0, mode != "null", result.stdout + result.stderr)
                stats = json.loads(path.read_text())
                expected = {"render_passes": 1, "draws": 1, "dispatches": 0, "libraries_compiled": 1, "live_objects": 0}
                self.assertEqual({name: stats[name] for name in expected}, expected)
                self.assertEqual(stats["messages_by_selector"]["commit"], 1)
                self.assertEqual(stats["messages"], sum(stats["messages_by_selector"].values()))

    def test_counting_can_be_turned_off(self) -> None:
        self.assertEqual(run(COUNTING_CASE).returncode, 0)
        with tempfile.TemporaryDirectory() as folder:
            self.assertNotEqual(run(COUNTING_CASE, folder, stats="off").returncode, 0)
            self.assertEqual(os.listdir(folder), [])

    def test_order_is_legal_and_hostile_for_each_seed(self) -> None:
        for seed in "12345":
            with self.subTest(seed):
                result = run("[#ordering_test]", seed=seed)
                self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_a_bad_value_is_refused_by_name(self) -> None:
        for name in ("device", "mode", "seed"):
            with self.subTest(name):
                result = run(DRAWING_CASE, **{name: "apple1"})
                self.assertEqual(result.returncode, 1)
                self.assertIn(f'METALSIM_{name.upper()} is "apple1"; expected', result.stderr)


if __name__ == "__main__":
    unittest.main()
