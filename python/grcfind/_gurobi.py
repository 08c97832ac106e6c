"""Analyses and strengthens a gurobipy model.

The model is read through its API and written as JSON, since Gurobi's LP files round small numbers to six digits.
"""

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
from ._result import Analysis, expressible, extend

_FUNCTIONS = _expression.functions_of(nlfunc)
_RELATIONS = {"<": "<=", ">": ">=", "=": "=="}
_TYPES = {"C": "continuous", "B": "binary", "I": "integer", "S": "semicontinuous", "N": "semiinteger"}
_OPCODES = {getattr(GRB, name): name.removeprefix("OPCODE_") for name in dir(GRB) if name.startswith("OPCODE_")}
_KINDS = {getattr(GRB, name): name.removeprefix("GENCONSTR_") for name in dir(GRB) if name.startswith("GENCONSTR_")}
_INFIX = {"PLUS": " + ", "MINUS": " - ", "MULTIPLY": "*", "DIVIDE": "/", "POW": "^"}
_FORMS = {
    "UMINUS": "-{0}",
    "SQUARE": "{0}^2",
    "LOG2": "log({0})/log(2)",
    "LOGISTIC": "1/(1 + exp(-{0}))",
    "SIGNPOW": "{0}*abs({0})^({1} - 1)",
} | {name.upper(): name + "({0})" for name in "sqrt exp log log10 sin cos tan tanh".split()}


def analyze(model: Any, options: _files.Options) -> tuple[Analysis, dict[str, Any]]:
    """Return the analysis, and the model's variables by the names that it uses."""
    model.update()
    name = model.ModelName or "Gurobi model"
    if model.NumObj > 1 or model.NumPWLObjVars or model.NumScenarios:
        raise GrcfindError(f"{name}: several objectives, piecewise-linear objectives and scenarios are not supported")
    writer = _Writer(model)
    with tempfile.TemporaryDirectory(prefix="grcfind-") as folder:
        path = Path(folder, "model.json")
        path.write_text(json.dumps(writer.document()), encoding="utf-8")
        analysis = _files.analyze_export(path, name, options, writer.left_out)
    return expressible(analysis, writer.variables, _FUNCTIONS), writer.variables


@contextmanager
def strengthened(model: Any, start: bool, options: _files.Options) -> Iterator[Analysis]:
    analysis, variables = analyze(model, options)
    _files.warn(analysis)
    own, new = list(variables.values()), [v for v in analysis.variables if v.kept]
    own_start, added = model.getAttr("Start", own), []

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
        model.update()
        yield analysis
    finally:  # no update follows, so the solution can still be read
        model.remove(added)
        if start and analysis.start:
            model.setAttr("Start", own, own_start)


class _Writer:
    """States a model in grcfind's JSON format."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.labels = _files.distinct(model.getAttr("VarName", model.getVars()))
        self.variables = dict(zip(self.labels, model.getVars(), strict=True))
        self.left_out: list[str] = []

    def document(self) -> dict[str, Any]:
        model, rows, sets = self.model, list(self.rows()), []
        for row, name in zip(rows, _files.distinct(row["name"] for row in rows), strict=True):
            row["name"] = name
        for kind, members, weights in map(model.getSOS, model.getSOSs()):
            ordered = sorted(zip(weights, (v.index for v in members), strict=True))
            sets.append({"type": kind, "members": [self.labels[index] for _, index in ordered]})
        goal = model.getObjective()
        return {
            "variables": [self.variable(label, variable) for label, variable in self.variables.items()],
            "objective": {
                "sense": "min" if model.ModelSense == GRB.MINIMIZE else "max",
                "expr": self.tree(*model.getNLObjAdv()) if isinstance(goal, gurobipy.NLExpr) else self.sum(goal),
            },
            "constraints": rows,
            "sos": sets,
        }

    def variable(self, label: str, variable: Any) -> dict[str, Any]:
        entry = {"name": label, "type": _TYPES[variable.VType], "lower": variable.LB, "upper": variable.UB}
        return entry | ({"start": variable.Start} if abs(variable.Start) < GRB.INFINITY else {})

    def rows(self) -> Iterator[dict[str, str]]:
        model = self.model
        sides = [(c.ConstrName, self.sum(model.getRow(c)), c.Sense, c.RHS) for c in model.getConstrs()]
        sides += [(c.QCName, self.sum(model.getQCRow(c)), c.QCSense, c.QCRHS) for c in model.getQConstrs()]
        for c in getattr(model, "getNLConstrs", list)():
            sides.append((c.NLCName, self.tree(*model.getNLConstrLHSAdv(c)), c.NLCSense, c.NLCRHS))
        for name, body, sense, side in sides:
            if abs(side) < 1e20:  # beyond that, Gurobi takes the row for free
                yield {"name": name, "expr": f"{body} {_RELATIONS[sense]} {side!r}"}
        for constraint in model.getGenConstrs():
            if (row := self.general(constraint)) is not None:
                yield {"name": constraint.GenConstrName, **row}
            else:
                self.left_out.append(constraint.GenConstrName)

    def general(self, constraint: Any) -> dict[str, str] | None:
        model, kind = self.model, _KINDS[constraint.GenConstrType]
        if kind == "INDICATOR":
            switch, value, body, sense, side = model.getGenConstrIndicator(constraint)
            return {"if": f"{self.term(switch)} == {value:d}", "expr": f"{self.sum(body)} {_RELATIONS[sense]} {side!r}"}
        if kind == "NL":
            result, *tree = model.getGenConstrNLAdv(constraint)
            text = self.tree(*tree)
        elif kind in ("MAX", "MIN", "AND", "OR"):
            result, operands, *constant = getattr(model, f"getGenConstr{kind.title()}")(constraint)
            terms = [*operands, *(c for c in constant if abs(c) < 1e20)]
            text = f"{'max' if kind in ('MAX', 'OR') else 'min'}({', '.join(map(self.term, terms))})"
        elif kind == "ABS":
            result, operand = model.getGenConstrAbs(constraint)
            text = f"abs({self.term(operand)})"
        elif kind in ("POW", *_FORMS) and self.is_exact(constraint):
            operand, result, *power = getattr(model, f"getGenConstr{kind.title()}")(constraint)
            text = _FORMS.get(kind, "{0}^{1}").format(*map(self.term, [operand, *power]))
        else:
            return None
        return {"expr": f"{self.term(result)} == {text}"}

    def is_exact(self, function: Any) -> bool:
        """Report whether Gurobi keeps a function constraint, and does not replace it by linear pieces."""
        choice = function.FuncNonlinear
        return bool(self.model.Params.FuncNonlinear if choice < 0 else choice)

    def term(self, item: Any) -> str:
        if isinstance(item, gurobipy.Var):
            return "`" + self.labels[int(item.index)].replace("`", "``") + "`"
        return f"({item!r})"

    def sum(self, body: Any) -> str:
        if isinstance(body, gurobipy.QuadExpr):
            factors = ((body.getCoeff(i), body.getVar1(i), body.getVar2(i)) for i in range(body.size()))
            return " + ".join([self.sum(body.getLinExpr()), *("*".join(map(self.term, f)) for f in factors)])
        terms = (f"{body.getCoeff(i)!r}*{self.term(body.getVar(i))}" for i in range(body.size()))
        return " + ".join([repr(body.getConstant()), *terms])

    def tree(self, opcodes: list[int], data: list[Any], parents: list[int]) -> str:
        """Return the text of an expression tree, in which each node comes after its parent."""
        operands: list[list[str]] = [[] for _ in opcodes]
        for node in reversed(range(len(opcodes))):
            name, parts = _OPCODES[opcodes[node]], operands[node][::-1]
            if name in ("CONSTANT", "VARIABLE"):
                text = self.term(data[node])
            elif name in _INFIX or name in _FORMS:
                text = f"({_INFIX[name].join(parts) if name in _INFIX else _FORMS[name].format(*parts)})"
            else:
                raise GrcfindError(f"Gurobi's operation {name} is not supported")
            if node > 0:
                operands[parents[node]].append(text)
        return text
