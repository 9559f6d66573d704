"""Turning the `key` argument into leaf labels."""

from __future__ import annotations

from collections.abc import Iterable
from types import MethodType
from typing import Any

from mast_plugin.errors import LabelError

#: Stands for the value of an attribute that a leaf does not have.
ABSENT: Any = object()


def as_labels(values: Iterable[object]) -> list[str]:
    """Return `values` as plain strings, with "" for None."""
    labels: list[Any] = list(values)
    if set(map(type, labels)) == {str}:
        return labels
    return ["" if value is None else str(value) for value in labels]


def attribute_labels(attribute: str, values: Iterable[object]) -> list[str]:
    """Return the leaves' values of `attribute` as labels, or fail if all are `ABSENT`."""
    found = [ABSENT if isinstance(value, MethodType) else value for value in values]
    if all(value is ABSENT for value in found):
        raise LabelError(f"no leaf has the attribute {attribute!r} that was given as key")
    return as_labels(None if value is ABSENT else value for value in found)
