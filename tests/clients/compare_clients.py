"""The body of scripts/clients: runs each program on lavapipe and on Ingot, and prints a table."""

import argparse
import importlib.metadata
import json
import re
import shutil
import subprocess
import sys

from client_run import ROOT, Failure, Run
from programs import CLIENTS, Client

FOLDER = ROOT / "build/clients"
MANIFESTS = {"lavapipe": "lavapipe", "ingot": str(ROOT / "build/icd/ingot_icd.json")}
ROW = "{:<20}{:<26}{:>9}{:>9}{:>7}{:>12}{:>10}  {}"


def version_of(package: str) -> str:
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return subprocess.check_output(["dpkg-query", "--show", "--showformat=${Version}", package], text=True)


def compare(client: Client, reference: bytes, result: bytes) -> int:
    """Returns the largest difference between two bytes."""
    if len(set(reference)) < 2:
        raise Failure("lavapipe's result is blank")
    if len(result) != len(reference):
        raise Failure(f"{len(result)} bytes, and {len(reference)} on lavapipe")
    differences = [abs(a - b) for a, b in zip(result, reference)]
    outliers = sum(difference > client.tolerance for difference in differences)
    if outliers > client.outliers * len(differences):
        raise Failure(f"{outliers} of {len(differences)} bytes differ by more than {client.tolerance}")
    return max(differences)


def measure(client: Client) -> list[int]:
    """Returns the table's numbers."""
    shutil.rmtree(FOLDER / client.name, ignore_errors=True)
    results = {}
    for driver, manifest in MANIFESTS.items():
        run = Run(manifest, FOLDER / client.name / driver)
        try:
            results[driver] = client.result(run)
        except Failure as failure:
            raise Failure(f"on {driver}, {failure}") from None
        run.output.write_bytes(results[driver])
    if complaint := re.search(r"(ingot (error|warning)|metalsim):.*", run.text()):
        raise Failure(complaint.group())
    if not run.stats.exists():
        raise Failure("it did not use Ingot")
    stats = json.loads(run.stats.read_text())
    largest = compare(client, results["lavapipe"], results["ingot"])
    return [len(results["ingot"]), largest, stats["draws"], stats["dispatches"], stats["presents"]]


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/clients")
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("names", nargs="*")
    arguments = parser.parse_args()
    offered = [client for client in CLIENTS if client.quick or not arguments.quick]
    for name in arguments.names:
        if not any(client.name.startswith(name) for client in offered):
            parser.error(f"no client starts with {name}; there are {', '.join(client.name for client in offered)}")
    chosen = [client for client in offered if client.name.startswith(tuple(arguments.names) or "")]

    print(ROW.format("Client", "Version", "Bytes", "Max diff", "Draws", "Dispatches", "Presents", "Result"))
    failures = 0
    for client in chosen:
        try:
            cells = [*measure(client), "matches"]
        except Failure as failure:
            failures += 1
            cells = [*"-----", f"FAILED: {failure}"]
        print(ROW.format(client.name, version_of(client.package), *cells), flush=True)
    print(f"{len(chosen) - failures} of {len(chosen)} match lavapipe. Their logs and results are in {FOLDER}.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
