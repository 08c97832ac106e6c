"""Turns the binary's answer into results that speak of a Pyomo model's own components."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap

from . import _pyomo
from ._conflict import Conflict

# The .sol file's codes tell Pyomo only that some limit was reached.
_CONDITIONS = {"interrupted": pyo.TerminationCondition.userInterrupt, "stalled": pyo.TerminationCondition.other}


@dataclass(frozen=True, eq=False)
class Design:
    """One of the best points that differ in their integers. ``differs`` holds those that are not as in the best."""

    objective: float
    values: Any = field(repr=False)
    """A ComponentMap from each variable to its value."""
    differs: list[Any]
    proved: bool
    """Whether it is proved, within the gap, that no better one is missing before it."""

    def load(self) -> None:
        """Give the model's variables these values."""
        for variable, value in self.values.items():
            variable.set_value(value, skip_validation=True)


def explain(results: Any, result: Mapping[str, Any], exported: _pyomo.Export) -> None:
    """Add what the binary's JSON result has, and a .sol file has no place for."""
    if (status := result.get("status")) in _CONDITIONS:
        results.solver.termination_condition = _CONDITIONS[status]
    conflict, variables = Conflict.from_json(result.get("conflict")), exported.variables
    designs = [_design(design, exported, variables) for design in result.get("solutions") or ()]
    attach(results, conflict and conflict.in_components(variables, exported.rows), designs)


def attach(results: Any, conflict: Conflict | None, designs: list[Design]) -> None:
    """They are no entries of the results, which Pyomo could not write."""
    vars(results).update(conflict=conflict, solutions=designs)


def _design(design: Mapping[str, Any], exported: _pyomo.Export, variables: Mapping[str, Any]) -> Design:
    point = design["solution"]
    values = ComponentMap((variable, point[label]) for label, variable in variables.items())
    values.update((boolean, point[label] > 0.5) for label, boolean in exported.booleans.items() if not boolean.fixed)
    own = {**exported.booleans, **variables}
    differs = [own[label] for label in design.get("differs") or () if label in own]
    return Design(design["objective"], values, differs, design["proved"])


def symbols(exported: _pyomo.Export) -> dict[str, Any]:
    """Return the user's components by the symbols that Pyomo's reader gives the file's columns and rows."""
    kinds = {"v": exported.columns, "c": exported.rows, "o": exported.objectives}
    return {f"{kind}{place}": item for kind, items in kinds.items() for place, item in enumerate(items.values())}


def set_booleans(solution: Any, exported: _pyomo.Export) -> None:
    for place, label in enumerate(exported.columns):
        value, boolean = solution.variable.get(f"v{place}", {}).get("Value"), exported.booleans.get(label)
        if value is not None and boolean is not None and not boolean.fixed:
            boolean.set_value(value > 0.5)


def keep_own(solution: Any, exported: _pyomo.Export) -> None:
    """Drop what only a reformulation has. A constraint that became several rows gets the sum of their suffixes."""
    components, first = symbols(exported), dict[int, Any]()
    for entries in (solution.variable, solution.constraint):
        for symbol in list(entries):
            component = components[symbol]
            kept = first.setdefault(id(component), entries[symbol])
            if component is None or kept is not entries[symbol]:
                dropped = entries.pop(symbol)
                kept.update({suffix: kept.get(suffix, 0) + value for suffix, value in dropped.items()})
    for symbol, entry in solution.variable.items():  # Pyomo loads no suffix of a variable without a value
        entry.setdefault("Value", components[symbol].value)
