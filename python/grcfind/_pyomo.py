"""Writes a Pyomo model for the binary, and analyses it."""

import io
import json
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentSet
from pyomo.common.errors import InfeasibleConstraintException, PyomoException
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.kernel.constraint import IConstraint
from pyomo.repn.plugins.nl_writer import NLWriter

from . import _blocks, _components, _expression, _files, _premises, _rewrite
from ._binary import GrcfindError
from ._result import Analysis, RootBound, expressible, in_components

FUNCTIONS = {**_expression.functions_of(pyo), "abs": abs}


class Infeasible(GrcfindError):
    """A constraint fails at the values of its variables, which are all fixed."""


@dataclass(frozen=True)
class Export:
    """A model as an .nl file. Its components are the user's own, or None where only a reformulation has one."""

    name: str
    text: str
    columns: dict[str, Any]
    rows: dict[str, Any]
    objectives: dict[str, Any]
    booleans: dict[str, Any]
    """The Boolean variables by the columns that stand for them."""
    libraries: list[str]
    """The libraries of the external functions."""
    crossed: str | None
    """A message on the first variable or constraint whose lower bound is above its upper."""

    @property
    def variables(self) -> dict[str, Any]:
        return {label: variable for label, variable in self.columns.items() if variable is not None}

    @property
    def objective(self) -> Any:
        return next(iter(self.objectives.values()), None)

    def write(self, path: Path) -> None:
        path.write_bytes(self.text.encode())
        _files.write_names(path, list(self.columns), [*self.rows, *self.objectives])


@contextmanager
def _set_aside(blocks: list[Any]) -> Iterator[None]:
    for block in blocks:
        block.deactivate()
    try:
        yield
    finally:
        for block in blocks:
            block.activate()


def export(model: Any, with_added_rows: bool = False) -> Export:
    name, stream = model.name or "unknown", io.StringIO()
    if not _components.is_kernel(model) and not model.is_constructed():
        raise GrcfindError(f"{name} is abstract: pass what its create_instance returns")
    try:
        with _set_aside([] if with_added_rows else _blocks.added(model)):
            source, own = _rewrite.rewritten(model)
            # Presolve and scaling would give rows in variables other than the model's own.
            written = NLWriter().write(source, stream, linear_presolve=False, scale_model=False)
    except InfeasibleConstraintException as error:
        raise Infeasible(f"{name}: {error}") from error
    except (ValueError, ArithmeticError, NotImplementedError, PyomoException) as error:
        raise GrcfindError(f"cannot write {name}: {error}") from error
    columns = _labelled(written.variables, own)
    rows = list(_labelled(written.constraints + written.objectives, own).items())
    constraints, objectives = dict(rows[: len(written.constraints)]), dict(rows[len(written.constraints) :])
    binaries = {id(b.get_associated_binary()): own[b] for b in own or () if b.ctype is pyo.BooleanVar}
    identities = zip(columns, map(id, written.variables), strict=True)
    booleans = {label: binaries[identity] for label, identity in identities if identity in binaries}
    crossed = next(_crossed("variable", written.variables), None) or next(_crossed("row", written.constraints), None)
    libraries = written.external_function_libraries
    return Export(name, stream.getvalue(), columns, constraints, objectives, booleans, libraries, crossed)


def _labelled(written: list[Any], own: Any) -> dict[str, Any]:
    originals = written if own is None else [own.get(item) for item in written]
    names = ((item if original is None else original).name for item, original in zip(written, originals, strict=True))
    return dict(zip(_files.distinct(name or "_" for name in names), originals, strict=True))


def _crossed(kind: str, components: Iterable[Any]) -> Iterator[str]:
    for component in components:
        lower, upper = component.lb, component.ub
        if lower is not None and upper is not None and lower > upper:
            bounds = f"the lower bound {lower} is above the upper bound {upper}"
            yield f'{kind} "{component.name}" has crossed bounds: {bounds}'


def unused_and_crossed(model: Any, exported: Export) -> list[str]:
    """Return a warning for each variable with crossed bounds that Pyomo leaves out of the problem."""
    if _components.is_kernel(model):
        return []
    used = ComponentSet(exported.variables.values())
    variables = model.component_data_objects(pyo.Var, active=True, descend_into=_components.BLOCKS)
    return [f"{text}; nothing uses it" for text in _crossed("variable", (v for v in variables if v not in used))]


def analyze(model: Any, exported: Export, options: _files.Options) -> Analysis:
    if exported.crossed:
        raise GrcfindError(f"{exported.name}: {exported.crossed}")
    if not exported.columns:
        return _all_fixed(exported, options)
    if _components.parent(model) is None and exported.name == "unknown":  # Pyomo's word for no name
        options = {"title": "Pyomo model", **options}
    with tempfile.TemporaryDirectory(prefix="grcfind-") as folder:
        path = Path(folder, "model.nl")
        exported.write(path)
        mutable = path.with_suffix(".mutable")
        mutable.write_text(json.dumps(_mutable_parts(exported)), encoding="utf-8")
        analysis = _files.analyze_export(path, exported.name, {"mutable": mutable, **options})
    variables = exported.variables
    analysis = in_components(expressible(analysis, variables, FUNCTIONS), variables, exported.rows)
    return replace(analysis, warnings=analysis.warnings + unused_and_crossed(model, exported))


def _mutable_parts(exported: Export) -> dict[str, list[str]]:
    """Name the rows and bounds that hold a mutable parameter or a fixed variable, or that a reformulation has made."""

    def holds_data(expression: Any) -> bool:
        symbols = (symbol for symbol in _components.symbols(expression) if not symbol.is_named_expression_type())
        return any(symbol.fixed if symbol.is_variable_type() else not _is_unit(symbol) for symbol in symbols)

    def is_plain(row: Any) -> bool:
        if isinstance(row, IConstraint):
            return True
        return isinstance(row, ConstraintData) and _premises.enclosing_disjunct(row.parent_block()) is None

    parts = {"rows": [label for label, row in exported.rows.items() if not is_plain(row) or holds_data(row.expr)]}
    for side in ("lower", "upper"):
        parts[side] = [label for label, v in exported.columns.items() if v is None or holds_data(getattr(v, side))]
    return parts


def _is_unit(symbol: Any) -> bool:
    return hasattr(symbol, "_get_pint_unit")


def _all_fixed(exported: Export, options: _files.Options) -> Analysis:
    """Pyomo's writer has checked the constraints, and an .nl file cannot be without variables."""
    warning = f"{exported.name} has no variable that is both used and not fixed"
    if options.get("output") or options.get("html"):
        raise GrcfindError(f"{warning}, so there is nothing to write")
    objective = exported.objective
    best = 0.0 if objective is None else float(pyo.value(objective))
    sense = "min" if objective is None or objective.is_minimizing() else "max"
    return Analysis(exported.name, sense, "ok", RootBound(best, best), best, None, [], [], 0, [], [], [warning], 0.0)
