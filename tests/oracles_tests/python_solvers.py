"""Solves model files through a solver's Python package: ``python_solvers.py SOLVER MODEL...``.

It runs in a process of its own, since highspy clashes with the HiGHS inside OR-Tools.
"""

import os
import sys


def highs(path):
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0)
    solver.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    assert solver.readModel(path) == highspy.HighsStatus.kOk, path
    solver.run()
    for style, number in {"raw": 0, "pretty": 1, "glpk": 3, "sparse": 4}.items():
        solver.writeSolution(f"{path}.highs-{style}", number)


def scip(path):
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(path)
    solver.optimize()
    solver.writeBestSol(f"{path}.scip-library")
    # The shell's "write solution" adds this line to the same text.
    status = {"optimal": "optimal solution found"}.get(solver.getStatus(), solver.getStatus())
    with open(f"{path}.scip-library") as bare, open(f"{path}.scip-shell", "w") as titled:
        titled.write(f"solution status: {status}\n{bare.read()}")


def gurobi(path):
    import gurobipy

    model = gurobipy.read(path)
    model.Params.OutputFlag, model.Params.MIPGap, model.Params.Threads = 0, 0, 1
    model.optimize()
    for style in ("json", "sol", "mst") if model.SolCount else ("json",):
        model.write(f"{path}.{style}")  # The suffix picks the style.
        os.rename(f"{path}.{style}", f"{path}.gurobi-{style}")


def cplex(path):
    import cplex

    solver = cplex.Cplex(path)
    solver.parameters.mip.tolerances.mipgap.set(0)
    solver.parameters.threads.set(1)
    solver.solve()
    if solver.solution.is_primal_feasible():  # It writes no file otherwise.
        solver.solution.write(f"{path}.cplex-sol")
        solver.MIP_starts.write(f"{path}.cplex-mst")
        solver.parameters.output.writelevel.set(3)
        solver.solution.pool.write(f"{path}.cplex-pool")


if __name__ == "__main__":
    for model in sys.argv[2:]:
        {"highs": highs, "scip": scip, "gurobi": gurobi, "cplex": cplex}[sys.argv[1]](model)
