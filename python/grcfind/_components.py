"""Walks over Pyomo's models, whether of pyomo.environ or of pyomo.kernel, and over their expressions."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.core.kernel.base import ICategorizedObject
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.constraint import IConstraint
from pyomo.core.kernel.sos import ISOS
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity

BLOCKS = (pyo.Block, Disjunct)

_RESTRICTIONS = (pyo.Constraint, pyo.SOSConstraint, pyo.LogicalConstraint, Disjunction, Complementarity)


class Added:
    """Marks a block that grcfind has added. The walks here do not enter one, or ask whether it is active."""

    def trust(self) -> None:
        """Stop checking for changes, in a copy that only grcfind will change."""


def is_kernel(model: Any) -> bool:
    return isinstance(model, IBlock)


def parent(block: Any) -> Any:
    return block.parent if isinstance(block, ICategorizedObject) else block.parent_block()


def root(block: Any) -> Any:
    while parent(block) is not None:
        block = parent(block)
    return block


def blocks(model: Any) -> Iterator[Any]:
    """Yield a block, the user's active blocks in it at any depth, and those that grcfind has added to any of them."""
    pending = [model]
    while pending:
        block = pending.pop()
        yield block
        if not isinstance(block, Added):
            pending += [child for child in _children(block) if isinstance(child, Added) or child.active]


def _children(block: Any) -> Any:
    if is_kernel(block):
        return _kernel_children(block)
    return block.component_data_objects(BLOCKS, descend_into=False)


def _kernel_children(container: Any) -> Iterator[Any]:
    for child in container.children():
        if is_kernel(child):
            yield child
        elif child.ctype is IBlock and child.active:  # a list or dict of blocks
            yield from _kernel_children(child)


def restrictions(model: Any) -> Iterator[Any]:
    """Yield all that restricts the user's variables, apart from their bounds and domains."""
    kinds = (IConstraint, ISOS) if is_kernel(model) else _RESTRICTIONS
    for block in blocks(model):
        if not isinstance(block, Added):
            for kind in kinds:
                yield from (part for part in _own(block, kind) if part.active)


def constraints(block: Any) -> list[Any]:
    """Return a block's own constraints, whatever a transformation has renamed them to."""
    if is_kernel(block):
        return list(block.components(ctype=IConstraint, active=None))
    return list(block.component_data_objects(pyo.Constraint, descend_into=False))


def _own(block: Any, kind: Any) -> Any:
    if is_kernel(block):
        return block.components(ctype=kind, active=True, descend_into=False)
    return block.component_data_objects(kind, descend_into=False)


def is_operation(node: Any) -> bool:
    return hasattr(node, "is_expression_type") and bool(node.is_expression_type())


def nodes(expression: Any) -> Iterator[Any]:
    """Yield the operations of an expression, each after those in its arguments."""
    stack, seen = [(expression, False)], set()
    while stack:
        node, finished = stack.pop()
        if finished:
            yield node
        elif id(node) not in seen and is_operation(node):
            seen.add(id(node))
            stack += [(node, True), *((argument, False) for argument in node.args)]


def symbols(expression: Any) -> Iterator[Any]:
    """Yield what can change in an expression: its variables, mutable parameters and named expressions."""
    candidates = [expression, *(argument for node in nodes(expression) for argument in node.args)]
    for node in candidates:
        if hasattr(node, "is_constant") and (node.is_named_expression_type() or not node.is_expression_type()):
            if node.is_named_expression_type() or not node.is_constant():
                yield node
