#!/usr/bin/env python3
"""Solve seeded small shops with numbers of every size, and report those that fail or stall.

usage: small_models.py BINARY OUT_DIR [--seed N] [--count N] [--limit SECONDS]

Each shop has up to 6 products and 8 offers, and any of the shop file's keys. One that is not
proven within the limit is kept as OUT_DIR/SEED.json, or SEED-extra.json for --allow-extra.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

Table = dict[str, Any]
PERCENTAGES = [5, 10, 12.5, 15, 25, 33.333333, 50, 100]


def place(rng: random.Random, names: list[str]) -> Table:
    listed = {"from": rng.sample(names, rng.randint(1, len(names)))}
    size, percent = rng.randint(2, 5), rng.choice(PERCENTAGES)
    kinds: list[Table] = [
        {"count": size},
        {"count": size - 1},
        {"min": size - 1, "max": size + 1},
        {"min": size, "percent_off": min(percent, 50)},
        {"count": size, "cheapest": rng.randint(1, size - 1), "percent_off": rng.choice([50, 100])},
    ]
    return listed | rng.choice(kinds)


def offer(rng: random.Random, prices: dict[str, int], largest_pack: int, has_places: bool) -> Table:
    names = list(prices)
    places = [place(rng, names) for _ in range(rng.choice([0, 1, 1, 2]) * has_places)]
    kinds = rng.randint(1, min(3, len(names))) if not places or rng.random() < 0.2 else 0
    items = {name: rng.randint(1, largest_pack) for name in rng.sample(names, kinds)}
    covered = [it for it in places if "percent_off" not in it]
    usual = sum(prices[name] * count for name, count in items.items())
    usual += sum(prices[it["from"][0]] * (it.get("count") or it["max"]) for it in covered)
    terms: list[Table] = [{"price": round(usual * rng.uniform(0.6, 1))}] * 3
    terms += [{"percent_off": rng.choice(PERCENTAGES[:-1])}, {"amount_off": usual // 7}] * has_places
    result = {"items": items, "choose": places} | (rng.choice(terms) if items or covered else {})
    if rng.random() < 0.25:
        result["limit"] = rng.randint(1, 10 ** rng.randint(0, 5))
    if has_places and rng.random() < 0.1:
        result["spend"] = usual
    return result


def discount(rng: random.Random, name: str, regular: int) -> Table:
    result: Table = {"name": name}
    result |= rng.choice([{"percent_off": rng.choice(PERCENTAGES)}, {"amount_off": regular // 9}])
    options = {"spend": round(regular * rng.uniform(0.5, 1)), "max_off": regular // 8, "tier": "t"}
    return result | {key: value for key, value in options.items() if rng.random() < 0.35}


def rules(rng: random.Random, offers: int, regular: int) -> list[str]:
    a, b, c = (rng.randint(1, offers) for _ in range(3))
    most = rng.randint(1, 10 ** rng.randint(0, 5))
    kinds = [
        [f"used[{a}] + used[{b}] <= 1"],
        [f"offer[*] <= {most}"],
        [f"items[{a}] <= {rng.randint(1, 5)} offer[{b}] + {most}"],
        [f"{rng.randint(1, 7)} offer[{a}] - {rng.randint(1, 7)} offer[{b}] - 2 offer[{c}] = 2"],
        [f"var member in 0..1 costs {regular // 20}", f"used[*] <= {offers} member"],
    ]
    return [rule for kind in rng.sample(kinds, rng.choice([0, 0, 1, 2])) for rule in kind]


def shop(rng: random.Random) -> Table:
    most, dearest = 10 ** rng.randint(1, 8), 10 ** rng.randint(2, 6)
    prices = {f"p{at}": rng.randint(dearest // 10, dearest) for at in range(rng.randint(1, 6))}
    basket = {name: rng.randint(1, most) for name in prices}
    regular = sum(prices[name] * count for name, count in basket.items())
    largest_pack, has_places = min(most // 3, rng.choice([3, 7, 40, 3000])), rng.random() < 0.5
    offers = [offer(rng, prices, largest_pack, has_places) for _ in range(rng.randint(1, 8))]
    return {
        "decimals": 0,
        "rounding": rng.choice(["half-up", "half-even", "down"]),
        "round_on": rng.choice(["item", "item", "offer"]),
        "products": prices,
        "basket": basket,
        "offers": offers,
        "discounts": [discount(rng, f"d{at}", regular) for at in range(rng.choice([0, 0, 0, 1, 3]))],
        "rules": rules(rng, len(offers), regular),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--limit", default="1")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    ends, slowest_oracle, started = Counter[str](), (0.0, 0), time.perf_counter()
    for seed in range(args.seed, args.seed + args.count):
        rng = random.Random(seed)
        allows_extra = rng.random() < 0.15
        path = args.out / f"{seed}{'-extra' * allows_extra}.json"
        path.write_text(json.dumps(shop(rng)))
        options = ["-v", "--threads", "1", "--time-limit", args.limit] + ["--allow-extra"] * allows_extra
        run = subprocess.run(
            [args.binary, "solve", path, *options], capture_output=True, text=True, check=False
        )
        end = {0: "proven", 3: "proven", 4: "stalled"}.get(run.returncode, "failed")
        ends[end] += 1
        ends["cross-checked"] += "the oracle agreed" in run.stderr
        for milliseconds in re.findall(r"^oracle +([0-9.]+)", run.stderr, re.MULTILINE):
            slowest_oracle = max(slowest_oracle, (float(milliseconds), seed))
        if end == "proven":
            path.unlink()
        elif end == "failed":
            print(f"{path}: exit {run.returncode}: {run.stderr.splitlines()[-1]}", flush=True)
    print(", ".join(f"{count} {end}" for end, count in sorted(ends.items())), end=" ")
    print(
        f"in {time.perf_counter() - started:.0f} s; the slowest oracle took {slowest_oracle[0]:.0f} ms",
        end=" ",
    )
    print(f"on seed {slowest_oracle[1]}")
    sys.exit(1 if ends["failed"] else 0)


if __name__ == "__main__":
    main()
