"""Copying the objects of a native tree, without recursion from node to node.

No constructor is called, since a subclass may give its own any signature.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from types import FunctionType, MemberDescriptorType
from typing import Any

from mast_plugin.adapters.shared.walk import copy_dicts


class Copier:
    """Makes the objects of one new tree.

    An attribute that refers to a copied object is pointed at the copy. One that refers to any
    other node still refers to that node. All other values are copied in depth.
    """

    def __init__(self, nodes: Sequence[Any], node_class: type) -> None:
        self._nodes = nodes
        self._node_class = node_class
        self._pairs: list[tuple[Sequence[Any], Sequence[Any]]] = []

    def allocate(self, originals: Sequence[Any], base: Any = object) -> list[Any]:
        """Return an empty object for each of `originals`. Allocate all before filling any."""
        copies = list(map(base.__new__, map(type, originals)))
        self._pairs.append((originals, copies))
        return copies

    def fill(self, originals: Sequence[Any], copies: Sequence[Any], blank: Iterable[str]) -> None:
        """Copy all attributes but those in `blank`, which are None for the caller to set."""
        blanks = dict.fromkeys(blank)
        classes = set(map(type, originals))
        if all(cls.__dictoffset__ for cls in classes):
            states = copy_dicts(map(vars, originals), blanks, self.value)
            set_attribute = object.__setattr__  # A class's own may refuse `__dict__`.
            for new, state in zip(copies, states, strict=True):
                set_attribute(new, "__dict__", state)
        elif len(classes) > 1:
            for original, new in zip(originals, copies, strict=True):
                self.fill([original], [new], blanks)
            return
        for cls in classes:
            for slot in _slots(cls):
                if slot.__name__ not in blanks:
                    self._fill_slot(slot, cls, zip(originals, copies, strict=True))

    def value(self, value: Any) -> Any:
        """Return a copy of one attribute's value."""
        if type(value) is list and not value:
            return []
        if type(value) is FunctionType:
            return value
        if (made := self._memo.get(id(value))) is not None:
            return made
        if isinstance(value, self._node_class):
            return value
        known = len(self._memo)
        try:
            return copy.deepcopy(value, self._memo)
        except Exception as error:  # A user's value can raise anything.
            while len(self._memo) > known:
                self._memo.popitem()  # These copies are half made.
            self._memo[id(value)] = value
            return value if isinstance(error, RecursionError) else self._piecemeal(value)

    @cached_property
    def _memo(self) -> dict[int, Any]:
        memo = {id(node): node for node in self._nodes}
        for originals, copies in self._pairs:
            memo.update(zip(map(id, originals), copies, strict=True))
        return memo

    def _piecemeal(self, value: Any) -> Any:
        """Copy a value around a part that cannot be copied, such as a Qt picture or a file."""
        try:
            new = self._memo[id(value)] = copy.copy(value)
        except Exception:
            return value
        if isinstance(new, list):
            new[:] = map(self.value, value)
        elif isinstance(new, dict):
            new.update({name: self.value(item) for name, item in value.items()})
        elif new is not value:
            self.fill([value], [new], ())
        return new

    def _fill_slot(self, slot: Any, cls: type, pairs: Iterable[tuple[Any, Any]]) -> None:
        for original, new in pairs:
            if type(original) is cls:
                try:
                    value = slot.__get__(original)
                except AttributeError:
                    continue
                slot.__set__(new, self.value(value))


def _slots(cls: type) -> list[MemberDescriptorType]:
    members = (vars(base).values() for base in cls.__mro__ if "__slots__" in vars(base))
    return [slot for slot in chain(*members) if isinstance(slot, MemberDescriptorType)]
