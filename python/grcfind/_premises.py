"""What the rows in a Pyomo model were proved from, and whether the model still implies it."""

import math
from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo
from pyomo.core import expr
from pyomo.gdp import Disjunct, Disjunction, GDP_Error
from pyomo.gdp.util import get_transformed_constraints
from pyomo.mpec.complementarity import Complementarity, ComplementarityData

from . import _components

# The blocks that Pyomo's two transformations of logical constraints add.
_LOGIC_BLOCKS = ("_logical_to_disjunctive", "logic_to_linear")
_CALLS = (expr.UnaryFunctionExpression, expr.ExternalFunctionExpression)


class Premises:
    """A model's restrictions, with the parameters and the variables' domains in them.

    Further restrictions, narrower domains and another objective leave the rows valid. The check is quick, since it
    compares expressions by identity, and it survives a clone or a pickle of the model.
    """

    def __init__(self, model: Any, variables: Iterable[Any]) -> None:
        self.statements: list[tuple[Any, list[Any]]] = []
        self.symbols: list[tuple[Any, Any]] = [(variable, _state(variable)) for variable in variables]
        self.restated_logic: list[Any] = []
        self._record(model)

    def _record(self, model: Any) -> None:
        known = {id(item) for item, _ in self.statements + self.symbols}
        for part in _components.restrictions(model):
            if id(part) in known:
                continue
            self.statements.append((part, _statement(part)))
            for symbol in (s for expression in self.statements[-1][1] for s in _components.symbols(expression)):
                if id(symbol) not in known:
                    known.add(id(symbol))
                    self.symbols.append((symbol, _state(symbol)))
        self.logic_blocks = _logic_blocks(model)

    def first_change(self, model: Any) -> Any:
        """Return a component whose change may have made the rows false, or None."""
        for symbol, state in self.symbols:
            if not _within(symbol, state):
                return symbol
        present, restated = {id(part) for part in _components.restrictions(model)}, []
        for part, statement in self.statements:
            if not _same(statement, _statement(part)):
                return part
            if id(part) not in present:
                if not self._is_restated(part, model):
                    return part
                restated.append(part)
        if restated and not any(part.ctype is Disjunction for part in _components.restrictions(model)):
            self.restated_logic = [part for part in restated if part.ctype is pyo.LogicalConstraint]
            self._record(model)  # the rows now rest on what the transformation has written
        return None

    def _is_restated(self, part: Any, model: Any) -> bool:
        """Report whether one of Pyomo's transformations has replaced a part by rows that say the same."""
        if _components.is_kernel(model) or part.parent_component() is None or part.parent_block() is None:
            return False
        if isinstance(part, ComplementarityData):  # mpec.simple_nonlinear relaxes by its bound
            exact = not pyo.value(getattr(model.model(), "mpec_bound", 0))
            return bool(part.active and part.ctype is not Complementarity and exact)
        if part.ctype is Disjunction:
            return part.algebraic_constraint is not None
        if part.ctype is pyo.LogicalConstraint:
            return _logic_blocks(model) > self.logic_blocks or any(part is old for old in self.restated_logic)
        disjunct = enclosing_disjunct(part.parent_block())
        if disjunct is None or disjunct.transformation_block is None:
            return False
        return bool(part.active) or copies(part) is not None


def enclosing_disjunct(block: Any) -> Any:
    while block is not None and block.ctype is not Disjunct:
        block = block.parent_block()
    return block


def copies(row: Any) -> list[Any] | None:
    """Return the rows into which a transformation of Pyomo.GDP has turned a row, or None."""
    disjunct = enclosing_disjunct(row.parent_block())
    if disjunct is None or disjunct.transformation_block is None:
        return None
    try:
        return list(get_transformed_constraints(row))
    except GDP_Error:
        return None


def _logic_blocks(model: Any) -> int:
    if _components.is_kernel(model):
        return 0
    found = model.model().component_objects(pyo.Block, descend_into=_components.BLOCKS)
    return sum(block.local_name.startswith(_LOGIC_BLOCKS) for block in found)


def _statement(part: Any) -> list[Any]:
    """Return the expressions and numbers that make up a restriction."""
    if isinstance(part, ComplementarityData):
        return list(part._args)
    if hasattr(part, "disjuncts"):
        return [part.xor, *(disjunct.binary_indicator_var for disjunct in part.disjuncts)]
    if hasattr(part, "level"):
        members = part.get_items() if hasattr(part, "get_items") else part.items()
        return [part.level, *(item for member in members for item in member)]
    return [part.expr]


def _same(old: list[Any], new: list[Any]) -> bool:
    """Some kinds of constraint build their expression anew each time."""
    return len(old) == len(new) and all(a is b or _spelling(a) == _spelling(b) for a, b in zip(old, new, strict=True))


def _spelling(expression: Any) -> list[Any]:
    tokens, pending = list[Any](), [expression]
    while pending:
        node = pending.pop()
        if not hasattr(node, "is_constant"):
            tokens.append(node)
        elif _components.is_operation(node) and not node.is_named_expression_type():
            function = node.getname() if isinstance(node, _CALLS) else None
            tokens.append((type(node), function, node.nargs()))
            pending += node.args
        else:
            tokens.append(pyo.value(node) if node.is_constant() else ("symbol", id(node)))
    return tokens


def _state(symbol: Any) -> Any:
    """Return a named expression's content, a parameter's value, or a variable's range and whether it is whole."""
    if symbol.is_named_expression_type():
        return [symbol.expr]
    if not symbol.is_variable_type():
        return pyo.value(symbol, exception=False)
    if symbol.fixed and symbol.value is not None:
        return symbol.value, symbol.value, float(symbol.value).is_integer()
    if symbol.is_logical_type():
        return 0, 1, True
    lower, upper = symbol.bounds
    return -math.inf if lower is None else lower, math.inf if upper is None else upper, symbol.is_integer()


def _within(symbol: Any, state: Any) -> bool:
    now = _state(symbol)
    if isinstance(state, tuple):
        return bool(now[0] >= state[0] and now[1] <= state[1] and now[2] >= state[2])
    return _same(state, now) if isinstance(state, list) else bool(now == state)
