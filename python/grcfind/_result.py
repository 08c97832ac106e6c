"""The result of an analysis."""

from dataclasses import dataclass, field, fields
from html import escape
from typing import Any, TypeVar

_SHOWN_ROWS = 25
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
        def line(tag: str, *cells: str) -> str:
            return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(c)}</{tag}>' for c in cells) + "</tr>"

        kept = self.kept
        rows = [line("td", row.name, row.expr, row.family, row.meaning) for row in kept[:_SHOWN_ROWS]]
        if len(kept) > _SHOWN_ROWS:
            rows.append(line("td", "", f"and {len(kept) - _SHOWN_ROWS} more", "", ""))
        table = f"<table>{line('th', 'name', 'row', 'family', 'meaning')}{''.join(rows)}</table>" if rows else ""
        notes = "".join(f"<p>Warning: {escape(warning)}</p>" for warning in self.warnings)
        return f"<div><p><b>{escape(self.model)}</b>: {escape(self._summary())}</p>{notes}{table}</div>"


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
