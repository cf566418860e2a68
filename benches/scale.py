#!/usr/bin/env python3
"""Time and peak memory of shopilp alone, on the workloads that have no peer.

usage: scale.py BINARY [WORKLOAD ...] [--seed N]

Needs GNU time at /usr/bin/time. Times are of the whole process, and medians where repeated.
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import generate
import shop_families

Json = dict[str, object]


@dataclass
class Bench:
    binary: Path
    folder: Path
    seed: int

    def run(self, *args: str, runs: int = 5) -> tuple[float, float]:
        """Milliseconds and peak megabytes. Standard output is left in the file `out`."""
        times = []
        for _ in range(runs):
            argv = ["/usr/bin/time", "-q", "-f", "%M", "-o", "peak", str(self.binary), *args]
            with open(self.folder / "out", "w") as out:
                start = time.perf_counter()
                run = subprocess.run(argv, cwd=self.folder, stdout=out, stderr=subprocess.PIPE, check=False)
                times.append((time.perf_counter() - start) * 1e3)
            if run.returncode not in (0, 3, 4):
                sys.exit(f"{args}: exit {run.returncode}: {run.stderr.decode()}")
        return statistics.median(times), int((self.folder / "peak").read_text()) / 1024

    def result(self) -> Json:
        result: Json = json.loads((self.folder / "out").read_text())
        return result

    def family(self, name: str, offset: int = 0) -> str:
        generate.write(self.folder / name, *generate.instance(name, self.seed + offset))
        return name

    def shop(self, shop: Json) -> str:
        (self.folder / "shop.json").write_text(json.dumps(shop))
        return "shop.json"


def rules(bench: Bench) -> None:
    """The largest contest inputs, with no rules and with a few."""
    usual = ["offer[2] <= 1", "used[1] + used[2] <= 1", "used[3] <= used[1]", "offer[*] <= 3"]
    weighted = ["2 offer[1] + 3 offer[4] >= single[*] - 6", "used[*] <= 4", "cost <= 20000"]
    for label, texts in [("no rules", []), ("4 usual rules", usual), ("3 weighted rules", weighted)]:
        flags = [word for text in texts for word in ("--rule", text)]
        runs = [bench.run("solve", bench.family("contest", offset), *flags) for offset in range(20)]
        times, peaks = zip(*runs, strict=True)
        print(f"contest, {label}: median {statistics.median(times):.1f} ms,", end=" ")
        print(f"worst {max(times):.1f} ms, {max(peaks):.1f} MB")


def growth(bench: Bench) -> None:
    """How time and memory grow from `aisles` to ten times that."""
    small, large = (bench.run("solve", bench.family(it), runs=15) for it in ("aisles", "aisles-x10"))
    print(f"aisles {small[0]:.1f} ms, {small[1]:.1f} MB; x10 {large[0]:.1f} ms, {large[1]:.1f} MB;", end=" ")
    print(f"factors {large[0] / small[0]:.1f} and {large[1] / small[1]:.1f}")


def tangle(bench: Bench) -> None:
    """What ten seconds achieve on one large connected model."""
    for offset in range(12):
        args = ["solve", bench.family("tangle", offset), "--time-limit", "10", "--format", "json"]
        (millis, peak), result = bench.run(*args, runs=1), bench.result()
        print(f"tangle-{bench.seed + offset}: {result['status']} {result['price']},", end=" ")
        print(f"bound {result['bound']}, {millis / 1e3:.1f} s, {peak:.0f} MB", flush=True)


def checkout(bench: Bench) -> None:
    """Two baskets that stall software with a variable for each unit or combination."""
    rng = random.Random(bench.seed)
    prices = {f"p{index}": rng.randint(100, 400) for index in range(30)}
    any_three = {"choose": [{"count": 3, "from": list(prices)}], "price": 600}
    multibuy = {"items": {"p0": 3}, "price": 2 * prices["p0"]}
    for label, offer, basket in [
        ("any 3 of 30 products x 200", any_three, dict.fromkeys(prices, 200)),
        ("a multibuy on 10^9 units", multibuy, {"p0": 10**9}),
    ]:
        shop = bench.shop({"products": prices, "offers": [offer], "basket": basket})
        millis, _ = bench.run("solve", shop, "--format", "json")
        print(f"{label}: {bench.result()['status']}, {millis:.1f} ms")


def cheapest(bench: Bench) -> None:
    """The cheapest of 3 free, over 200 products of 1,000 units and of about that many."""
    rng = random.Random(bench.seed)
    prices = {f"p{index}": rng.randint(100, 9999) for index in range(200)}
    offer = {"choose": [{"count": 3, "from": "*", "cheapest": 1, "percent_off": 100}]}
    for spread in (0, 100):
        basket = {name: 1000 + rng.randint(-spread, spread) for name in prices}
        shop = bench.shop({"products": prices, "offers": [offer], "basket": basket})
        millis, _ = bench.run("solve", shop, "--format", "json")
        print(f"3 for 2, 200 products of 1000 ± {spread}: {bench.result()['status']}, {millis:.0f} ms")


def shop_family(bench: Bench, name: str, offset: int) -> str:
    if name in generate.FAMILIES:
        return bench.family(name, offset)
    return shop_families.write(bench.folder, name, bench.seed + offset).name


def explain(bench: Bench) -> None:
    """`explain` as a page, on ten seeds."""
    for name in ("contest", "supermarket"):
        inputs = (shop_family(bench, name, offset) for offset in range(10))
        times = [bench.run("explain", it, "--format", "html", runs=1)[0] for it in inputs]
        print(f"explain {name}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms")


def logic(bench: Bench) -> None:
    """Ten plans, a tie-break and an if-then that doesn't bind, in plain solves, on ten seeds."""
    additions = {
        "10 plans": ["--plans", "10"],
        "a tie-break": ["--rule", "minimize cost", "--rule", "minimize offer[*]"],
        "an idle if-then": ["--rule", "if used[1] then offer[*] <= 1000"],
    }
    for name in ("cart", "supermarket", "bookshop"):
        for label, flags in additions.items():
            factors = []
            for offset in range(10):
                solve = ["solve", shop_family(bench, name, offset), "--threads", "1"]
                factors.append(bench.run(*solve, *flags, runs=3)[0] / bench.run(*solve, runs=3)[0])
            print(f"{name}, {label}: median {statistics.median(factors):.1f}, worst {max(factors):.1f}")


def certificates(bench: Bench) -> None:
    """`solve --certificate`, which includes the check, on ten seeds."""
    for name in ("contest", "cart", "wholesale", "aisles", "supermarket"):
        runs = []
        for offset in range(10):
            args = ["solve", shop_family(bench, name, offset), "--certificate", "proof", "--format", "json"]
            millis, peak = bench.run(*args, "--time-limit", "10", runs=1)
            if "verified" in str(bench.result()["certificate"]):
                runs.append((millis, peak, (bench.folder / "proof").stat().st_size / 1e6))
        times, peaks, sizes = zip(*runs, strict=True)
        print(f"certificates of {name}: {len(runs)} of 10,", end=" ")
        print(f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms,", end=" ")
        print(f"{max(peaks):.0f} MB; files {statistics.median(sizes):.3f} MB, worst {max(sizes):.3f} MB")


def export(bench: Bench) -> None:
    for offers in (30_000, 300_000):
        generate.FAMILIES["many"] = generate.Family(1, 1000, (5, 50), offers, (1, 4), (1, 3), (0.05, 0.35))
        folder = bench.family("many")
        for kind in ("lp", "mps"):
            millis, peak = bench.run("export", folder, "--format", kind, runs=3)
            print(f"export of {offers} offers as {kind}: {millis:.0f} ms, {peak:.0f} MB")


def supermarket(rng: random.Random, products: int, offers: int) -> Json:
    """Shelves of 20 products. Each offer is a multibuy, a bundle or a mix-and-match on one shelf."""
    prices = {f"p{index}": rng.randint(50, 999) for index in range(products)}
    listed: list[Json] = []
    for _ in range(offers):
        first = rng.randrange(0, products, 20)
        some = [f"p{index}" for index in rng.sample(range(first, first + 20), 8)]
        kinds: list[tuple[Json, list[str]]] = [
            ({"items": {some[0]: 3}}, some[:1] * 3),
            ({"items": dict.fromkeys(some[:2], 1)}, some[:2]),
            ({"choose": [{"count": 3, "from": some}]}, some[:3]),
            ({"choose": [{"count": 1, "from": some[:4]}, {"count": 1, "from": some[4:]}]}, some[3:5]),
        ]
        offer, typical = rng.choice(kinds)
        if rng.random() < 0.25:
            offer["percent_off"] = rng.randint(10, 30)
        else:
            offer["price"] = round(sum(prices[name] for name in typical) * rng.uniform(0.7, 0.9))
        if rng.random() < 0.2:
            offer["limit"] = rng.randint(1, 2)
        listed.append(offer)
    return {"decimals": 0, "products": prices, "offers": listed}


def batch(bench: Bench) -> None:
    """30-line baskets: spread over the shop, or five lines from each of six shelves."""
    rng = random.Random(bench.seed)
    for products, lines_a_shelf, count in [
        (10_000, 1, 10_000),
        (10_000, 1, 100_000),
        (100_000, 1, 100_000),
        (10_000, 5, 10_000),
        (10_000, 5, 100_000),
    ]:
        shop = bench.shop(supermarket(rng, products, products // 5))
        with open(bench.folder / "baskets", "w") as baskets:
            for number in range(count):
                shelves = rng.sample(range(0, products, 20), 30 // lines_a_shelf)
                lines = [first + at for first in shelves for at in rng.sample(range(20), lines_a_shelf)]
                basket = {f"p{index}": rng.randint(1, 4) for index in lines}
                print(json.dumps({"id": number, "basket": basket}), file=baskets)
        millis, peak = bench.run("batch", shop, "baskets", "--threads", "2", runs=1)
        with open(bench.folder / "out") as results:
            agreed = sum('"agreed"' in line for line in results)
        print(f"batch of {count}, {products} products, {lines_a_shelf} a shelf:", end=" ")
        print(f"{count / millis * 1e3:.0f} baskets/s, {peak:.1f} MB, {agreed} cross-checked", flush=True)


def orders(bench: Bench) -> None:
    """A CSV of a million rows: 30-line baskets in order and shuffled, and baskets of one line."""
    rng = random.Random(bench.seed)
    shop = bench.shop(supermarket(rng, 10_000, 2_000))
    for label, lines, is_shuffled in [("in order", 30, False), ("shuffled", 30, True), ("single", 1, False)]:
        rows = [f"A{row // lines},p{rng.randrange(10_000)},{rng.randint(1, 4)}\n" for row in range(10**6)]
        if is_shuffled:
            rng.shuffle(rows)
        size = (bench.folder / "orders.csv").write_text("order,product,quantity\n" + "".join(rows)) / 2**20
        millis, peak = bench.run("batch", shop, "orders.csv", "--format", "csv", "--threads", "2", runs=1)
        print(f"orders, {label}: {10**9 / lines / millis:.0f} baskets/s, {peak:.0f} MB for {size:.0f} MB")


WORKLOADS: dict[str, Callable[[Bench], None]] = {
    workload.__name__: workload
    for workload in [rules, growth, tangle, checkout, cheapest, explain, logic]
    + [certificates, export, batch, orders]
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("workloads", nargs="*", default=list(WORKLOADS))
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_intermixed_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.workloads:
            WORKLOADS[name](Bench(args.binary.resolve(), Path(scratch), args.seed))


if __name__ == "__main__":
    main()
