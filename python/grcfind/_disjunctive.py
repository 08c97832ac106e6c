"""Turns a copy of a Pyomo.GDP model into an MINLP with the same feasible points."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.common.modeling import unique_component_name
from pyomo.contrib.fbbt.fbbt import compute_bounds_on_expr
from pyomo.core import expr
from pyomo.gdp import Disjunct, Disjunction, GDP_Error

from ._binary import GrcfindError

BLOCKS = (pyo.Block, Disjunct)

_DEFINED_EVERYWHERE = {"exp", "sin", "cos", "atan", "sinh", "cosh", "tanh", "asinh", "abs", "floor", "ceil"}


def is_disjunctive(model: Any) -> bool:
    logic = model.component_data_objects((Disjunction, pyo.LogicalConstraint), active=True, descend_into=BLOCKS)
    return next(logic, None) is not None


def reformulate(model: Any) -> tuple[Any, Any]:
    """Return a big-M copy of a model or block, and a map from the copy's components to the model's own."""
    root = model.model()
    whole = root.clone()
    kinds = (pyo.Var, pyo.BooleanVar, pyo.Objective)
    own = ComponentMap(zip(_everything(whole, kinds), _everything(root, kinds), strict=True))
    copy = whole if model is root else pyo.ComponentUID(model).find_component_on(whole)
    for suffix in list(whole.component_objects(pyo.Suffix, descend_into=BLOCKS)):
        if suffix.local_name == "BigM":  # one that is too small would cut off feasible points
            suffix.parent_block().del_component(suffix)
    extra = pyo.Block(concrete=True)
    copy.add_component(unique_component_name(copy, "disjunctive"), extra)
    extra.variables, extra.rows = pyo.VarList(), pyo.ConstraintList()
    for disjunct in list(copy.component_data_objects(Disjunct, active=True, descend_into=BLOCKS)):
        for row in list(disjunct.component_data_objects(pyo.Constraint, active=True, descend_into=pyo.Block)):
            _prepare(row, disjunct.binary_indicator_var, extra)
    try:
        pyo.TransformationFactory("gdp.bigm").apply_to(copy, assume_fixed_vars_permanent=True)
    except GDP_Error as error:
        raise GrcfindError(f"cannot reformulate the disjunctions of {model.name}: {error}") from error
    return copy, own


def _everything(model: Any, kinds: tuple[Any, ...]) -> Iterator[Any]:
    yield from model.component_data_objects(kinds, descend_into=BLOCKS)


def _prepare(row: Any, indicator: Any, extra: Any) -> None:
    """Replace a row of a disjunct that big-M would get wrong, or could not bound, by products with the indicator."""
    lower, body, upper = row.lb, row.body, row.ub
    if not all(_defined(node) for node in nodes(body)):
        body = _with_stand_ins(body, indicator, extra)
    else:
        least, most = compute_bounds_on_expr(body)
        if (lower is None or least is not None) and (upper is None or most is not None):
            return
    row.deactivate()
    if lower is not None and lower == upper:
        extra.rows.add(indicator * (body - lower) == 0)
        return
    if lower is not None:
        extra.rows.add(indicator * (body - lower) >= 0)
    if upper is not None:
        extra.rows.add(indicator * (body - upper) <= 0)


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


def nodes(expression: Any) -> Iterator[Any]:
    """Yield the operations of an expression, each after those in its arguments."""
    stack, seen = [(expression, False)], set()
    while stack:
        node, finished = stack.pop()
        if finished:
            yield node
        elif id(node) not in seen and hasattr(node, "is_expression_type") and node.is_expression_type():
            seen.add(id(node))
            stack += [(node, True), *((argument, False) for argument in node.args)]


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
