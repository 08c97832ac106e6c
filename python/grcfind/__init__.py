"""Redundant constraints that tighten the relaxation of a nonconvex MINLP.

Importing the package registers ``TransformationFactory("grcfind")`` and ``SolverFactory("grcfind")`` with Pyomo.
All mathematics is done by the ``grcfind`` binary.
"""

from . import _solver, _transformation  # noqa: F401  (they register themselves)
from ._analyze import analyze, strengthened
from ._answer import Design
from ._binary import GrcfindError
from ._conflict import Bound, Conflict, Repair
from ._result import Analysis, FamilyGain, Member, NewVariable, RootBound, Row, RowFamily

__all__ = [
    "Analysis",
    "Bound",
    "Conflict",
    "Design",
    "FamilyGain",
    "GrcfindError",
    "Member",
    "NewVariable",
    "Repair",
    "RootBound",
    "Row",
    "RowFamily",
    "analyze",
    "strengthened",
]
