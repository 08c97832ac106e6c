"""Runs grcfind and the peer solvers, each in a child process on one thread, and times them by CPU."""

from __future__ import annotations

import json
import math
import multiprocessing
import os
import re
import resource
import subprocess
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from pathlib import Path
from typing import Any

GAP = 1e-4
INFINITE = 1e19


@dataclass(frozen=True)
class Run:
    """One solver's result on one file. A missing bound or value is None."""

    solved: bool
    seconds: float
    root_seconds: float
    bound: float | None
    value: float | None
    nodes: int = 0
    root_bound: float | None = None

    @property
    def gap(self) -> float:
        if self.solved:
            return 0.0
        if self.bound is None or self.value is None:
            return 1.0
        return min(1.0, abs(self.value - self.bound) / max(abs(self.value), abs(self.bound), 1e-6))


def finite(value: float) -> float | None:
    return value if abs(value) < INFINITE else None


def scip(path: Path, seconds: float, seed: int, gap: float) -> Run:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    cpu_clock = 1
    model.setParams({"limits/time": seconds, "limits/gap": gap, "limits/nodes": 1, "timing/clocktype": cpu_clock})
    model.setParam("randomization/randomseedshift", seed)
    model.optimize()
    root_seconds, root_bound = model.getSolvingTime(), finite(model.getDualbound())
    if model.getStatus() == "nodelimit":
        model.setParam("limits/nodes", -1)
        model.optimize()
    solved = model.getStatus() in ("optimal", "gaplimit")
    bound, value = finite(model.getDualbound()), finite(model.getPrimalbound())
    return Run(solved, model.getSolvingTime(), root_seconds, bound, value, model.getNTotalNodes(), root_bound)


def gurobi(path: Path, seconds: float, seed: int, gap: float) -> Run:
    """Gurobi has no CPU clock, and its root time is not measured."""
    import gurobipy

    model = gurobipy.read(str(path))
    for name, setting in {"TimeLimit": seconds, "MIPGap": gap, "Threads": 1, "Seed": seed}.items():
        model.setParam(name, setting)
    model.optimize()
    value = model.ObjVal if model.SolCount else None
    return Run(model.Status == gurobipy.GRB.OPTIMAL, model.Runtime, math.nan, finite(model.ObjBound), value)


SOLVERS = {"scip": scip, "gurobi": gurobi}


def confine(seconds: float) -> None:
    """Silences a solver's child process, and ends it if it ignores its time limit."""
    limit = math.ceil(2 * seconds + 10)
    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


def solve(solver: str, path: Path, seconds: float, seed: int = 0, gap: float = GAP) -> Run:
    """A solver that crashes or hangs has used all its time, and has no result."""
    seconds = max(seconds, 0.1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork"), confine, (seconds,)) as child:
        try:
            return child.submit(SOLVERS[solver], path, seconds, seed, gap).result()
        except BrokenProcessPool:
            return Run(False, seconds, seconds, None, None)


def analyze(binary: str, path: Path, seconds: float, *flags: str) -> tuple[dict[str, Any], float]:
    """Returns the result of `grcfind analyze`, and the CPU time of the whole process."""
    return grcfind(binary, "analyze", path, seconds, *flags)


def search(binary: str, path: Path, seconds: float, gap: float = GAP, *flags: str) -> Run:
    """Runs `grcfind solve`."""
    result, spent = grcfind(binary, "solve", path, seconds, "--gap", str(gap), *flags)
    solved = result["status"] in ("optimal", "infeasible", "unbounded")
    return Run(solved, spent, math.nan, result["bound"], result["objective"], result["nodes"], result["root_bound"])


def grcfind(binary: str, verb: str, path: Path, seconds: float, *flags: str) -> tuple[dict[str, Any], float]:
    """Returns a command's result, and the CPU time of the whole process."""
    command = [binary, verb, str(path), "--json", "--threads", "1", "--time-limit", f"{seconds}s", *flags]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    spent = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return json.loads(done.stdout), spent


def models_in(folder: Path) -> list[Path]:
    paths = sorted([*folder.glob("*.nl"), *folder.glob("*.json")])
    return [path for path in paths if path.name != "answers.json"]


def class_of(name: str) -> str:
    """Returns the leading letters of a model's name. Only reports use this: grcfind never reads a name."""
    return re.split("[^a-zA-Z]", name)[0]


def answers_in(folder: Path) -> dict[str, dict[str, Any]]:
    """Reads the known values beside the models, if there are any."""
    path = folder / "answers.json"
    answers: dict[str, dict[str, Any]] = json.loads(path.read_text()) if path.exists() else {}
    return answers
