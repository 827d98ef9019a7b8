"""scripts/cts, on a stand-in for deqp-vk."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent


class CtsRunnerTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        (self.folder / "icd.json").touch()

    def cts(self, *arguments: str, **environment: str) -> "subprocess.CompletedProcess[str]":
        journal = self.folder / "journal"
        journal.write_text("")
        command = [str(HERE.parents[1] / "scripts" / "cts"), str(HERE / "fake_deqp.py"), *arguments]
        command += ["--output", str(self.folder / "out"), "--manifest", str(self.folder / "icd.json")]
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder), "JOURNAL": str(journal), **environment}
        result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        self.ran = sorted(case.rpartition(".")[2] for case in journal.read_text().split())
        return result

    def test_goes_on_after_a_crash_and_a_hang_then_reruns_the_failures(self) -> None:
        result = self.cts("mixed", "--timeout", "3", "-j1")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stdout, r"mixed +\| +7 \| +2 \| +2 \| +2 \| +1 \| +33.3%")
        self.assertIn("1 x Crash: SIGABRT | metalsim: HEAP-6", result.stdout)
        self.assertIn("2 x Fail: pixel", result.stdout)
        self.assertEqual(self.cts("--rerun-failures", MENDED="1").returncode, 0)
        self.assertEqual(self.ran, ["b_abort", "c_fail", "d_hang", "f_fail"])

    def test_a_sample_depends_on_its_seed_alone(self) -> None:
        def listed(count: int, seed: int) -> set[str]:
            return set(self.cts("many", "--list", f"--sample={count}", f"--seed={seed}").stdout.split())

        self.assertEqual(len(listed(5, 1)), 5)
        self.assertLess(listed(5, 1), listed(9, 1))
        self.assertNotEqual(listed(5, 1), listed(5, 2))

    def test_resumes_after_a_torn_write(self) -> None:
        self.cts("many", "--sample=10")
        results = self.folder / "out" / "results.jsonl"
        results.write_text("".join(results.read_text().splitlines(True)[:7])[:-9])
        self.assertEqual(self.cts("--resume").returncode, 0)
        self.assertEqual(len(self.ran), 4)

    def test_known_failures_do_not_fail_the_run(self) -> None:
        known = self.folder / "known.txt"
        known.write_text("dEQP-VK.mixed.*_fail driver wrong on purpose\n")
        self.assertEqual(self.cts("mixed.*_fail").returncode, 1)
        self.assertEqual(self.cts("mixed.*_fail", f"--known={known}").returncode, 0)
        self.assertIn("but passing", self.cts("mixed.c_fail", f"--known={known}", MENDED="1").stdout)

    def test_says_why_nothing_can_run(self) -> None:
        self.assertIn("no case in absent", self.cts("absent").stderr)
        result = self.cts("many", NO_DEVICE="1")
        self.assertEqual(result.returncode, 2)
        self.assertIn("no Vulkan device", result.stderr)


if __name__ == "__main__":
    unittest.main()
