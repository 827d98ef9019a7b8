"""The rules that the simulator enforces are those that the tests break and those that its page lists."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RULE_ID = r"[A-Z]+-\d+"


def ids_in(pattern: str, *folders: str) -> set[str]:
    sources = (path for folder in folders for path in (ROOT / folder).glob("*.[ch]pp"))
    return {rule for path in sources for rule in re.findall(pattern, path.read_text())}


ENFORCED = ids_in(f'"({RULE_ID})[":]', "metalsim/objc", "metalsim/foundation", "metalsim/metal", "metalsim/quartz")


class RuleListTest(unittest.TestCase):
    def test_each_rule_is_broken_by_a_test(self) -> None:
        self.assertEqual(ids_in(f'{{"({RULE_ID})",', "tests/metalsim/rules"), ENFORCED)

    def test_each_rule_has_a_row_on_the_page(self) -> None:
        section = (ROOT / "docs/metalsim.md").read_text().split("\n## Enforced rules\n")[1].split("\n## ")[0]
        self.assertEqual(set(re.findall(rf"^\| ({RULE_ID}) \|", section, re.MULTILINE)), ENFORCED)


if __name__ == "__main__":
    unittest.main()
