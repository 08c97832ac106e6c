"""Analyses and strengthens a pyscipopt model, through the .nl file that SCIP 10 writes."""

import re
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyscipopt

from . import _expression, _files
from ._binary import GrcfindError
from ._result import Analysis, expressible, extend, in_components, in_own_variables
from ._scip_guard import Guard, Premises, listing

_FUNCTIONS: _expression.Functions = {**_expression.functions_of(pyscipopt), "abs": abs}

# SCIP leaves the constraints of any other handler out of an .nl file.
_WRITTEN = {"linear", "nonlinear", "setppc", "logicor", "knapsack", "varbound"}
_UNWRITTEN = re.compile(r"\b(signpower|entropy)\(")
_LISTED_FUNCTIONS: _expression.Functions = {**_FUNCTIONS, "signpower": lambda x, power: x * abs(x) ** (power - 1)}
_LISTED_ROW = re.compile(r"  \[nonlinear\] <(?P<name>.*?)>: (?P<text>.*);")
_LISTED_VARIABLE = re.compile(r"<(?!= )([^>]*)>")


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
    left_out = [c.name or c.getConshdlrName() for c in constraints if c.getConshdlrName() not in _WRITTEN]
    with tempfile.TemporaryDirectory(prefix="grcfind-") as folder:
        path = Path(folder, "model.nl")
        try:
            model.writeProblem(str(path), verbose=False)
        except OSError:
            try:
                _write_respelled(model, path, left_out)
            except OSError as error:
                raise GrcfindError(f"{name}: SCIP cannot write the model for grcfind") from error
        columns, rows = (path.with_suffix(s).read_text("utf-8").split("\n")[:-1] for s in (".col", ".row"))
        variables = dict(zip(_files.distinct(columns), (by_name[column] for column in columns), strict=True))
        lines = path.read_text("utf-8").split("\n")
        # The writer takes the working bounds of a model that SCIP has begun on.
        first = lines.index("b") + 1
        lines[first : first + len(columns)] = [_bounds(model, variable) for variable in variables.values()]
        path.write_bytes("\n".join(lines).encode())
        counts = lines[1].split()
        rows = rows[: int(counts[1]) + int(counts[2])]  # it names an objective even where it writes none
        _files.write_names(path, list(variables), _files.distinct(rows))
        analysis = _files.analyze_export(path, name, options, left_out)
    analysis = in_components(analysis, variables, _by_label(constraints, rows))
    return expressible(analysis, variables, _FUNCTIONS), variables


def _by_label(constraints: list[Any], rows: list[str]) -> dict[str, Any]:
    """Return the constraints by their labels. Names may repeat; the file keeps their order, the nonlinear first."""
    named: dict[str, deque[Any]] = {}
    for constraint in sorted(constraints, key=lambda c: not c.isNonlinear()):
        if constraint.getConshdlrName() in _WRITTEN:
            named.setdefault(constraint.name, deque()).append(constraint)
    labels = zip(_files.distinct(rows), rows, strict=True)
    return {label: named[name].popleft() for label, name in labels if named.get(name)}


def _bounds(model: Any, variable: Any) -> str:
    """Return the line of an .nl file for the bounds that the user gave."""
    lower, upper = variable.getLbOriginal(), variable.getUbOriginal()
    if model.isInfinity(-lower):
        return "3" if model.isInfinity(upper) else f"1 {upper!r}"
    return f"2 {lower!r}" if model.isInfinity(upper) else f"0 {lower!r} {upper!r}"


def _write_respelled(model: Any, path: Path, left_out: list[str]) -> None:
    """Write a copy without signpower and entropy, which SCIP's .nl writer refuses.

    signpower is written by abs, and the name of a row with entropy is added to ``left_out``. pyscipopt shows an
    expression only as text, so the copy has 15 digits. Only a file can have brought those functions in.
    """
    rows = [row for line in listing(model) if (row := _LISTED_ROW.fullmatch(line))]
    copy = pyscipopt.Model()
    copy.hideOutput()
    model.writeProblem(str(path.with_suffix(".cip")), verbose=False)
    copy.readProblem(str(path.with_suffix(".cip")))
    variables = {variable.name: variable for variable in copy.getVars()}
    for constraint, row in zip([c for c in copy.getConss() if c.isNonlinear()], rows, strict=True):
        if not _UNWRITTEN.search(row["text"]):
            continue
        copy.delCons(constraint)
        text = _LISTED_VARIABLE.sub(lambda found: _expression.quoted(found[1]), row["text"])
        try:
            lower, body, upper = _expression.row(text, variables, _LISTED_FUNCTIONS)
            copy.addCons(pyscipopt.ExprCons(body, lower, upper), name=row["name"])
        except GrcfindError:
            left_out.append(row["name"])
    copy.writeProblem(str(path), verbose=False)


@contextmanager
def strengthened(model: Any, start: bool, options: _files.Options) -> Iterator[Analysis]:
    _reopen(model)
    analysis, variables = analyze(model, options)
    _files.warn(analysis)
    new, premises = [v for v in analysis.variables if v.kept], Premises(model)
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
        with Guard.of(model).watching(premises, rows):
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
