"""Solve each model with HiGHS or SCIP, and write MODEL.sol. usage: solve_with.py SOLVER MODEL..."""

import sys
from pathlib import Path


def highs(model: str, style: int) -> None:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    if solver.readModel(model) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS can't read {model}")
    solver.run()
    solver.writeSolution(f"{model}.sol", style)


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


HIGHS_STYLES = {"highs": 0, "highs-glpsol": 2, "highs-sparse": 4}

for path in sys.argv[2:]:
    if sys.argv[1] == "scip":
        scip(path)
    else:
        highs(path, HIGHS_STYLES[sys.argv[1]])
