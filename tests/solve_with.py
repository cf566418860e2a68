"""Solve each model with HiGHS or SCIP, and write MODEL.sol. usage: solve_with.py highs|scip MODEL..."""

import sys
from pathlib import Path


def highs(model: str) -> None:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    if solver.readModel(model) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS can't read {model}")
    solver.run()
    solver.writeSolution(f"{model}.sol", 0)


def scip(model: str) -> None:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(model)
    solver.optimize()
    if solver.getStatus() == "infeasible":
        # What SCIP's own shell writes. The Python wrapper has no call for it.
        Path(f"{model}.sol").write_text("solution status: infeasible\nno solution available\n")
    else:
        solver.writeBestSol(f"{model}.sol")


for path in sys.argv[2:]:
    {"highs": highs, "scip": scip}[sys.argv[1]](path)
