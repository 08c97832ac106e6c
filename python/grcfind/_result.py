"""The result of an analysis."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from html import escape
from typing import Any, TypeVar

from . import _expression
from ._binary import GrcfindError
from ._conflict import Conflict

_SHOWN_FAMILIES = 4
_BASES = {"rows": "needs no bounds", "signs": "needs only the signs", "bounds": "rests on the bounds"}
_Record = TypeVar("_Record", "RootBound", "NewVariable", "Row", "Member", "RowFamily", "FamilyGain", "Analysis")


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
    """A proved redundant row. ``premises`` names the model's rows that it follows from.

    For a kept row, ``rests_on`` is "rows" if it needs no bounds, "signs" or "bounds". ``for_any_data`` says whether
    it holds whatever a Pyomo model's mutable parameters and fixed values are. Each is None where that is not known.
    """

    name: str
    family: str
    rule: str
    meaning: str
    expr: str
    premises: list[str]
    kept: bool
    reason: str
    derivation: list[str] = field(default_factory=list)
    rests_on: str | None = None
    for_any_data: bool | None = None


@dataclass(frozen=True)
class Member:
    """The name of a row, with the values that its family's indices and data have in it."""

    row: str
    at: list[str]
    data: list[float]


@dataclass(frozen=True)
class RowFamily:
    """Kept rows that differ only in their indices and numbers, as one row. See :class:`Row` for the last two fields."""

    name: str
    family: str
    rule: str
    expr: str
    indices: list[str]
    data: list[str]
    members: list[Member]
    rests_on: str | None = None
    for_any_data: bool | None = None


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
    row_families: list[RowFamily] = field(default_factory=list)
    conflict: Conflict | None = None
    snippet: str | None = None
    """The rows as source text, if ``snippet=`` has named a language."""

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
        """Show a notebook each rule's meaning once, above a few of its families."""
        meanings, rules = {row.name: row.meaning for row in self.kept}, dict[str, list[RowFamily]]()
        for family in self.row_families:
            rules.setdefault(family.rule or family.family, []).append(family)
        parts = [f"<p><b>{escape(self.model)}</b>: {escape(self._summary())}</p>"]
        parts += [f"<p>Warning: {escape(warning)}</p>" for warning in self.warnings]
        parts += [f"<p>{escape(str(self.conflict))}</p>"] if self.conflict else []
        for rule, families in rules.items():
            meaning = meanings[families[0].name]
            lines = [_family_html(family) for family in families[:_SHOWN_FAMILIES]]
            if rest := sum(len(family.members) for family in families[_SHOWN_FAMILIES:]):
                lines.append(f"<li>and {rest} more</li>")
            parts.append(f"<p><b>{escape(rule)}</b>: {escape(meaning)}</p><ul>{''.join(lines)}</ul>")
        return f"<div>{''.join(parts)}</div>"


def _family_html(family: RowFamily) -> str:
    notes = [f"{len(family.members)} rows over {', '.join(family.indices)}"] if family.indices else []
    notes += [_BASES[family.rests_on]] if family.rests_on else []
    notes += ["holds whatever the mutable parameters are"] if family.for_any_data else []
    return f"<li><code>{escape(_expression.readable(family.expr))}</code> <i>{escape('; '.join(notes))}</i></li>"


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
    held = {row.name for row in rows if row.kept}
    families = [replace(f, members=[m for m in f.members if m.row in held]) for f in analysis.row_families]
    families = [replace(family, name=family.members[0].row) for family in families if family.members]
    warnings = [*analysis.warnings, warning]
    return replace(analysis, constraints=rows, row_families=families, variables=new, start=start, warnings=warnings)


def in_components(analysis: Analysis, variables: Mapping[str, Any], rows: Mapping[str, Any]) -> Analysis:
    """Give the conflict, if there is one, in the model's own components."""
    return replace(analysis, conflict=analysis.conflict and analysis.conflict.in_components(variables, rows))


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
        row_families=[
            _build(RowFamily, family, members=[_build(Member, member) for member in family["members"]])
            for family in data.get("row_families", ())
        ],
        conflict=Conflict.from_json(data.get("conflict")),
    )
