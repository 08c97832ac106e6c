"""Redundant constraints that tighten the relaxation of a nonconvex MINLP.

Importing the package registers ``TransformationFactory("grcfind")`` and ``SolverFactory("grcfind")`` with Pyomo.
All mathematics is done by the ``grcfind`` binary.
"""

from . import _solver, _transformation  # noqa: F401  (they register themselves)
from ._analyze import analyze, strengthened
from ._binary import GrcfindError
from ._result import Analysis, FamilyGain, NewVariable, RootBound, Row

__all__ = ["Analysis", "FamilyGain", "GrcfindError", "NewVariable", "RootBound", "Row", "analyze", "strengthened"]
