"""Analyses and strengthens a pyscipopt model, through the .nl file that SCIP 10 writes."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyscipopt

from . import _expression, _files
from ._binary import GrcfindError
from ._result import Analysis, expressible, extend, in_own_variables

_FUNCTIONS = {**_expression.functions_of(pyscipopt), "abs": abs}

# SCIP leaves the constraints of any other handler out of an .nl file.
_WRITTEN = {"linear", "nonlinear", "setppc", "logicor", "knapsack", "varbound"}


def analyze(model: Any, options: _files.Options) -> tuple[Analysis, dict[str, Any]]:
    """Return the analysis, and the model's variables by the names that it uses."""
    name, own = model.getProbName(), model.getVars(transformed=False)
    if model.version() < 10:
        raise GrcfindError("only SCIP 10 and later can write its model for grcfind")
    by_name = {variable.name: variable for variable in own}
    if len(by_name) < len(own) or not all(key.isprintable() for key in by_name):
        raise GrcfindError(f"{name}: each variable needs a printable name of its own")
    constraints = model.getConss(transformed=False)
    if loose := [c.name for c in constraints if not c.isChecked() or c.isModifiable()]:
        raise GrcfindError(f"{name}: no row can rest on {loose[0]}, which is unchecked or modifiable")
    left_out = [c.name for c in constraints if c.getConshdlrName() not in _WRITTEN]
    with tempfile.TemporaryDirectory(prefix="grcfind-") as folder:
        path = Path(folder, "model.nl")
        model.writeProblem(str(path), verbose=False)
        columns, rows = (path.with_suffix(s).read_text("utf-8").split("\n")[:-1] for s in (".col", ".row"))
        variables = dict(zip(_files.distinct(columns), (by_name[column] for column in columns), strict=True))
        _files.write_names(path, list(variables), _files.distinct(rows))
        analysis = _files.analyze_export(path, name, options, left_out)
    return expressible(analysis, variables, _FUNCTIONS), variables


@contextmanager
def strengthened(model: Any, start: bool, options: _files.Options) -> Iterator[Analysis]:
    _reopen(model)
    analysis, variables = analyze(model, options)
    _files.warn(analysis)
    new = [v for v in analysis.variables if v.kept]
    added, rows = {v.name: model.addVar(v.name, lb=v.lower, ub=v.upper) for v in new}, []
    try:
        variables |= added
        unchecked = in_own_variables(analysis)
        for row in analysis.kept:
            lower, body, upper = _expression.row(row.expr, variables, _FUNCTIONS)
            relation, checked = pyscipopt.ExprCons(body, lower, upper), row.name not in unchecked
            rows.append(model.addCons(relation, name=row.name, check=checked, enforce=checked))
        if start and analysis.start:
            point = model.createSol()
            for label, value in extend(analysis.start, new).items():
                model.setSolVal(point, variables[label], value)
            model.addSol(point)
        yield analysis
    finally:
        _reopen(model)
        for constraint in rows:
            model.delCons(constraint)
        for variable in added.values():
            model.delVar(variable)


def _reopen(model: Any) -> None:
    """Let a solved model be changed again, and keep its best solution where getVal and getObjVal look for it.

    After freeTransform alone, they read freed memory, or the worst solution of a maximum.
    """
    if model.getStageName() == "PROBLEM":
        return
    variables, transfers = model.getVars(transformed=False), model.getParam("misc/transsolsorig")
    values = [model.getSolVal(model.getBestSol(), variable) for variable in variables] if model.getNSols() else None
    model.setParam("misc/transsolsorig", False)
    model.freeTransform()
    model.setParam("misc/transsolsorig", transfers)
    if values is not None:
        if not model.getNSols():
            model.addSol(model.createSol())
        for variable, value in zip(variables, values, strict=True):
            model.setSolVal(model.getBestSol(), variable, value)
