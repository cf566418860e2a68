#!/usr/bin/env python3
"""Print what each of the solver's techniques is worth, by switching it off.

usage: techniques.py BINARY [--seed N] [--count N] [--limit SECONDS] [TECHNIQUE ...]

A family's time is the sum over the instances in which the technique runs, with one thread and
without the oracle. For each technique, the table has the factor on that time for the family that
loses most without it and for the one that gains most, and how much dearer the unproven plans get.
"""

import argparse
import json
import random
import re
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import generate
import shop_families
import small_models

SMALL_MODELS_FOR_ONE = 100


class Run(NamedTuple):
    seconds: float
    price: int | None
    is_proven: bool
    phases: set[str]


def techniques(binary: str) -> list[str]:
    """The refusal of an unknown name lists the known ones."""
    argv = [binary, "solve", "--without", "?"]
    message = subprocess.run(argv, capture_output=True, text=True, check=False).stderr
    return str(re.findall(r"possible values: (.*)\]", message)[0]).split(", ")


def write_families(folder: Path, first: int, count: int) -> dict[str, list[Path]]:
    seeds = range(first, first + count)
    families = {
        name: [shop_families.write(folder, name, it) for it in seeds] for name in shop_families.FAMILIES
    }
    for name in ["cart", "wholesale", "bulk-flat", "aisles", "tangle"]:
        families[name] = [folder / f"{name}-{seed}" for seed in seeds]
        for seed, path in zip(seeds, families[name], strict=True):
            generate.write(path, *generate.instance(name, seed))
    families["small"] = []
    for seed in range(first, first + count * SMALL_MODELS_FOR_ONE):
        path = folder / f"small-{seed}.json"
        path.write_text(json.dumps(small_models.shop(random.Random(seed))))
        families["small"].append(path)
    return families


def solve(binary: str, path: Path, options: list[str]) -> Run:
    """The time is the solver's own, as `-v` gives it, so starting and reading don't count."""
    argv = [binary, "solve", str(path), "-v", "--format", "json", "--threads", "1", "--oracle", "off"]
    argv += options + ["--allow-extra"] * ("extra" in path.name)
    done = subprocess.run(argv, capture_output=True, text=True, check=False)
    phases = dict(re.findall(r"^(\S+) +([0-9.]+) ms", done.stderr, re.MULTILINE))
    seconds = sum(float(ms) for name, ms in phases.items() if name != "read") / 1000
    return Run(seconds, json.loads(done.stdout).get("price"), done.returncode != 4, set(phases))


def compare(binary: str, path: Path, options: list[str], technique: str) -> tuple[Run, Run]:
    """The quickest runs with and without it. They alternate, since a machine's speed drifts."""
    on: list[Run] = []
    off: list[Run] = []
    while len(on) < 3 and sum(run.seconds for run in on + off) < 0.3:
        on.append(solve(binary, path, options))
        off.append(solve(binary, path, [*options, "--without", technique]))
    if on[0].is_proven and off[0].is_proven and on[0].price != off[0].price:
        raise SystemExit(f"{path.name}: {on[0].price}, but {off[0].price} without {technique}")
    return min(on, key=lambda run: run.seconds), min(off, key=lambda run: run.seconds)


def row(technique: str, families: dict[str, list[tuple[Run, Run]]]) -> str:
    ratios, excesses = [], []
    for name, pairs in families.items():
        if pairs:
            ratios.append((sum(off.seconds for _, off in pairs) / sum(on.seconds for on, _ in pairs), name))
        for on, off in pairs:
            if not on.is_proven and on.price and off.price:
                excesses.append(100 * (off.price / on.price - 1))
    cells = [f"{ratio:.1f} on `{name}`" for ratio, name in (max(ratios), min(ratios))] if ratios else ["", ""]
    excess = f"{statistics.mean(excesses):+.2f}%" if excesses else ""
    return f"| `{technique}` | {cells[0]} | {cells[1]} | {excess} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("techniques", nargs="*")
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("--count", type=int, default=3, help="instances a family")
    parser.add_argument("--limit", default="1")
    args = parser.parse_intermixed_args()
    print("| without | greatest factor on the time | least factor | unproven plans |")
    print("| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        families = write_families(Path(folder), args.seed, args.count)
        options = ["--time-limit", args.limit]
        phases = {it: solve(args.binary, it, options).phases for paths in families.values() for it in paths}
        for technique in args.techniques or techniques(args.binary):
            pairs = {
                name: [
                    compare(args.binary, it, options, technique) for it in paths if technique in phases[it]
                ]
                for name, paths in families.items()
            }
            print(row(technique, pairs), flush=True)


if __name__ == "__main__":
    main()
