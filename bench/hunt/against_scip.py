"""Compares the answers that `hunt -out FOLDER solve` stored with SCIP's.

    python bench/hunt/against_scip.py FOLDER

Prints each disagreement, then the counts. Where SCIP's point beats grcfind's bound, it stores the point
for `hunt -out FOLDER settle`. For the models that `hunt -out FOLDER analyze` stored, it checks that SCIP's
presolve keeps the known point.
"""

import argparse
import json
import math
import os
import signal
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from pathlib import Path

import pyscipopt

# Both solvers accept rows that are off by 1e-6, so their values may differ by this share.
AGREEMENT = 1e-4
# A disagreement is tried again at this tolerance, where a point that only used the slack disappears.
STRICT_FEASIBILITY = 1e-9
SCIP_INFINITY = 1e20
SECONDS, NODES = 1, 50
# SCIP does not always honour its time limit.
KILL_AFTER_SECONDS = 20


@dataclass
class Answer:
    """A solver's best value and bound, for the minimised objective."""

    value: float
    bound: float
    point: dict[str, float] = field(default_factory=dict, repr=False)


def as_scip_reads(value: float) -> float:
    return value if abs(value) < SCIP_INFINITY else math.copysign(math.inf, value)


def read_answer(path: Path) -> tuple[Answer, int]:
    """Returns grcfind's answer, and the sign that turns the objective into a minimum."""
    stored = json.loads(path.read_text())
    sign = -1 if stored["sense"] == "max" else 1
    if stored["status"] == "unbounded":
        return Answer(-math.inf, -math.inf), sign
    value = math.inf if stored["objective"] is None else sign * stored["objective"]
    bound = -math.inf if stored["bound"] is None else sign * stored["bound"]
    return Answer(as_scip_reads(value), as_scip_reads(bound)), sign


def solve(path: Path, sign: int, feasibility: float) -> Answer:
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.setParams({"limits/time": SECONDS, "limits/nodes": NODES, "limits/gap": AGREEMENT})
    scip.setParams({"numerics/feastol": feasibility, "heuristics/multistart/freq": -1})
    scip.optimize()
    if scip.getStatus() in ("unbounded", "inforunbd"):
        return Answer(-math.inf, -math.inf)
    point = {v.name: scip.getVal(v) for v in scip.getVars()} if scip.getNSols() else {}
    return Answer(as_scip_reads(sign * scip.getPrimalbound()), as_scip_reads(sign * scip.getDualbound()), point)


def beats(value: float, bound: float) -> bool:
    return value < bound and (math.isinf(bound) or bound - value > AGREEMENT * max(1, abs(bound)))


def compare(path: Path) -> tuple[str, str]:
    """Returns the verdict on one model, and the figures if the solvers disagree."""
    signal.alarm(KILL_AFTER_SECONDS)
    ours, sign = read_answer(path)
    try:
        theirs = solve(path.with_suffix(".nl"), sign, 1e-6)
        if beats(theirs.value, ours.bound):
            theirs = solve(path.with_suffix(".nl"), sign, STRICT_FEASIBILITY)
    except OSError:
        return "SCIP cannot read the model", ""
    except Exception:  # pyscipopt raises nothing more specific
        return "SCIP failed", ""
    figures = f"grcfind {ours}, SCIP {theirs}"
    if beats(theirs.value, ours.bound) and not theirs.point:
        return "only SCIP says unbounded", figures
    if beats(theirs.value, ours.bound):
        path.with_suffix(".rival").write_text(json.dumps(theirs.point))
        return "SCIP's point beats grcfind's bound", figures
    if ours.value == -math.inf < theirs.bound:
        return "only grcfind says unbounded", figures
    if beats(ours.value, theirs.bound):
        return "grcfind's point beats SCIP's bound", figures
    return "agree", ""


def presolve_loses(path: Path, point: dict[str, float]) -> str:
    """Returns how SCIP's presolve cuts off a point, or "". Reductions that may give up feasible points are off."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.setParams({"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False})
    scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    variables = [v for v in scip.getVars() if v.name in point]
    scip.presolve()
    if scip.getStatus() != "unknown":
        return "infeasible" if scip.getStatus() == "infeasible" else ""
    for variable in variables:
        left, value = scip.getTransformedVar(variable), point[variable.name]
        if beats(value, left.getLbGlobal()) or beats(-value, -left.getUbGlobal()):
            return f"{variable.name} = {value} is outside [{left.getLbGlobal()}, {left.getUbGlobal()}]"
    return ""


def compare_presolves(path: Path) -> tuple[str, str]:
    signal.alarm(KILL_AFTER_SECONDS)
    point = json.loads(path.read_text())
    try:
        if presolve_loses(path.with_suffix(".nl"), point):
            return "SCIP's presolve loses the point of the original", ""
        loss = presolve_loses(path.with_name(path.stem + "_stronger.nl"), point)
    except OSError:
        return "SCIP cannot read the model", ""
    return "the added rows make SCIP's presolve lose the point" if loss else "SCIP's presolve keeps the point", loss


def silence() -> None:
    """Hides what SCIP and its LP solver print whatever they are told."""
    sink = os.open(os.devnull, os.O_WRONLY)
    os.dup2(sink, 1)
    os.dup2(sink, 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    counts: Counter[str] = Counter()
    worker = ProcessPoolExecutor(1, initializer=silence)
    checks = {".answer": compare, ".point": compare_presolves}
    for path in sorted(path for path in parser.parse_args().folder.iterdir() if path.suffix in checks):
        try:
            verdict, figures = worker.submit(checks[path.suffix], path).result()
        except BrokenProcessPool:
            verdict, figures = "SCIP failed", ""
            worker = ProcessPoolExecutor(1, initializer=silence)
        counts[verdict] += 1
        if figures:
            print(f"{path.stem}: {verdict}: {figures}", flush=True)
    worker.shutdown()
    for verdict, count in counts.most_common():
        print(f"{count:10} {verdict}")


if __name__ == "__main__":
    main()
