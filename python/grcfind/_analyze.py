"""The entry points that take a model of any kind."""

import importlib
import os
from contextlib import AbstractContextManager
from typing import Any, Protocol, cast

from . import _files, _pyomo, _transformation
from ._binary import GrcfindError
from ._files import Option, Options
from ._result import Analysis


def analyze(model: Any, **options: Option) -> Analysis:
    """Analyse a model file, or a Pyomo, gurobipy or pyscipopt model, which is left as it is.

    The options are the flags of ``grcfind analyze``, with ``_`` for ``-``: ``effort="full"``, ``time_limit=20``,
    ``rules="folder"``, ``explain=True``, ``output="stronger.nl"``, ``html="report.html"`` and so on. ``tee=True``
    shows the live log, and ``solver="scip"`` is ``--for scip``.
    """
    if isinstance(model, (str, os.PathLike)):
        return _files.analyze(model, options)
    if library := _library(model):
        return library.analyze(model, options)[0]
    return _pyomo.analyze(model, _pyomo.export(model), options)


def strengthened(model: Any, start: bool = True, **options: Option) -> AbstractContextManager[Analysis]:
    """Add the rows to a model for the length of a ``with`` block, so that none can outlive the data that it holds for.

    ::

        with grcfind.strengthened(model) as analysis:
            SolverFactory("scip").solve(model)

    The variables start from grcfind's feasible point, if it is better than theirs. ``start=False`` leaves them alone,
    and adds the equalities as ranges. The other options are those of :func:`analyze`.
    """
    if not start:
        options = {"equalities": "ranges", **options}
    return (_library(model) or _transformation).strengthened(model, start, options)


class _Library(Protocol):
    """The module for one solver's own models."""

    def analyze(self, model: Any, options: Options) -> tuple[Analysis, dict[str, Any]]: ...

    def strengthened(self, model: Any, start: bool, options: Options) -> AbstractContextManager[Analysis]: ...


def _library(model: Any) -> _Library | None:
    """Return None for a Pyomo model. A solver's package is loaded only for a model of its own."""
    packages = {kind.__module__.partition(".")[0] for kind in type(model).__mro__}
    for package, module in (("gurobipy", "._gurobi"), ("pyscipopt", "._scip")):
        if package in packages:
            return cast(_Library, importlib.import_module(module, __package__))
    if "pyomo" not in packages:
        raise GrcfindError(f"expected a Pyomo, gurobipy or pyscipopt model, not {type(model).__name__}")
    return None
