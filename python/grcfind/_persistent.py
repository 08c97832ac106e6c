"""Takes stale rows out of Pyomo's persistent solvers, which keep a copy of the model and never look at it again."""

import inspect
from collections.abc import Callable
from typing import Any

from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from . import _components


def follow(block: Any, is_over: Callable[[], bool]) -> None:
    """If a persistent solver is taking the block's rows now, have it drop them before any solve once they are over."""
    solver = _caller()
    if solver is None:
        return
    if "_grcfind_blocks" not in vars(solver):
        solver._grcfind_blocks, presolve = {}, solver._presolve

        def checked_presolve(*arguments: Any, **keywords: Any) -> Any:
            _drop_rows(solver)
            return presolve(*arguments, **keywords)

        solver._presolve = checked_presolve
    solver._grcfind_blocks[id(block)] = block, is_over


def _caller() -> Any:
    """Pyomo has no hook for this, so the solver is looked for among the callers."""
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_code.co_name == "_add_block" and isinstance(solver := frame.f_locals.get("self"), PersistentSolver):
            return solver
        frame = frame.f_back
    return None


def _drop_rows(solver: Any) -> None:
    for key, (block, is_over) in list(solver._grcfind_blocks.items()):
        if is_over():
            for row in _components.constraints(block):
                if row in solver._pyomo_con_to_solver_con_map:
                    solver.remove_constraint(row)
            del solver._grcfind_blocks[key]
