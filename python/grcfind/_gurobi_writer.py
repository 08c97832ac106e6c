"""States a gurobipy model in grcfind's JSON format, since Gurobi's LP files round small numbers to six digits."""

from collections.abc import Iterator
from typing import Any

import gurobipy
from gurobipy import GRB

from . import _expression, _files
from ._binary import GrcfindError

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


class Writer:
    def __init__(self, model: Any) -> None:
        self.model = model
        self.labels = _files.distinct(model.getAttr("VarName", model.getVars()))
        self.variables = dict(zip(self.labels, model.getVars(), strict=True))
        self.constraints: dict[str, Any] = {}
        self.left_out: list[str] = []
        self.logical: set[str] = set()  # Gurobi makes these variables binary, whatever their type

    def document(self) -> dict[str, Any]:
        model, rows, sets = self.model, list(self.rows()), []
        for row, name in zip(rows, _files.distinct(row["name"] for row in rows), strict=True):
            row["name"], self.constraints[name] = name, row.pop("source")
        for kind, members, weights in map(model.getSOS, model.getSOSs()):
            ordered = sorted(zip(weights, (v.index for v in members), strict=True))
            sets.append({"type": kind, "members": [self.labels[index] for _, index in ordered]})
        variables = [self.variable(label, variable) for label, variable in self.variables.items()]
        return {"variables": variables, "objective": self.objective(), "constraints": rows, "sos": sets}

    def objective(self) -> dict[str, str]:
        """A single objective of setObjectiveN keeps its own value, and takes its direction from its weight."""
        model, goal = self.model, self.model.getObjective()
        text = self.tree(*model.getNLObjAdv()) if isinstance(goal, gurobipy.NLExpr) else self.sum(goal)
        direction = model.ModelSense * (model.ObjNWeight if model.IsMultiObj else 1)
        return {"sense": "max" if direction < 0 else "min", "expr": text if direction else "0"}

    def variable(self, label: str, variable: Any) -> dict[str, Any]:
        kind, lower, upper = _TYPES[variable.VType], variable.LB, variable.UB
        if kind.startswith("semi") and lower > upper:
            kind, lower, upper = "continuous", 0, 0
        if label in self.logical:
            values = [x for x in (0, 1) if lower <= x <= upper or x == 0 and kind.startswith("semi")]
            kind, lower, upper = "binary", min(values, default=1), max(values, default=0)
        entry = {"name": label, "type": kind, "lower": lower, "upper": upper}
        return entry | ({"start": variable.Start} if abs(variable.Start) < GRB.INFINITY else {})

    def rows(self) -> Iterator[dict[str, Any]]:
        model = self.model
        linear = [c for c in model.getConstrs() if c.Lazy >= 0]  # Gurobi need not enforce a user cut
        sides = [(c, c.ConstrName, self.sum(model.getRow(c)), c.Sense, c.RHS) for c in linear]
        sides += [(c, c.QCName, self.sum(model.getQCRow(c)), c.QCSense, c.QCRHS) for c in model.getQConstrs()]
        for c in getattr(model, "getNLConstrs", list)():
            sides.append((c, c.NLCName, self.tree(*model.getNLConstrLHSAdv(c)), c.NLCSense, c.NLCRHS))
        for source, name, body, sense, side in sides:
            if abs(side) < 1e20:
                yield {"source": source, "name": name, "expr": f"{body} {_RELATIONS[sense]} {side!r}"}
            elif sense != ("<" if side > 0 else ">"):  # beyond that, a side is infinite
                self.left_out.append(name)
        for constraint in model.getGenConstrs():
            if (row := self.general(constraint)) is not None:
                yield {"source": constraint, "name": constraint.GenConstrName, **row}
            else:
                self.left_out.append(constraint.GenConstrName)

    def general(self, constraint: Any) -> dict[str, str] | None:
        model, kind = self.model, _KINDS[constraint.GenConstrType]
        if kind == "INDICATOR":
            switch, value, body, sense, side = model.getGenConstrIndicator(constraint)
            self.logical.add(self.labels[switch.index])
            return {"if": f"{self.term(switch)} == {value:d}", "expr": f"{self.sum(body)} {_RELATIONS[sense]} {side!r}"}
        if kind == "NL":
            result, *tree = model.getGenConstrNLAdv(constraint)
            text = self.tree(*tree)
        elif kind in ("MAX", "MIN", "AND", "OR"):
            result, operands, *constant = getattr(model, f"getGenConstr{kind.title()}")(constraint)
            terms = [*operands, *(c for c in constant if abs(c) < 1e20)]
            if kind in ("AND", "OR"):
                self.logical.update(self.labels[variable.index] for variable in (result, *operands))
                terms = terms or [int(kind == "AND")]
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
            return _expression.quoted(self.labels[int(item.index)])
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
