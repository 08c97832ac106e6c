"""Why a model is infeasible."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

_SHOWN_PARTS = 12


@dataclass(frozen=True, eq=False)
class Bound:
    """A variable's bound. ``side`` is "lower" or "upper"."""

    variable: Any
    side: str
    value: float


@dataclass(frozen=True, eq=False)
class Repair:
    """The conflict dissolves if this one side of a row, or bound of a variable, moves from ``value`` to ``needed``."""

    side: str
    value: float
    needed: float
    row: Any = None
    variable: Any = None
    suffices: bool = False
    """Whether the whole model then has a point. Otherwise another conflict may remain."""


@dataclass(frozen=True, eq=False)
class Conflict:
    """Rows and bounds that cannot hold together: a model's own components, or for a file their names.

    ``irreducible`` says that each of them is needed.
    """

    rows: list[Any]
    bounds: list[Bound]
    irreducible: bool
    repairs: list[Repair]
    description: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self.description

    @staticmethod
    def from_json(data: Mapping[str, Any] | None) -> "Conflict | None":
        if data is None:
            return None
        rows = [name for kind in ("rows", "sos", "semicontinuous") for name in data.get(kind) or ()]
        bounds = [Bound(bound["variable"], bound["side"], bound["value"]) for bound in data.get("bounds") or ()]
        repairs = [
            Repair(r["side"], r["value"], r["needed"], r.get("row"), r.get("variable"), r["suffices"])
            for r in data.get("repairs") or ()
        ]
        parts = rows + [f"{b.variable} {'>=' if b.side == 'lower' else '<='} {b.value:.8g}" for b in bounds]
        rest = f" and {len(parts) - _SHOWN_PARTS} more" if len(parts) > _SHOWN_PARTS else ""
        description = f"these cannot hold together: {', '.join(parts[:_SHOWN_PARTS])}{rest}"
        return Conflict(rows, bounds, data["irreducible"], repairs, description)

    def in_components(self, variables: Mapping[str, Any], rows: Mapping[str, Any]) -> "Conflict":
        """Replace the names. Several may stand for one component, and what only a reformulation has is left out."""
        own_rows = list({id(row): row for row in map(rows.get, self.rows) if row is not None}.values())
        bounds = [replace(b, variable=variables[b.variable]) for b in self.bounds if b.variable in variables]
        repairs = [replace(r, row=rows.get(r.row), variable=variables.get(r.variable)) for r in self.repairs]
        if len(own_rows) + len(bounds) < len(self.rows) + len(self.bounds):  # those claims were about the file's rows
            return replace(self, rows=own_rows, bounds=bounds, irreducible=False, repairs=[])
        return replace(self, rows=own_rows, bounds=bounds, repairs=repairs)
