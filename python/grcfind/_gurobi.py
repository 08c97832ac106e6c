"""Analyses and strengthens a gurobipy model."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import gurobipy
from gurobipy import GRB, nlfunc

from . import _expression, _files
from ._binary import GrcfindError
from ._gurobi_guard import Guard
from ._gurobi_writer import Writer
from ._result import Analysis, expressible, extend, in_components

_FUNCTIONS = _expression.functions_of(nlfunc)


def analyze(model: Any, options: _files.Options) -> tuple[Analysis, dict[str, Any]]:
    """Return the analysis, and the model's variables by the names that it uses."""
    model.update()
    name = model.ModelName or "Gurobi model"
    if model.NumObj > 1 or model.NumPWLObjVars or model.NumScenarios:
        raise GrcfindError(f"{name}: several objectives, piecewise-linear objectives and scenarios are not supported")
    writer = Writer(model)
    with tempfile.TemporaryDirectory(prefix="grcfind-") as folder:
        path = Path(folder, "model.json")
        path.write_text(json.dumps(writer.document()), encoding="utf-8")
        analysis = _files.analyze_export(path, name, options, writer.left_out)
    analysis = in_components(analysis, writer.variables, writer.constraints)
    return expressible(analysis, writer.variables, _FUNCTIONS), writer.variables


@contextmanager
def strengthened(model: Any, start: bool, options: _files.Options) -> Iterator[Analysis]:
    analysis, variables = analyze(model, options)
    _files.warn(analysis)
    own, new = list(variables.values()), [v for v in analysis.variables if v.kept]
    own_start, guard = model.getAttr("Start", own), Guard(model)
    added = guard.added

    def add_variable(lower: float | None, upper: float | None, name: str) -> Any:
        bounds = -GRB.INFINITY if lower is None else lower, GRB.INFINITY if upper is None else upper
        added.append(model.addVar(*bounds, name=name))
        return added[-1]

    try:
        variables |= {v.name: add_variable(v.lower, v.upper, v.name) for v in new}
        for row in analysis.kept:
            lower, body, upper = _expression.row(row.expr, variables, _FUNCTIONS)
            if isinstance(body, gurobipy.NLExpr):  # before Gurobi 14, it can only define a variable
                relations = [add_variable(lower, upper, row.name + "_body") == body]
            elif lower == upper:
                relations = [body == lower]
            else:
                relations = ([] if lower is None else [body >= lower]) + ([] if upper is None else [body <= upper])
            for relation in relations:
                added.append(model.addConstr(relation, name=row.name))
        if start and analysis.start:
            for label, value in extend(analysis.start, new).items():
                variables[label].Start = value
        guard.watch(model)
        yield analysis
    finally:
        for variable, value in zip(own, own_start, strict=True):
            if start and analysis.start and variable.index >= 0:
                variable.Start = value
        guard.release(model)
