"""Writes a Pyomo model for the binary, and analyses it."""

import hashlib
import io
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentSet
from pyomo.repn.plugins.nl_writer import NLWriter

from . import _disjunctive, _expression, _files
from ._binary import GrcfindError
from ._result import Analysis, RootBound, expressible

FUNCTIONS = {**_expression.functions_of(pyo), "abs": abs}

_START_VALUES = re.compile(r"^[xd]\d+.*\n(?:\d.*\n)*", re.MULTILINE)


@dataclass(frozen=True)
class Export:
    """A model as an .nl file, without any rows that grcfind has added."""

    name: str
    text: str
    columns: list[str]
    rows: list[str]
    variables: dict[str, Any]
    """The model's own variables by their names in columns. A reformulation has others too."""
    objective: Any
    crossed: str | None
    """A message on the first variable or constraint whose lower bound is above its upper."""

    @property
    def digest(self) -> str:
        """A hash of everything that a row may rest on. That leaves out the model's name and the start point."""
        return hashlib.sha256(_START_VALUES.sub("", self.text.partition("\n")[2]).encode()).hexdigest()


@dataclass(frozen=True)
class Origin:
    """The model that a block's rows were proved for, and how to find them again."""

    digest: str
    variables: list[Any]
    start: bool
    options: _files.Options


def is_added(block: Any) -> bool:
    return isinstance(getattr(block, "origin", None), Origin)


def added_blocks(model: Any) -> list[Any]:
    """Return the active blocks that grcfind has added, at any depth and under any name."""
    blocks = model.component_data_objects(pyo.Block, active=True, descend_into=_disjunctive.BLOCKS)
    return [block for block in blocks if is_added(block)]


@contextmanager
def _set_aside(blocks: list[Any]) -> Iterator[None]:
    for block in blocks:
        block.deactivate()
    try:
        yield
    finally:
        for block in blocks:
            block.activate()


def export(model: Any) -> Export:
    stream, own = io.StringIO(), None
    with _set_aside(added_blocks(model)):
        source = model
        if _disjunctive.is_disjunctive(model):
            source, own = _disjunctive.reformulate(model)
        # Presolve and scaling would give rows in variables other than the model's own.
        written = NLWriter().write(source, stream, linear_presolve=False, scale_model=False)
    columns = _files.distinct(variable.name for variable in written.variables)
    variables = dict(zip(columns, written.variables, strict=True))
    if own is not None:
        variables = {label: own[variable] for label, variable in variables.items() if variable in own}
    rows = _files.distinct(row.name for row in written.constraints + written.objectives)
    crossed = next(_crossed("variable", written.variables), None) or next(_crossed("row", written.constraints), None)
    objective = next(iter(written.objectives), None)
    return Export(model.name, stream.getvalue(), columns, rows, variables, objective, crossed)


def _crossed(kind: str, components: Iterable[Any]) -> Iterator[str]:
    for component in components:
        lower, upper = component.lb, component.ub
        if lower is not None and upper is not None and lower > upper:
            bounds = f"the lower bound {lower} is above the upper bound {upper}"
            yield f'{kind} "{component.name}" has crossed bounds: {bounds}'


def unused_and_crossed(model: Any, exported: Export) -> list[str]:
    """Return a warning for each variable with crossed bounds that Pyomo leaves out of the problem."""
    used = ComponentSet(exported.variables.values())
    variables = model.component_data_objects(pyo.Var, active=True, descend_into=_disjunctive.BLOCKS)
    return [f"{text}; nothing uses it" for text in _crossed("variable", (v for v in variables if v not in used))]


def analyze(model: Any, exported: Export, options: _files.Options) -> Analysis:
    if exported.crossed:
        raise GrcfindError(f"{exported.name}: {exported.crossed}")
    if not exported.columns:
        return _all_fixed(exported, options)
    if model.parent_block() is None and model.name == "unknown":  # Pyomo's word for no name
        options = {"title": "Pyomo model", **options}
    with tempfile.TemporaryDirectory(prefix="grcfind-") as folder:
        path = Path(folder, "model.nl")
        path.write_bytes(exported.text.encode())
        _files.write_names(path, exported.columns, exported.rows)
        analysis = expressible(_files.analyze_export(path, exported.name, options), exported.variables, FUNCTIONS)
    return replace(analysis, warnings=analysis.warnings + unused_and_crossed(model, exported))


def _all_fixed(exported: Export, options: _files.Options) -> Analysis:
    """Pyomo's writer has checked the constraints, and an .nl file cannot be without variables."""
    warning = f"{exported.name} has no variable that is both used and not fixed"
    if options.get("output") or options.get("html"):
        raise GrcfindError(f"{warning}, so there is nothing to write")
    objective = exported.objective
    best = 0.0 if objective is None else float(pyo.value(objective))
    sense = "min" if objective is None or objective.is_minimizing() else "max"
    return Analysis(exported.name, sense, "ok", RootBound(best, best), best, None, [], [], 0, [], [], [warning], 0.0)
