"""Keeps grcfind's rows from reaching SCIP in a model for which they were not proved."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import pyscipopt

from ._files import log


def listing(model: Any) -> list[str]:
    """Return the lines in which SCIP's own format states the user's constraints."""
    with tempfile.TemporaryDirectory(prefix="grcfind-") as folder:
        path = Path(folder, "model.cip")
        model.writeProblem(str(path), verbose=False)
        return path.read_text("utf-8").partition("\nCONSTRAINTS\n")[2].split("\n")


class Premises:
    """The model that rows were proved for. Further constraints and narrower bounds leave them valid."""

    def __init__(self, model: Any) -> None:
        self.constraints = set(listing(model))
        self.domains = {
            v.name: (v.vtype() != "CONTINUOUS", v.getLbOriginal(), v.getUbOriginal())
            for v in model.getVars(transformed=False)
        }

    def imply(self, old: "Premises") -> bool:
        if not old.constraints <= self.constraints or not old.domains.keys() <= self.domains.keys():
            return False
        pairs = ((self.domains[name], domain) for name, domain in old.domains.items())
        return all(new[0] >= was[0] and new[1] >= was[1] and new[2] <= was[2] for new, was in pairs)


class Guard(pyscipopt.Presol):
    """Takes the rows out of SCIP's working problem if the user has changed the model inside the ``with`` block."""

    installed: "WeakValueDictionary[int, Guard]" = WeakValueDictionary()  # SCIP cannot remove a plug-in

    def __init__(self) -> None:
        self.blocks: list[tuple[Premises, set[str]]] = []

    @classmethod
    def of(cls, model: Any) -> "Guard":
        guard = cls.installed.get(id(model))
        if guard is None or guard.model is not model:
            guard = cls.installed[id(model)] = cls()
            model.includePresol(guard, "grcfind", "removes stale rows", priority=0, maxrounds=0)
        return guard

    @contextmanager
    def watching(self, premises: Premises, rows: list[Any]) -> Iterator[None]:
        self.blocks.append((premises, {row.name for row in rows}))
        try:
            yield
        finally:
            self.blocks.pop()

    def presolinitpre(self) -> None:
        for premises, names in self.blocks:
            if names and not Premises(self.model).imply(premises):
                log.warning("the model has changed, so grcfind's rows are switched off; strengthen the model again")
                for row in [row for row in self.model.getConss() if row.name in names]:
                    self.model.delCons(row)

    def presolexec(self, nrounds: int, presoltiming: Any) -> dict[str, Any]:
        return {"result": pyscipopt.SCIP_RESULT.DIDNOTRUN}
