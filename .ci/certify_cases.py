#!/usr/bin/env python3
"""Certify the contest and promotion cases, and have an independent checker verify each certificate.

usage: certify_cases.py BINARY FOLDER

FOLDER has tools/check_vipr.py, cases/expected.tsv and cases/promotions/expected.tsv.
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path


def is_verified(binary: str, checker: Path, files: list[Path], price: str) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        proof = Path(scratch) / "proof.vipr"
        subprocess.run([binary, "solve", *files, "--certificate", proof], capture_output=True, check=False)
        run = subprocess.run([sys.executable, checker, proof], capture_output=True, text=True, check=False)
    minor_units = int(price.replace(".", ""))
    return run.stdout == f"verified: from {minor_units} to {minor_units}\n"


def main() -> None:
    binary, folder = sys.argv[1], Path(sys.argv[2])
    results = {}
    for cases in (folder / "cases", folder / "cases/promotions"):
        for case in csv.DictReader((cases / "expected.tsv").read_text().splitlines(), delimiter="\t"):
            files = [cases / name for name in case["files"].split()]
            results[case["files"]] = is_verified(binary, folder / "tools/check_vipr.py", files, case["price"])
    failed = [name for name, is_good in results.items() if not is_good]
    print(f"{len(results) - len(failed)} certificates verified, {len(failed)} not", *failed, sep="\n")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
