"""Turns a copy of a Pyomo.GDP model into an MINLP with the same feasible points."""

from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.contrib.fbbt.fbbt import compute_bounds_on_expr
from pyomo.core import expr
from pyomo.gdp import Disjunct, Disjunction
from pyomo.gdp.util import get_gdp_tree

from ._components import BLOCKS, nodes

_DEFINED_EVERYWHERE = {"exp", "sin", "cos", "atan", "sinh", "cosh", "tanh", "asinh", "abs", "floor", "ceil"}


def is_disjunctive(model: Any) -> bool:
    logic = model.component_data_objects((Disjunction, pyo.LogicalConstraint), active=True, descend_into=BLOCKS)
    return next(logic, None) is not None


def reformulate(copy: Any, extra: Any, own: Any) -> None:
    """State the disjuncts' rows in the block ``extra``, and leave only the logic to Pyomo.

    Pyomo's big-M needs bounds, needs each function to have a value where its disjunct is off, and cuts off points
    where a nested row has a negative M.
    """
    for suffix in list(copy.model().component_objects(pyo.Suffix, descend_into=BLOCKS)):
        if suffix.local_name == "BigM":  # one that is too small would cut off feasible points
            suffix.parent_block().del_component(suffix)
    for disjunct, on in _switches(copy, extra).items():
        for row in list(disjunct.component_data_objects(pyo.Constraint, active=True, descend_into=pyo.Block)):
            row.deactivate()
            for relation in _switched(row, on, extra):
                own[extra.rows.add(relation)] = own.get(row, row)
    disjunctions = list(copy.component_data_objects(Disjunction, active=True, descend_into=BLOCKS))
    pyo.TransformationFactory("gdp.bigm").apply_to(copy)
    own.update((choice.algebraic_constraint, own[choice]) for choice in disjunctions)


def _switches(copy: Any, extra: Any) -> Any:
    """Map each disjunct to a binary that is 1 just where it, and every disjunct around it, is chosen."""
    tree, switches = get_gdp_tree((copy,), copy.model()), ComponentMap()
    for disjunct in tree.topological_sort():
        if disjunct.ctype is not Disjunct or not disjunct.active:
            continue
        parent, chosen = tree.parent_disjunct(disjunct), disjunct.binary_indicator_var
        if parent is None:
            switches[disjunct] = chosen
            continue
        switches[disjunct] = both = extra.variables.add()
        both.domain = pyo.Binary
        for relation in (both <= chosen, both <= switches[parent], both >= chosen + switches[parent] - 1):
            extra.rows.add(relation)
    return switches


def _switched(row: Any, on: Any, extra: Any) -> list[Any]:
    """Return relations that impose a row only where ``on`` is 1: by big-M if it has an M, and else by a product."""
    lower, body, upper = row.lb, row.body, row.ub
    least = most = None
    if all(_defined(node) for node in nodes(body)):
        least, most = compute_bounds_on_expr(body)
    else:
        body = _with_stand_ins(body, on, extra)
    if lower is not None and lower == upper and (least is None or most is None):
        return [on * (body - lower) == 0]
    relations = []
    if lower is not None and (least is None or least < lower):
        relations.append(on * (body - lower) >= 0 if least is None else body - (lower - least) * on >= least)
    if upper is not None and (most is None or most > upper):
        relations.append(on * (body - upper) <= 0 if most is None else body + (most - upper) * on <= most)
    return relations


def _with_stand_ins(body: Any, indicator: Any, extra: Any) -> Any:
    """Return the body in new variables, which equal its own only where the disjunct is on.

    An MINLP's functions must have a value even where their disjunct is off: log(x) would forbid x = 0.
    """
    pairs = [(variable, extra.variables.add()) for variable in expr.identify_variables(body, include_fixed=True)]
    body = expr.replace_expressions(body, {id(variable): stand_in for variable, stand_in in pairs})
    for variable, stand_in in pairs:
        extra.rows.add(indicator * (stand_in - variable) == 0)
        lower, upper = variable.bounds
        lower = (0 if upper is None else upper - 1) if lower is None else lower
        stand_in.value = lower + 0.618 * (1 if upper is None else upper - lower)  # a pole is often in the middle
    try:
        has_value = isinstance(pyo.value(body, exception=False), (int, float))
    except (ArithmeticError, ValueError):
        has_value = False
    if has_value:  # only then is the box known to hold a place for the stand-ins
        for variable, stand_in in pairs:
            stand_in.bounds = variable.bounds
    return body


def _defined(node: Any) -> bool:
    """Report whether an operation is known to have a value all over the box."""
    if isinstance(node, expr.DivisionExpression):
        return _positive(node.args[1]) or _positive(-node.args[1])
    if isinstance(node, expr.PowExpression):
        power = pyo.value(node.args[1]) if pyo.is_fixed(node.args[1]) else -1
        return bool(power >= 0 and power == int(power)) or _positive(node.args[0], or_zero=power > 0)
    if isinstance(node, expr.UnaryFunctionExpression) and node.getname() not in _DEFINED_EVERYWHERE:
        name = node.getname()
        return name in ("log", "log10", "sqrt") and _positive(node.args[0], or_zero=name == "sqrt")
    return not isinstance(node, (expr.Expr_ifExpression, expr.ExternalFunctionExpression))


def _positive(expression: Any, or_zero: bool = False) -> bool:
    least = compute_bounds_on_expr(expression)[0]
    return least is not None and bool(least > 0 or or_zero and least == 0)
