#!/usr/bin/env python3
"""Print what each of the solver's techniques is worth, by switching it off.

usage: techniques.py BINARY [--seed N] [--count N] [--limit SECONDS] [TECHNIQUE ...]

A family's time is the sum over its instances, with one thread and without the oracle. For each
technique, the table has the family that slows down most without it, the one that speeds up most,
and how much dearer the plans are that end at the limit.
"""

import argparse
import json
import random
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import generate
import shop_families
import small_models

SMALL_MODELS_FOR_ONE = 100
# The seconds, the price if there is a plan, and whether that is proven.
Run = tuple[float, int | None, bool]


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
    """The quickest of up to three runs."""
    argv = [binary, "solve", str(path), "--format", "json", "--threads", "1", "--oracle", "off", *options]
    argv += ["--allow-extra"] * ("extra" in path.name)
    times: list[float] = []
    while len(times) < 3 and sum(times) < 0.2:
        start = time.perf_counter()
        done = subprocess.run(argv, capture_output=True, text=True, check=False)
        times.append(time.perf_counter() - start)
    return min(times), json.loads(done.stdout).get("price"), done.returncode != 4


def row(technique: str, on: dict[str, list[Run]], off: dict[str, list[Run]]) -> str:
    ratios = sorted((sum(it[0] for it in off[name]) / sum(it[0] for it in on[name]), name) for name in on)
    excesses = []
    for name, runs in on.items():
        for (_, price, is_proven), (_, other, is_other_proven) in zip(runs, off[name], strict=True):
            if is_proven and is_other_proven and price != other:
                raise SystemExit(f"{name}: {price}, but {other} without {technique}")
            if not is_proven and price and other:
                excesses.append(100 * (other / price - 1))
    (least, least_name), (most, most_name) = ratios[0], ratios[-1]
    excess = f"{statistics.mean(excesses):+.2f}%" if excesses else ""
    return f"| `{technique}` | {most:.1f} on `{most_name}` | {least:.1f} on `{least_name}` | {excess} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("techniques", nargs="*")
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("--count", type=int, default=3, help="instances a family")
    parser.add_argument("--limit", default="1")
    args = parser.parse_intermixed_args()
    print("| without | most time, as a factor | least time | plans at the limit |")
    print("| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        families = write_families(Path(folder), args.seed, args.count)

        def measure(*options: str) -> dict[str, list[Run]]:
            every = ["--time-limit", args.limit, *options]
            return {name: [solve(args.binary, it, every) for it in paths] for name, paths in families.items()}

        on = measure()
        for technique in args.techniques or techniques(args.binary):
            print(row(technique, on, measure("--without", technique)), flush=True)


if __name__ == "__main__":
    main()
