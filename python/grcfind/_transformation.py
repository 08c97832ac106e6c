"""TransformationFactory("grcfind")."""

import logging
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.transformation import Transformation

from . import _expression
from ._analyze import Option, analyze_pyomo
from ._binary import GrcfindError
from ._result import Analysis, NewVariable

_log = logging.getLogger("grcfind")


@pyo.TransformationFactory.register("grcfind", doc="Add proved redundant rows that tighten the relaxation.")
class Strengthen(Transformation):
    """Adds the block ``model.grcfind``, which holds ``rows``, ``variables`` and ``analysis``.

    The rows hold for the present parameters, bounds, fixed variables and active constraints. After changing any of
    them, apply the transformation again: it replaces the block. ``name`` gives the block another name, and the other
    options are those of :func:`grcfind.analyze`.

    A solver's local search often fails on redundant equalities, so the variables take grcfind's feasible point as their
    values, if it is better than theirs. ``start=False`` leaves the values alone, and adds the equalities as ranges.
    """

    def _apply_to(self, model: Any, name: str = "grcfind", start: bool = True, **options: Option) -> Analysis:
        old = getattr(model, name, None)
        if old is not None and not isinstance(getattr(old, "analysis", None), Analysis):
            raise GrcfindError(f"the model has a {name!r} of its own: choose another with name=...")
        if old is not None:  # its rows may be stale, so they must not outlive even a failure
            model.del_component(old)
        analysis, variables = analyze_pyomo(model, options if start else {"equalities": "ranges", **options})
        if start:
            for label, value in analysis.start.items():
                variables[label].set_value(value, skip_validation=True)
        for warning in analysis.warnings:
            _log.warning("%s", warning)
        model.add_component(name, _block(analysis, variables))
        return analysis


def _block(analysis: Analysis, variables: dict[str, Any]) -> Any:
    block = pyo.Block(concrete=True)
    block.analysis = analysis
    added = {v.name: v for v in analysis.variables if v.kept}
    block.variables = pyo.Var(list(added), bounds={name: (v.lower, v.upper) for name, v in added.items()})
    for name, variable in added.items():
        variables[name] = block.variables[name]
        variables[name].set_value(_start(variable, variables), skip_validation=True)
    rows = {row.name: _expression.row(row.expr, variables) for row in analysis.kept}
    block.rows = pyo.Constraint(list(rows), rule=lambda _, name: rows[name])
    return block


def _start(variable: NewVariable, variables: dict[str, Any]) -> float | None:
    """Extend the user's start point, where there is one, to a new variable."""
    try:
        value = pyo.value(_expression.expression(variable.definition, variables), exception=False)
    except ZeroDivisionError:
        return variable.otherwise
    except (ArithmeticError, ValueError, GrcfindError):
        return None
    return float(value) if isinstance(value, (int, float)) else None
