"""TransformationFactory("grcfind"), and the making of the blocks that it adds."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from typing import Any

import pyomo.environ as pyo
import pyomo.kernel as pmo
from pyomo.core.base.transformation import Transformation

from . import _blocks, _components, _expression, _files, _pyomo
from ._binary import GrcfindError
from ._files import Option, Options, log
from ._premises import Premises
from ._result import Analysis, extend, in_own_variables


@pyo.TransformationFactory.register("grcfind", doc="Add proved redundant rows that tighten the relaxation.")
class Strengthen(Transformation):
    """Adds the block ``model.grcfind``, which holds ``rows``, ``variables`` and ``analysis``.

    The rows hold for the present parameters, bounds, fixed variables and active constraints. The block switches itself
    off once a change may have made them false, and this transformation and grcfind's solver then replace it.
    ``name`` gives the block another name, and the other options are those of :func:`grcfind.analyze`.

    A solver's local search often fails on redundant equalities, so the variables take grcfind's feasible point as their
    values, if it is better than theirs. ``start=False`` leaves the values alone, and adds the equalities as ranges.
    """

    def _apply_to(self, model: Any, name: str = "grcfind", start: bool = True, **options: Option) -> Analysis:
        old = getattr(model, name, None)
        if old is not None and not isinstance(old, _blocks.Rows):
            raise GrcfindError(f"the model has a {name!r} of its own: choose another with name=...")
        if old is not None:
            _blocks.remove(old)
        refresh(_components.root(model), {})
        return _add(model, name, start, options)


@contextmanager
def strengthened(model: Any, start: bool, options: Options) -> Iterator[Analysis]:
    refresh(_components.root(model), {})
    names = chain(["grcfind"], (f"grcfind_{number}" for number in count(2)))
    name = next(name for name in names if not hasattr(model, name))
    try:
        yield _add(model, name, start, options)
    finally:
        if (block := getattr(model, name, None)) is not None:
            _blocks.remove(block)


def refresh(model: Any, overrides: Options) -> None:
    """Replace each block, at any depth, whose rows a change of the model may have made false."""
    for block in [block for block in _blocks.added(model) if block.is_stale()]:
        log.warning("grcfind replaces the rows of %s", block.name)
        parent, name, origin = _components.parent(block), block.local_name, block.origin
        _blocks.remove(block)
        with suppress(GrcfindError):  # the caller meets the same fault, and reports it
            _add(parent, name, origin.start, {**origin.options, **overrides})


def _add(model: Any, name: str, start: bool, options: Options) -> Analysis:
    exported = _pyomo.export(model)
    analysis = _pyomo.analyze(model, exported, options if start else {"equalities": "ranges", **options})
    _files.warn(analysis)
    variables = exported.variables
    if start:
        for label, value in analysis.start.items():
            variables[label].set_value(value, skip_validation=True)
    kernel = _components.is_kernel(model)
    block = (_kernel_block if kernel else _block)(analysis, variables)
    if options.get("solver") == "scip" and not kernel:
        for flag in ("check", "enforce"):
            block.add_component(flag, pyo.Suffix(direction=pyo.Suffix.EXPORT, datatype=pyo.Suffix.INT))
            block.component(flag).update((block.rows[row], 0) for row in sorted(in_own_variables(analysis)))
    once = {"output": None, "html": None, "tee": None}
    block.analysis = analysis
    block.origin = _blocks.Origin(Premises(model, variables.values()), start, {**options, **once})
    _blocks.attach(model, name, block)
    return analysis


def _block(analysis: Analysis, variables: dict[str, Any]) -> Any:
    """Build the block from plain values alone, so that the model can be pickled."""
    block = _blocks.Block(concrete=True)
    bounds = {v.name: (v.lower, v.upper) for v in analysis.variables if v.kept}
    block.variables = pyo.Var(pyo.Set(initialize=list(bounds), dimen=1), bounds=bounds)
    _start(block, analysis, variables)
    terms = {label: _magnitude(variable) for label, variable in variables.items()} | dict(block.variables.items())
    block.rows = pyo.Constraint([row.name for row in analysis.kept])
    for row in analysis.kept:
        lower, body, upper = _expression.row(row.expr, terms, _pyomo.FUNCTIONS)
        block.rows[row.name] = (body, lower) if lower == upper else (lower, body, upper)
    return block


def _kernel_block(analysis: Analysis, variables: dict[str, Any]) -> Any:
    block = _blocks.KernelBlock()
    added = {v.name: pmo.variable(lb=v.lower, ub=v.upper) for v in analysis.variables if v.kept}
    block.variables, block.rows = pmo.variable_dict(added), pmo.constraint_dict()
    _start(block, analysis, variables)
    terms = variables | added
    for row in analysis.kept:
        lower, body, upper = _expression.row(row.expr, terms, _pyomo.FUNCTIONS)
        sides = {"rhs": lower} if lower == upper else {"lb": lower, "ub": upper}
        block.rows[row.name] = pmo.constraint(body=body, **sides)
    return block


def _start(block: Any, analysis: Analysis, variables: dict[str, Any]) -> None:
    """Give the new variables the values that go with those of the model's own."""
    known = {label: variable.value for label, variable in variables.items() if variable.value is not None}
    point = extend(known, (v for v in analysis.variables if v.kept))
    for name, variable in block.variables.items():
        variable.set_value(point.get(name), skip_validation=True)


def _magnitude(variable: Any) -> Any:
    """A row's coefficients have no units, so it passes Pyomo's check only if its variables have none either."""
    units = variable.get_units()
    return variable if units is None else variable / units
