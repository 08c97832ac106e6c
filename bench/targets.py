"""Measures what `analyze --for SOLVER` gains over the plain stronger model, and what user cuts would.

    python bench/targets.py MODELS OUT --solver scip|scip-lp|gurobi|xpress

It draws models until enough have gained rows and fit the solver's licence. A factor above 1 is better.
"""

from __future__ import annotations

import argparse
import random
import re
import statistics
import subprocess
import time
from functools import partial
from pathlib import Path

import runs
from payoff import CLEAR, advantage, confirmed
from runs import Run, finite

ADDED_ROW = re.compile(r"grc\d+")


def scip_lp(path: Path, seconds: float, seed: int, gap: float, start: bool = False) -> Run:
    import pyscipopt

    model = pyscipopt.Model()
    model.readProblem(str(path))
    if start:
        model.readSol(f"{path}.sol")
    cpu_clock = 1
    model.setParams({"limits/time": seconds, "limits/gap": gap, "timing/clocktype": cpu_clock})
    model.setParam("randomization/randomseedshift", seed)
    model.optimize()
    solved = model.getStatus() in ("optimal", "gaplimit")
    return Run(solved, model.getSolvingTime(), 0, finite(model.getDualbound()), finite(model.getPrimalbound()))


def gurobi(path: Path, seconds: float, seed: int, gap: float, start: bool = False, cuts: bool = False) -> Run:
    import gurobipy

    model, began = gurobipy.read(str(path)), time.process_time()
    if start:
        model.read(f"{path}.mst")
    for row in model.getConstrs():
        if cuts and ADDED_ROW.match(row.ConstrName):
            row.Lazy = -1
    for name, setting in {"MIPGap": gap, "Threads": 1, "Seed": seed}.items():
        model.setParam(name, setting)
    model.optimize(lambda running, _: running.terminate() if time.process_time() - began > seconds else None)
    value = model.ObjVal if model.SolCount else None
    return Run(model.Status == gurobipy.GRB.OPTIMAL, time.process_time() - began, 0, finite(model.ObjBound), value)


def xpress(path: Path, seconds: float, seed: int, gap: float, start: bool = False, cuts: bool = False) -> Run:
    import xpress

    problem, began = xpress.problem(), time.process_time()
    problem.readProb(str(path))
    if start:
        problem.readSlxSol(f"{path}.slx", "a")
    if cuts:
        quadratic = set(problem.getQRows())
        rows = [row for row in problem.getConstraint() if ADDED_ROW.match(row.name)]
        problem.loadModelCuts([row for row in rows if row not in quadratic and row.index not in quadratic])
    problem.setControl({"timelimit": seconds, "cputime": 1, "miprelstop": gap, "threads": 1, "randomseed": seed + 1})
    problem.optimize()
    result = problem.attributes
    value = result.objval if result.solstatus in (xpress.SolStatus.OPTIMAL, xpress.SolStatus.FEASIBLE) else None
    solved = result.solstatus == xpress.SolStatus.OPTIMAL
    return Run(solved, time.process_time() - began, 0, finite(result.bestbound), value)


for name, function in {"scip-lp": scip_lp, "gurobi": gurobi, "xpress": xpress}.items():
    runs.SOLVERS[name] = function
    runs.SOLVERS[f"{name} start"] = partial(function, start=True)
runs.SOLVERS["gurobi cuts"] = partial(gurobi, cuts=True)
runs.SOLVERS["xpress cuts"] = partial(xpress, cuts=True)


def forms(args: argparse.Namespace, path: Path) -> tuple[Path, dict[str, tuple[str, Path]]]:
    """Writes a model's files. Returns the plain one, and each other form as a way to solve and a file."""
    tailored = args.out / (path.stem + (".nl" if args.solver == "scip" else ".lp"))
    flags = ["--for", args.solver.removesuffix("-lp"), "-o", str(tailored)]
    analysis, _ = runs.analyze(args.bin, path, 2 * args.seconds, *flags)
    found: dict[str, tuple[str, Path]] = {}
    kept = [row["expr"] for row in analysis["constraints"] if row["kept"]]
    text = tailored.read_text()
    if not kept or "\nNonlinear " in text:
        return tailored, found
    if args.solver == "scip":
        plain = tailored.with_suffix(".plain.nl")
        plain.write_text(re.sub(r"^S1 \d+ (check|enforce)\n(\d+ 0\n)+", "", text, flags=re.MULTILINE))
        return plain, {"suffixes": ("scip", tailored)} if plain.read_text() != text else {}
    if any(Path(f"{tailored}.{extension}").exists() for extension in ("sol", "mst", "slx")):
        found["start file"] = (f"{args.solver} start", tailored)
    has_linear_row = any("[" not in row for row in re.findall(r"^ grc\d+\w*:[^=]*", text, flags=re.MULTILINE))
    if args.solver != "scip-lp" and has_linear_row and not any(v["kept"] for v in analysis["variables"]):
        found["linear rows as user cuts"] = (f"{args.solver} cuts", tailored)
    return tailored, found


def factor(args: argparse.Namespace, plain: Path, way: str, path: Path, seed: int) -> float:
    before, after = runs.solve(args.solver, plain, args.seconds, seed), runs.solve(way, path, args.seconds, seed)
    if before.solved and after.solved and before.value is not None and after.value is not None:
        if abs(before.value - after.value) > 10 * runs.GAP * max(1, abs(before.value)):
            print(f"{path.stem}: the optima differ: {before.value} and {after.value}")
    return advantage(before, after, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--solver", choices=["scip", "scip-lp", "gurobi", "xpress"], default="scip")
    parser.add_argument("--bin", default="grcfind")
    parser.add_argument("--models", type=int, default=25)
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    paths, factors, measured = runs.models_in(args.folder), dict[str, list[float]](), 0
    for path in random.Random(args.seed).sample(paths, len(paths)):
        try:
            plain, found = forms(args, path)
            for form, (way, file) in found.items():
                with_seed = partial(factor, args, plain, way, file)
                gain = confirmed(with_seed(0), with_seed)
                factors.setdefault(form, []).append(gain)
                print(f"{path.stem}: {form}: {gain:.2f}", flush=True)
        except Exception as error:  # a model that the format or the licence cannot hold
            reason = error.stderr if isinstance(error, subprocess.CalledProcessError) else error
            print(f"{path.stem}: left out: {str(reason).strip()[:100]}", flush=True)
            continue
        if (measured := measured + bool(found)) == args.models:
            break
    for form, values in factors.items():
        better, worse = sum(v >= CLEAR for v in values), sum(v <= 1 / CLEAR for v in values)
        mean = statistics.geometric_mean(values)
        print(f"| {args.solver} | {form} | {len(values)} | {mean:.2f} | {better} | {worse} |")


if __name__ == "__main__":
    main()
