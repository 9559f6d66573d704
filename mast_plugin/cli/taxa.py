"""From leaf labels to taxa, by `--taxon` and `--rename`."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path

from mast_plugin.errors import LabelWarning, MastError, ParseError, warn
from mast_plugin.io.cursor import Cursor
from mast_plugin.io.sources import opened
from mast_plugin.labels import folded
from mast_plugin.tree import Tree


class Taxa:
    """The two options, checked. A label that neither touches is its own taxon."""

    def __init__(self, pattern: str | None, renaming: str | None) -> None:
        try:
            self._pattern = None if pattern is None else re.compile(pattern)
        except re.error as error:
            raise MastError(f"--taxon is not a regular expression: {error}") from None
        self._new_names = {} if renaming is None else read_renaming(renaming)

    def key(self, trees: Iterable[Tree]) -> Callable[[str], str] | None:
        """Return the `key` for comparing `trees`, warning of an option that has no effect."""
        if not self._pattern and not self._new_names:
            return None
        labels = set(chain.from_iterable(tree.leaves for tree in trees))
        picked = {label: self._picked(label) for label in labels}
        taxa = {label: self._renamed(label) or self._renamed(picked[label]) for label in labels}
        if self._pattern and not any(map(self._pattern.search, labels)):
            warn(LabelWarning(f"--taxon {self._pattern.pattern!r} matches no label"))
        if self._new_names and not any(taxa.values()):
            warn(LabelWarning("no label is in the first column of the --rename file"))
        return lambda label: taxa[label] or picked[label]

    def _picked(self, label: str) -> str:
        match = self._pattern and self._pattern.search(label)
        return next(filter(None, (*match.groups(), match[0])), label) if match else label

    def _renamed(self, label: str) -> str | None:
        return self._new_names.get(folded(label))


def read_renaming(path: str) -> dict[str, str]:
    """Read two columns, separated by tabs, commas, semicolons or spaces."""
    new_names: dict[str, str] = {}
    for line, cells in _rows(path):
        if len(cells) != 2 or not cells[0]:
            if not new_names and len(cells) == 1:  # A title.
                continue
            cause = f"expected two columns, a label and its taxon, but found {cells[:4]}"
            raise ParseError(cause, path, line)
        if new_names.setdefault(folded(cells[0]), cells[1]) != cells[1]:
            raise ParseError(f"{cells[0]!r} is renamed twice, in different ways", path, line)
    if not new_names:
        raise ParseError("no line has two columns, a label and its taxon", path)
    return new_names


def _rows(path: str) -> Iterable[tuple[int, list[str]]]:
    """Yield the number and cells of each line that is not blank or a comment."""
    numbered = enumerate(io.StringIO(_text(path), newline=None), 1)
    lines = {n: line.rstrip() for n, line in numbered if line.strip() and line[0] != "#"}
    # Labels may contain any of the separators, so the one in use is on nearly every line.
    separator = next(
        (mark for mark in "\t,;" if 2 * sum(mark in line for line in lines.values()) >= len(lines)),
        " ",
    )
    for number, line in lines.items():
        try:
            [row] = csv.reader([line], delimiter=separator, skipinitialspace=True)
        except csv.Error as error:
            raise ParseError(str(error), path, number) from None
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _text(path: str) -> str:
    with opened(Path(path)) as stream:
        cursor = Cursor(stream)
        pieces = []
        while cursor.more():
            pieces.append(cursor.data[cursor.position :].decode())
            cursor.position = len(cursor.data)
    if cursor.truncated:
        raise ParseError("the file is cut off", path)
    text = "".join(pieces).lstrip("\ufeff")
    cursor.decoder.own_up(text.split())
    return text
