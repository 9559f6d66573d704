"""The one record of options, which goes whole from a public call to the core."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from mast_plugin.errors import MastError
from mast_plugin.model.wording import argument
from mast_plugin.taxa.keys import Key

_Picker: TypeAlias = Callable[[str], Any] | re.Pattern[str]
_Table: TypeAlias = Mapping[Any, Any] | str | os.PathLike[str]
Rename: TypeAlias = _Picker | _Table | tuple[_Picker, _Table] | None


@dataclass(frozen=True)
class Options:
    """The arguments that say how trees are compared, checked. `mast` describes each."""

    rooted: bool | None = None
    key: Key = None
    rename: Rename = None
    outgroup: str | Iterable[str] | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Options:
        """Make the record from keyword arguments."""
        known = [field.name for field in fields(cls)]
        for name in given.keys() - known:
            raise TypeError(f"unexpected argument {name!r}: the options are {', '.join(known)}")
        return cls(**given)

    def __post_init__(self) -> None:
        if self.rooted not in (None, True, False):
            raise TypeError(f"rooted must be True, False or None, not {self.rooted!r}")
        if not (self.key is None or isinstance(self.key, str) or callable(self.key)):
            kind = type(self.key).__name__
            raise TypeError(f"key must be an attribute name or a function, not {kind}")
        if self.outgroup is not None and self.rooted is not None and not self.rooted:
            raise _clash("outgroup=", "rooted=False", "an outgroup is for rooting the trees")


def _clash(one: str, other: str, reason: str) -> MastError:
    return MastError(f"{argument(one)} cannot be used with {argument(other)}: {reason}")
