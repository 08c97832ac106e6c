"""The result of an analysis."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from html import escape
from typing import Any, TypeVar

from . import _expression
from ._binary import GrcfindError

_SHOWN_ROWS = 3
_Record = TypeVar("_Record", "RootBound", "NewVariable", "Row", "FamilyGain", "Analysis")


@dataclass(frozen=True)
class RootBound:
    """The root relaxation's bound without and with the kept rows. None means no finite bound."""

    before: float | None
    after: float | None


@dataclass(frozen=True)
class NewVariable:
    """A variable that some row needs. It takes the value ``otherwise`` where its definition divides by zero."""

    name: str
    definition: str
    lower: float | None
    upper: float | None
    kept: bool
    otherwise: float | None = None


@dataclass(frozen=True)
class Row:
    """A proved redundant row. ``premises`` names the model's rows that it follows from."""

    name: str
    family: str
    rule: str
    meaning: str
    expr: str
    premises: list[str]
    kept: bool
    reason: str
    derivation: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class FamilyGain:
    """One family's part of the gain in the bound, from 0 to 1."""

    family: str
    kept: int
    share: float


@dataclass(frozen=True, repr=False)
class Analysis:
    """What ``grcfind analyze --json`` reports."""

    model: str
    sense: str
    status: str
    root_bound: RootBound
    best: float | None
    gap_closed: float | None
    variables: list[NewVariable]
    constraints: list[Row]
    omitted: int
    families: list[FamilyGain]
    unproved: list[str]
    warnings: list[str]
    seconds: float
    start: dict[str, float] = field(default_factory=dict)
    gain_unknown: bool = False

    @property
    def kept(self) -> list[Row]:
        """The rows of the stronger model."""
        return [row for row in self.constraints if row.kept]

    def _summary(self) -> str:
        before, after = ("none" if x is None else f"{x:.8g}" for x in (self.root_bound.before, self.root_bound.after))
        closed = "" if self.gap_closed is None else f", {self.gap_closed:.1%} of the gap closed"
        return f"{self.status}, root bound {before} -> {after}{closed}, rows kept: {len(self.kept)}"

    def __repr__(self) -> str:
        return f"<Analysis of {self.model!r}: {self._summary()}>"

    def _repr_html_(self) -> str:
        """Show a notebook each rule's meaning once, above a few of its rows."""
        rules: dict[tuple[str, str], list[Row]] = {}
        for row in self.kept:
            rules.setdefault((row.rule or row.family, row.meaning), []).append(row)
        parts = [f"<p><b>{escape(self.model)}</b>: {escape(self._summary())}</p>"]
        parts += [f"<p>Warning: {escape(warning)}</p>" for warning in self.warnings]
        for (rule, meaning), rows in rules.items():
            lines = [f"<li><code>{escape(_expression.readable(row.expr))}</code></li>" for row in rows[:_SHOWN_ROWS]]
            if len(rows) > _SHOWN_ROWS:
                lines.append(f"<li>and {len(rows) - _SHOWN_ROWS} more</li>")
            parts.append(f"<p><b>{escape(rule)}</b>: {escape(meaning)}</p><ul>{''.join(lines)}</ul>")
        return f"<div>{''.join(parts)}</div>"


def expressible(analysis: Analysis, variables: Container[str], functions: Container[str]) -> Analysis:
    """Drop the rows that the user's model cannot hold, for want of a variable or a function."""
    added = {variable.name for variable in analysis.variables}
    rows, used = [], set()
    for row in analysis.constraints:
        names, calls = _expression.mentions(row.expr) if row.kept else (set(), set())
        lacking = [n for n in names - added if n not in variables] + [c for c in calls if c not in functions]
        if lacking:
            row = replace(row, kept=False, reason=f"the model has no {min(lacking)}")
        else:
            used |= names
        rows.append(row)
    start = {name: value for name, value in analysis.start.items() if name in variables}
    lost = len(analysis.kept) - sum(row.kept for row in rows)
    if not lost:
        return replace(analysis, start=start)
    warning = f"{lost} of the rows cannot be written in the model's own terms; the root bound given is that with them"
    new = [replace(variable, kept=variable.name in used) for variable in analysis.variables]
    return replace(analysis, constraints=rows, variables=new, start=start, warnings=[*analysis.warnings, warning])


def in_own_variables(analysis: Analysis) -> set[str]:
    """Return the names of the kept rows without a new variable, which SCIP need neither check nor enforce."""
    added = {variable.name for variable in analysis.variables}
    return {row.name for row in analysis.kept if added.isdisjoint(_expression.mentions(row.expr)[0])}


def extend(point: Mapping[str, float], added: Iterable[NewVariable]) -> dict[str, float]:
    """Extend a start point to the new variables, as far as it gives them values."""
    extended = dict(point)
    for variable in added:
        try:
            extended[variable.name] = _expression.value(variable.definition, extended)
        except ZeroDivisionError:
            if variable.otherwise is not None:
                extended[variable.name] = variable.otherwise
        except (ArithmeticError, ValueError, GrcfindError):
            continue
    return extended


def _build(kind: type[_Record], data: dict[str, Any], **converted: Any) -> _Record:
    """Make a record, and pass over the fields that a later binary may add."""
    data = {**data, **converted}
    return kind(**{f.name: data[f.name] for f in fields(kind) if f.name in data})


def from_json(data: dict[str, Any]) -> Analysis:
    return _build(
        Analysis,
        data,
        root_bound=_build(RootBound, data["root_bound"]),
        variables=[_build(NewVariable, variable) for variable in data["variables"]],
        constraints=[_build(Row, row, premises=row["from"]) for row in data["constraints"]],
        families=[_build(FamilyGain, family) for family in data["families"]],
    )
