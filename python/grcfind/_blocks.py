"""The blocks that hold grcfind's rows in a Pyomo model.

Every writer and solver interface asks a block whether it is active before it takes its rows. These blocks then check
their premises, and switch themselves off for good once those fail.
"""

from dataclasses import dataclass
from typing import Any

import pyomo.kernel
from pyomo.core.base.block import ScalarBlock

from . import _components, _persistent, _premises
from ._files import Options, log
from ._premises import Premises

_WATCH = "_grcfind_watch"


@dataclass
class Origin:
    """What a block's rows were proved from, and how to find them again."""

    premises: Premises | None
    start: bool
    options: Options
    stale: bool = False


class Rows(_components.Added):
    """What the blocks for pyomo.environ and pyomo.kernel have in common."""

    origin: Origin
    _active: bool

    @property
    def active(self) -> bool:
        if not self._active or self.is_stale():
            return False
        _persistent.follow(self, lambda: _components.parent(self) is None or self.is_stale())
        return True

    def is_stale(self) -> bool:
        origin, model = getattr(self, "origin", None), _components.parent(self)
        if origin is None or model is None:
            return False
        if origin.premises is not None and (changed := origin.premises.first_change(model)) is not None:
            origin.premises, origin.stale = None, True
            self.withdraw_copies()
            log.warning("%s has changed, so grcfind's rows are switched off; strengthen the model again", changed.name)
        return bool(origin.stale)

    def trust(self) -> None:
        self._active = self.active
        self.origin.premises = None

    def withdraw_copies(self) -> None:
        """Deactivate the rows that a transformation of an enclosing disjunct has made from these."""
        for row in () if _components.is_kernel(self) else _components.constraints(self):
            for copy in _premises.copies(row) or ():
                copy.deactivate()


class Block(Rows, ScalarBlock):
    """The block for a model of pyomo.environ."""


class KernelBlock(Rows, pyomo.kernel.block):
    """The block for a model of pyomo.kernel."""


class Watch(_components.Added, ScalarBlock):
    """Stands at the top of the model for a block in a disjunct, which nobody asks once its rows are copied out."""

    @property
    def active(self) -> bool:
        for block in getattr(self, "watched", ()):
            block.is_stale()
        return False

    def trust(self) -> None:
        self.watched: list[Any] = []


def added(model: Any) -> list[Any]:
    """Return the blocks of rows that the user has not deactivated, at any depth and under any name."""
    return [block for block in _components.blocks(model) if isinstance(block, Rows) and block._active]


def attach(model: Any, name: str, block: Any) -> None:
    setattr(model, name, block)
    if not _components.is_kernel(model) and _premises.enclosing_disjunct(model) is not None:
        top = model.model()
        if top.component(_WATCH) is None:
            top.add_component(_WATCH, Watch(concrete=True))
            top.component(_WATCH).watched = []
        top.component(_WATCH).watched.append(block)


def remove(block: Any) -> None:
    model = _components.parent(block)
    watch = getattr(_components.root(model), _WATCH, None)
    if watch is not None:
        watch.watched = [other for other in watch.watched if other is not block]
        if not watch.watched:
            watch.parent_block().del_component(watch)
    block.withdraw_copies()
    delattr(model, block.local_name)
