"""TransformationFactory("grcfind"), and the care of the blocks that it adds."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.common.modeling import unique_component_name
from pyomo.core.base.transformation import Transformation

from . import _disjunctive, _expression, _files, _pyomo
from ._binary import GrcfindError
from ._files import Option, Options, log
from ._result import Analysis, extend, in_own_variables

_UNWRITABLE = (InfeasibleConstraintException, GrcfindError, ValueError)


@pyo.TransformationFactory.register("grcfind", doc="Add proved redundant rows that tighten the relaxation.")
class Strengthen(Transformation):
    """Adds the block ``model.grcfind``, which holds ``rows``, ``variables`` and ``analysis``.

    The rows hold for the present parameters, bounds, fixed variables and active constraints. This transformation and
    grcfind's solver replace rows that have gone stale, but no other solver can: prefer :func:`grcfind.strengthened`.
    ``name`` gives the block another name, and the other options are those of :func:`grcfind.analyze`.

    A solver's local search often fails on redundant equalities, so the variables take grcfind's feasible point as their
    values, if it is better than theirs. ``start=False`` leaves the values alone, and adds the equalities as ranges.
    """

    def _apply_to(self, model: Any, name: str = "grcfind", start: bool = True, **options: Option) -> Analysis:
        old = getattr(model, name, None)
        if old is not None and not _pyomo.is_added(old):
            raise GrcfindError(f"the model has a {name!r} of its own: choose another with name=...")
        if old is not None:  # its rows may be stale, so they must not outlive even a failure
            model.del_component(old)
        refresh(model.model(), {})
        return _add(model, name, start, options)


@contextmanager
def strengthened(model: Any, start: bool, options: Options) -> Iterator[Analysis]:
    refresh(model.model(), {})
    name = unique_component_name(model, "grcfind")
    was_disjunctive = _disjunctive.is_disjunctive(model)
    try:
        yield _add(model, name, start, options)
        block = model.component(name)
        # Reformulating the disjunctions changes how the model is written, and no more.
        if block is not None and was_disjunctive == _disjunctive.is_disjunctive(model) and _is_stale(block):
            log.warning("%s was changed inside the with block; a solve after that change may be wrong", model.name)
    finally:
        model.del_component(name)


def refresh(model: Any, overrides: Options) -> None:
    """Replace each block, at any depth, whose rows were proved for a model that has changed since."""
    stale = [(b.parent_block(), b.local_name, b.origin) for b in _pyomo.added_blocks(model) if _is_stale(b)]
    for parent, name, _ in stale:  # all go first, so that none outlives a failure
        log.warning("the model has changed, so grcfind replaces the rows of %s", parent.component(name).name)
        parent.del_component(name)
    for parent, name, origin in stale:
        with suppress(*_UNWRITABLE):  # the caller meets the same fault, and reports it
            _add(parent, name, origin.start, {**origin.options, **overrides})


def _is_stale(block: Any) -> bool:
    try:
        now = _pyomo.export(block.parent_block())
    except _UNWRITABLE:  # it could be written when the rows were added
        return True
    same_variables = [id(v) for v in now.variables.values()] == [id(v) for v in block.origin.variables]
    return not same_variables or now.digest != block.origin.digest


def _add(model: Any, name: str, start: bool, options: Options) -> Analysis:
    exported = _pyomo.export(model)
    analysis = _pyomo.analyze(model, exported, options if start else {"equalities": "ranges", **options})
    _files.warn(analysis)
    if start:
        for label, value in analysis.start.items():
            exported.variables[label].set_value(value, skip_validation=True)
    block = _block(analysis, exported.variables)
    if options.get("solver") == "scip":
        for flag in ("check", "enforce"):
            block.add_component(flag, pyo.Suffix(direction=pyo.Suffix.EXPORT, datatype=pyo.Suffix.INT))
            block.component(flag).update((block.rows[row], 0) for row in sorted(in_own_variables(analysis)))
    once = {"output": None, "html": None, "tee": None}
    block.origin = _pyomo.Origin(exported.digest, list(exported.variables.values()), start, {**options, **once})
    model.add_component(name, block)
    return analysis


def _block(analysis: Analysis, variables: dict[str, Any]) -> Any:
    """Build the block from plain values alone, so that the model can be pickled."""
    block = pyo.Block(concrete=True)
    block.analysis = analysis
    added = {v.name: v for v in analysis.variables if v.kept}
    point = extend({label: v.value for label, v in variables.items() if v.value is not None}, added.values())
    block.variables = pyo.Var(list(added), bounds={name: (v.lower, v.upper) for name, v in added.items()})
    for name, variable in block.variables.items():
        variable.set_value(point.get(name), skip_validation=True)
    terms = {label: _magnitude(variable) for label, variable in variables.items()} | dict(block.variables.items())
    block.rows = pyo.Constraint([row.name for row in analysis.kept])
    for row in analysis.kept:
        lower, body, upper = _expression.row(row.expr, terms, _pyomo.FUNCTIONS)
        block.rows[row.name] = (body, lower) if lower == upper else (lower, body, upper)
    return block


def _magnitude(variable: Any) -> Any:
    """A row's coefficients have no units, so it passes Pyomo's check only if its variables have none either."""
    units = variable.get_units()
    return variable if units is None else variable / units
