"""Reading the tables that people save: labels beside their taxa, partners or groups."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Callable, Iterator
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from mast_plugin.errors import ParseError
from mast_plugin.io.text.cursor import Cursor
from mast_plugin.io.text.sources import opened
from mast_plugin.taxa.matching import folded

_WORDS = {"0": False, "1": True, "FALSE": False, "TRUE": True, "False": False, "True": True}
_WORDS |= {"NA": False, "": False}


class Sheet(NamedTuple):
    """Rows of two or more cells, all of one width. A 0/1 matrix gives a row for each 1."""

    name: str | None
    rows: list[list[str]]
    #: For each row, its line in the file.
    lines: list[int]
    may_have_header: bool

    def mapping(self, is_label: Callable[[str], object], verb: str) -> dict[str, str]:
        """Map the first column that has a label to the column after it."""
        columns = range(len(self.rows[0]) - 1)
        column = next((c for c in columns if any(is_label(row[c]) for row in self.rows)), 0)
        values: dict[str, str] = {}
        for line, row in zip(self.lines, self.rows, strict=True):
            label, value = row[column : column + 2]
            if label and value and values.setdefault(folded(label), value) != value:
                raise ParseError(f"{label!r} is {verb} twice, in different ways", self.name, line)
        return values


def read_table(source: str | os.PathLike[str]) -> Sheet:
    """Read a file whose cells are separated by tabs, commas, semicolons or spaces."""
    return parse_table(_text(os.fspath(source)), os.fspath(source))


def parse_table(text: str, name: str | None = None) -> Sheet:
    """Do the same for text."""
    rows = dict(dropwhile(lambda row: _is_title(row[1]), _rows(text, name)))
    if not rows:
        raise ParseError("no line has two columns", name)
    for line, cells in rows.items():
        if len(cells) < 2:
            raise ParseError(f"expected two columns, but found only {cells[0][:60]!r}", name, line)
    header, *body = rows.values()
    width = max(map(len, rows.values()))
    # In a list of pairs, every row has a second label.
    if width > 2 and 2 * sum(None in map(_flag, cells[1:]) for cells in body) < len(body):
        return _ones(rows, name)
    # R and pandas put row numbers first, below an empty heading or none.
    if width > 2 and (len(header) == width - 1 or not header[0]) and _are_numbered(body):
        header, body, width = header[1 - width :], [cells[1:] for cells in body], width - 1
    padded = [cells + [""] * (width - len(cells)) for cells in (header, *body)]
    return Sheet(name, padded, list(rows), True)


def _is_title(cells: list[str]) -> bool:
    return bool(cells[0]) and not any(cells[1:])


def _flag(cell: str) -> bool | None:
    """Return what a cell of a matrix says, or None if it is neither 0 nor 1."""
    if cell in _WORDS:
        return _WORDS[cell]
    try:
        return {0.0: False, 1.0: True}.get(float(cell.replace(",", ".")))
    except ValueError:
        return None


def _ones(rows: dict[int, list[str]], name: str | None) -> Sheet:
    """Read a matrix, whose header may or may not have a cell above the names of the rows."""
    (_, header), *body = rows.items()
    width, ones = len(body[0][1]), Sheet(name, [], [], False)
    for line, cells in body:
        if len(cells) != width or width - len(header) not in (0, 1):
            counts = f"{len(cells):,} cells, and its header {len(header):,}"
            raise ParseError(f"this row of the 0/1 matrix has {counts}", name, line)
        for column, cell in zip(header[1 - width :], cells[1:], strict=True):
            if (flag := _flag(cell)) is None:
                raise ParseError(f"a cell of the matrix is {cell[:60]!r}, not 0 or 1", name, line)
            if flag:
                ones.rows.append([cells[0], column])
                ones.lines.append(line)
    if not ones.rows:
        raise ParseError("the matrix has no 1 in it", name)
    return ones


def _are_numbered(rows: list[list[str]]) -> bool:
    return all(cells[0].isdecimal() for cells in rows)


def _rows(text: str, name: str | None) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and cells of each line that is not blank or a comment."""
    numbered = enumerate(io.StringIO(text, newline=None), 1)
    lines = {n: line.rstrip("\n ") for n, line in numbered if line.strip() and line[0] != "#"}
    # Labels may contain any of the separators, so the one in use is on most lines, outside quotes.
    bare = [re.sub('"[^"]*"', "x", line).rstrip() for line in lines.values()]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;,"}
    usual = [mark for mark, count in counts.items() if 2 * count >= len(lines)]
    separator = max(usual, key=lambda mark: _evenness(bare, mark), default=" ")
    for number, line in lines.items():
        line = line.replace("\t", " ").strip() if separator == " " else line
        try:
            [row] = csv.reader([line], delimiter=separator, skipinitialspace=True)
        except csv.Error as error:
            raise ParseError(str(error), name, number) from None
        if any(cells := [cell.strip() for cell in row]):
            yield number, cells


def _evenness(lines: list[str], mark: str) -> tuple[bool, bool, bool]:
    """Rank a separator. Tabs come first, then what every row has, and equally often."""
    counts = [line.count(mark) for line in lines]
    return mark == "\t", all(counts), len(set(counts)) == 1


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
