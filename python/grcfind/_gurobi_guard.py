"""Keeps grcfind's rows from reaching Gurobi in a model, or a copy of one, for which they were not proved.

Gurobi forgets its solution once a removal is carried out. So the rows' removal is left pending after the ``with``
block, and a copy takes no notice of what is pending. The model's own methods are therefore wrapped, on that one object.
"""

import weakref
from collections.abc import Callable
from copy import copy as shallow_copy
from typing import Any

from gurobipy import GRB

from ._files import log
from ._gurobi_writer import Writer

_USES = ("optimize", "optimizeAsync", "optimizeBatch", "presolve", "tune", "computeIIS", "write")
_COPIES = ("copy", "relax", "fixed", "feasibility", "linearize", "singleScenarioModel")
_KINDS = {
    "Var": ("getVars", "VarName"),
    "Constr": ("getConstrs", "ConstrName"),
    "QConstr": ("getQConstrs", "QCName"),
    "GenConstr": ("getGenConstrs", "GenConstrName"),
    "NLConstr": ("getNLConstrs", "NLCName"),
}


class Guard:
    """The rows and variables that one ``with`` block has added, and the model that they were proved for."""

    def __init__(self, model: Any) -> None:
        self.added: list[Any] = []
        self.names: dict[str, set[str]] = {}
        self.restrictions, self.domains = _premises(model)
        self.released = False

    def watch(self, model: Any) -> None:
        model.update()
        for item in self.added:
            kind = type(item).__name__
            self.names.setdefault(kind, set()).add(item.getAttr(_KINDS[kind][1]))
        if self.added:
            _install(model, self)

    def release(self, model: Any) -> None:
        self.released = True
        self.added = [item for item in self.added if not _is_removed(item)]
        model.remove(self.added)
        if model.Status == GRB.LOADED:  # no result would be lost
            model.update()

    def is_over(self) -> bool:
        return self.released and all(map(_is_removed, self.added[:1]))

    def holds_for(self, model: Any) -> bool:
        """Further restrictions, narrower bounds and another objective leave the rows valid."""
        restrictions, domains = _premises(model)
        if not self.restrictions <= restrictions or not self.domains.keys() <= domains.keys():
            return False
        pairs = ((domains[name], old) for name, old in self.domains.items())
        return all(new[0] == old[0] and new[1] >= old[1] and new[2] <= old[2] for new, old in pairs)

    def remove_from(self, model: Any) -> None:
        for kind, names in self.names.items():
            getter, attribute = _KINDS[kind]
            model.remove([item for item in getattr(model, getter)() if item.getAttr(attribute) in names])
        model.update()


def _is_removed(item: Any) -> bool:
    return "(removed)" in repr(item)  # not every kind has an index


def _premises(model: Any) -> tuple[set[Any], dict[str, tuple[str, float, float]]]:
    document = Writer(model).document()
    rows = {(row["expr"], row.get("if")) for row in document["constraints"]}
    sets = {(group["type"], *group["members"]) for group in document["sos"]}
    return rows | sets, {v["name"]: (v["type"], v["lower"], v["upper"]) for v in document["variables"]}


def _guards(model: Any) -> list[Guard]:
    guards: list[Guard] = vars(model).setdefault("_grcfind_guards", [])
    return guards


def _install(model: Any, guard: Guard) -> None:
    _guards(model)[:] = [*(other for other in _guards(model) if not other.is_over()), guard]
    for names, call in ((_USES, _use), (_COPIES, _copy)):
        for name in (name for name in names if hasattr(model, name)):
            vars(model)[name] = _wrapped(weakref.ref(model), getattr(type(model), name), call)


def _wrapped(owner: Callable[[], Any], method: Any, call: Callable[..., Any]) -> Callable[..., Any]:
    """The reference is weak, so that the model and its licence are freed as soon as they would be otherwise."""
    return lambda *arguments, **keywords: call(owner(), method, *arguments, **keywords)


def _use(model: Any, method: Any, *arguments: Any, **keywords: Any) -> Any:
    for guard in [guard for guard in _guards(model) if not guard.released]:
        model.update()
        if not guard.holds_for(model):
            log.warning("the model has changed, so grcfind's rows are removed; strengthen the model again")
            guard.remove_from(model)
            _guards(model).remove(guard)
    return method(model, *arguments, **keywords)


def _copy(model: Any, method: Any, *arguments: Any, **keywords: Any) -> Any:
    """A copy made after the block loses the rows. One made inside it keeps them, under a guard of its own."""
    guards = [guard for guard in _guards(model) if not guard.is_over()]
    copy = method(model, *arguments, **keywords)
    for guard in guards:
        if guard.released:
            guard.remove_from(copy)
        else:
            _install(copy, shallow_copy(guard))
    return copy
