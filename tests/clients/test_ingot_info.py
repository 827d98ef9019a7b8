"""ingot-info, as text and as JSON."""

import json
import os
import subprocess
import sys
import unittest


def ingot_info(*arguments: str, **environment: str) -> "subprocess.CompletedProcess[str]":
    command = [os.environ["INGOT_INFO"], *arguments]
    return subprocess.run(command, env={**os.environ, **environment}, capture_output=True, text=True, check=False)


class IngotInfoTest(unittest.TestCase):
    def test_text_and_json_say_the_same(self) -> None:
        report = json.loads(ingot_info("--json").stdout)
        self.assertTrue(report["ingot"]["vulkan_version"].startswith("1.4."))
        self.assertIn("VK_EXT_metal_objects", report["device_extensions"])
        self.assertIs(report["features"]["dynamicRendering"], True)
        text = ingot_info().stdout
        self.assertIn(report["metal_device"]["name"], text)
        self.assertRegex(text, r"\n  dynamicRendering +yes\n")

    @unittest.skipIf(sys.platform == "darwin", "only metalsim has a choice of devices")
    def test_it_reports_the_device_in_use(self) -> None:
        for device, family, system in (("apple7-ios", "Apple7", "iOS"), ("apple9-mac", "Apple9", "macOS")):
            metal = json.loads(ingot_info("--json", METALSIM_DEVICE=device).stdout)["metal_device"]
            self.assertEqual((metal["family"], metal["system"].split()[0]), (family, system))

    def test_a_workaround_that_is_switched_off_shows_as_off(self) -> None:
        name = next(name for name, on in json.loads(ingot_info("--json").stdout)["workarounds"].items() if on)
        report = json.loads(ingot_info("--json", INGOT_DISABLE_WORKAROUNDS=name).stdout)
        self.assertIs(report["workarounds"][name], False)

    def test_an_unknown_option_is_an_error(self) -> None:
        result = ingot_info("--yaml")
        self.assertEqual((result.returncode, result.stdout), (2, ""))
        self.assertIn("usage", result.stderr)


if __name__ == "__main__":
    unittest.main()
