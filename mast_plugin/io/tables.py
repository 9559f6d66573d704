"""Reading the tables that people save: labels beside their taxa."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterator
from pathlib import Path

from mast_plugin.errors import ParseError
from mast_plugin.io.text.cursor import Cursor
from mast_plugin.io.text.sources import opened
from mast_plugin.taxa.matching import folded


def read_renaming(source: str | os.PathLike[str]) -> dict[str, str]:
    """Read two columns, separated by tabs, commas, semicolons or spaces."""
    path = os.fspath(source)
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


def _rows(path: str) -> Iterator[tuple[int, list[str]]]:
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
