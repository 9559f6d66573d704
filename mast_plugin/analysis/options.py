"""The one record of options, which goes whole from a public call to the core."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, TypeAlias

from mast_plugin.errors import MastError
from mast_plugin.model.wording import argument
from mast_plugin.taxa.keys import Key
from mast_plugin.taxa.matching import CHOOSE

_Picker: TypeAlias = Callable[[str], Any] | re.Pattern[str]
_Table: TypeAlias = Mapping[Any, Any] | str | os.PathLike[str]
Rename: TypeAlias = _Picker | _Table | tuple[_Picker, _Table] | None
Links: TypeAlias = _Table | Iterable[Any] | None
_Level: TypeAlias = float | str | None
MinSupport: TypeAlias = _Level | Iterable[_Level]

SOFT = 'polytomies="soft"'


@dataclass(frozen=True)
class Options:
    """The arguments that say how trees are compared, checked. `mast` describes each."""

    rooted: bool | None = None
    key: Key = None
    rename: Rename = None
    outgroup: str | Iterable[str] | None = None
    polytomies: str | None = None
    min_support: MinSupport = None
    min_length: float | None = None
    time_limit: float | None = None
    links: Links = None
    repeats: str = "error"
    #: The threads for one comparison.
    workers: int = 1

    @property
    def has_threshold(self) -> bool:
        return self.min_support is not None or self.min_length is not None

    @property
    def soft(self) -> bool:
        return self.polytomies == "soft" or (self.polytomies is None and self.has_threshold)

    def without_repeats(self) -> Options:
        """Return the options for trees in which the core will find no repeats to choose among."""
        return replace(self, repeats="error")

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Options:
        """Make the record from keyword arguments."""
        known = [field.name for field in fields(cls)]
        for name in given.keys() - known:
            raise TypeError(f"unexpected argument {name!r}: the options are {', '.join(known)}")
        return cls(**given)

    @classmethod
    def for_pairs(cls, given: Mapping[str, Any]) -> Options:
        """Do the same for comparisons of many trees in pairs."""
        if given.get("links") is not None:
            instead = f"for many, use {argument('rename=')} with {argument(CHOOSE)}"
            raise MastError(f"{argument('links=')} joins the leaves of two trees: {instead}")
        return cls.of(given)

    def __post_init__(self) -> None:
        if self.rooted not in (None, True, False):
            raise TypeError(f"rooted must be True, False or None, not {self.rooted!r}")
        if not (self.key is None or isinstance(self.key, str) or callable(self.key)):
            kind = type(self.key).__name__
            raise TypeError(f"key must be an attribute name or a function, not {kind}")
        if self.outgroup is not None and self.rooted is not None and not self.rooted:
            raise _clash("outgroup=", "rooted=False", "an outgroup is for rooting the trees")
        if self.polytomies not in (None, "hard", "soft"):
            raise ValueError(f"polytomies must be 'hard' or 'soft', not {self.polytomies!r}")
        if self.repeats not in ("error", "choose"):
            raise ValueError(f"repeats must be 'error' or 'choose', not {self.repeats!r}")
        if isinstance(self.min_support, Iterable) and not isinstance(self.min_support, str):
            object.__setattr__(self, "min_support", tuple(self.min_support))
        for name in ("min_length", "time_limit"):
            value = getattr(self, name)
            if value is not None and not _number(name, value) >= 0:
                raise ValueError(f"{argument(f'{name}=')} must be 0 or more, not {value!r}")
        if self.time_limit is not None and not self.soft:
            cause = f"is for soft polytomies: give {argument(SOFT)} or a threshold too"
            raise MastError(f"{argument('time_limit=')} {cause}")


def support_levels(threshold: Any) -> tuple[float, ...]:
    """Return the numbers of one tree's threshold, such as 70 or "80/95", each from 0 to 1."""
    if threshold is None:
        return ()
    try:
        parts = map(float, threshold.split("/")) if isinstance(threshold, str) else [threshold]
        levels = [_number("min_support", part) for part in parts]
    except ValueError:
        levels = [-1]
    if not all(0 <= level <= 100 for level in levels):
        forms = "a support from 0 to 100, such as 70, 0.7 or 80/95"
        raise ValueError(f"{argument('min_support=')} must be {forms}, not {threshold!r}")
    return tuple(level / 100 if level > 1 else level for level in levels)


def _number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value)


def _clash(one: str, other: str, reason: str) -> MastError:
    return MastError(f"{argument(one)} cannot be used with {argument(other)}: {reason}")
