#!/usr/bin/env python3
"""Race `shopilp solve` against general solvers on shop files.

usage: race.py BINARY SHOP_FILE... [--solvers ...] [--limit SECONDS] [--threads N] [--tight]

Needs `pip install highspy pyscipopt ortools` and Debian's coinor-cbc and glpk-utils.
Everyone gets one thread. The peers read shopilp's own export, with a zero gap. highs, scip and
cpsat are timed on their solve call alone; cbc, glpk and shopilp as whole processes.
A file with `extra` in its name gets --allow-extra.

The ratio is the fastest proving peer's time over shopilp's. A side without a proof
counts as the limit. The last line is the geometric mean: above 1, shopilp is ahead.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import peers


def cpsat(mps: str, limit: float) -> peers.Result:
    from ortools.linear_solver.python import model_builder

    model, solver = model_builder.Model(), model_builder.Solver("sat")
    if not model.import_from_mps_file(mps):
        sys.exit(f"cpsat can't read {mps}")
    solver.set_time_limit_in_seconds(limit)
    solver.set_solver_specific_parameters("num_workers:1")
    seconds, status = peers.timed(lambda: solver.solve(model))
    proven = status == model_builder.SolveStatus.OPTIMAL
    found = proven or status == model_builder.SolveStatus.FEASIBLE
    return seconds, round(solver.objective_value) if found else None, proven


def run_peer(name: str, stem: Path, limit: float) -> peers.Result:
    """Each in a process of its own, since the wheels of highs and cpsat clash."""
    argv = [sys.executable, "-B", __file__, "--peer", name, str(stem), str(limit)]
    seconds, price, proven = json.loads(subprocess.check_output(argv).splitlines()[-1])
    return seconds, price, proven


def race(binary: str, shop: Path, args: argparse.Namespace, scratch: Path) -> tuple[float, bool]:
    inputs = [str(shop), *(["--allow-extra"] if "extra" in shop.name else [])]
    for kind in ("lp", "mps"):
        export = [binary, "export", *inputs, *["--tight"] * args.tight]
        subprocess.run([*export, "-o", scratch / f"model.{kind}"], check=True)
    options = ["--format", "json", "--time-limit", str(args.limit), "--threads", str(args.threads)]
    times: list[float] = []
    while len(times) < 3 and sum(times) < 1:
        start = time.perf_counter()
        done = subprocess.run(
            [binary, "solve", *inputs, *options], capture_output=True, text=True, check=False
        )
        times.append(time.perf_counter() - start)
    if done.returncode not in (0, 4):
        sys.exit(f"{shop.name}: exit {done.returncode}: {done.stderr[:200]}")
    ours, result, proven = statistics.median(times), json.loads(done.stdout), done.returncode == 0

    fastest, theirs, prices = "none", args.limit, []
    for name in filter(None, args.solvers.split(",")):
        seconds, price, is_proof = run_peer(name, scratch / "model", min(args.limit, 1.2 * theirs + 0.1))
        prices += [] if price is None else [price]
        if is_proof and seconds < theirs and (price == result["price"] or not proven):
            fastest, theirs = name, seconds
    best = min(prices, default=None)
    if best is not None and best < result["bound"]:
        sys.exit(f"{shop.name}: a peer pays {best}, below shopilp's bound of {result['bound']}")
    status = "proven" if proven else f"UNPROVEN (bound {result['bound']})"
    print(
        f"{shop.name}\tshopilp {ours * 1e3:.1f} ms {result['price']} {status}"
        f"\t{fastest} {theirs * 1e3:.1f} ms {best}",
        flush=True,
    )
    return theirs / min(ours, args.limit), proven


def main() -> None:
    if sys.argv[1:2] == ["--peer"]:
        name, stem, limit = sys.argv[2], sys.argv[3], float(sys.argv[4])
        if name == "cpsat":
            print(json.dumps(cpsat(f"{stem}.mps", limit)))
        else:
            print(json.dumps(peers.SOLVERS[name](([], {}), f"{stem}.lp", limit)))
        return
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("shops", nargs="+", type=Path)
    parser.add_argument("--solvers", default="scip,highs,cbc,glpk,cpsat")
    parser.add_argument("--limit", type=float, default=10.0)
    parser.add_argument("--tight", action="store_true", help="give the peers `export --tight`")
    parser.add_argument("--threads", type=int, default=1, help="shopilp's; 0 for one a core")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        ratios, proofs = zip(*(race(args.binary, it, args, Path(scratch)) for it in args.shops), strict=True)
    print(f"{sum(proofs)} of {len(proofs)} proven, speed ratio {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
