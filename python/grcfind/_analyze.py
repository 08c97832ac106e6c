"""The entry points that take a model of any kind."""

import os
from contextlib import AbstractContextManager
from typing import Any

from . import _files, _pyomo, _transformation
from ._files import Option
from ._result import Analysis


def analyze(model: Any, **options: Option) -> Analysis:
    """Analyse a model file, or a Pyomo model, which is left as it is.

    The options are the flags of ``grcfind analyze``, with ``_`` for ``-``: ``effort="full"``, ``time_limit=20``,
    ``rules="folder"``, ``explain=True``, ``output="stronger.nl"``, ``html="report.html"`` and so on. ``tee=True``
    shows the live log.
    """
    if isinstance(model, (str, os.PathLike)):
        return _files.analyze(model, options)
    return _pyomo.analyze(model, _pyomo.export(model), options)


def strengthened(model: Any, start: bool = True, **options: Option) -> AbstractContextManager[Analysis]:
    """Add the rows to a model for the length of a ``with`` block, so that none can outlive the data that it holds for.

    ::

        with grcfind.strengthened(model) as analysis:
            SolverFactory("scip").solve(model)

    The variables start from grcfind's feasible point, if it is better than theirs. ``start=False`` leaves them alone,
    and adds the equalities as ranges. The other options are those of :func:`analyze`.
    """
    return _transformation.strengthened(model, start, options)
