"""From the tree arguments of a command to trees."""

from __future__ import annotations

import os
import sys
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from mast_plugin.errors import MastError
from mast_plugin.io import parse
from mast_plugin.io.sources import name_of
from mast_plugin.tree import Tree

STDIN = "<stdin>"


class Argument(NamedTuple):
    """A tree argument: a file, and what follows its colon."""

    file: str
    choice: str | None

    @classmethod
    def of(cls, text: str) -> Argument:
        """Split `text` after the longest start of it that names a file, if there is one."""
        if text == "-":
            return cls(STDIN, None)
        end = len(text)
        while end > 0:
            if text[:end] == STDIN or os.path.exists(text[:end]):
                return cls(text[:end], text[end + 1 :] if end < len(text) else None)
            end = text.rfind(":", 0, end)
        return cls(text, None)


class Entry(NamedTuple):
    """A tree and where it came from."""

    tree: Tree
    file: str
    #: Its place in the file, from 1.
    number: int


def with_stdin_named(argv: Sequence[str]) -> list[str]:
    """Respell a choice from standard input, such as "-:2", which looks like an option."""
    return [STDIN + text[1:] if text.startswith("-:") else text for text in argv]


class Inputs:
    """Reads tree arguments, keeping the trees of a pipe, which cannot be read again."""

    def __init__(self) -> None:
        self._piped: dict[str, list[Tree]] = {}

    def entries(self, argument: Argument) -> list[Entry]:
        """Return the trees that an argument chooses, or all its trees if it makes no choice."""
        file, choice = argument
        title = name_of(file) or "tree"
        entries = (Entry(tree, title, n) for n, tree in enumerate(self._trees(file), 1))
        if choice in (None, "all"):
            return list(entries)
        if choice == "last":
            return list(deque(entries, maxlen=1))
        if choice and choice.isdecimal() and len(choice) < 18 and int(choice):
            last = deque(islice(entries, int(choice)), maxlen=1)[0]
            if last.number < int(choice):
                raise MastError(f"{file} has no tree {choice}: its last is number {last.number}")
            return [last]
        named = [entry for entry in entries if entry.tree.name == choice]
        if len(named) != 1:
            count = f"{len(named):,} trees" if named else "no tree"
            raise MastError(f"{file} has {count} named {choice!r}: choose by number, from 1")
        return named

    def compared(self, arguments: Sequence[Argument]) -> list[Tree]:
        """Return the two or more trees to compare. A file given alone means all its trees."""
        trees = []
        for argument in arguments:
            entries = self.entries(argument)
            if len(entries) > 1 and len(arguments) > 1 and argument.choice is None:
                file = "-" if argument.file == STDIN else argument.file
                raise MastError(
                    f"{argument.file} holds {len(entries):,} trees: "
                    f"choose one, as in {file}:1, or take {file}:all"
                )
            trees += [entry.tree for entry in entries]
        if len(trees) < 2:
            raise MastError(f"{arguments[0].file} gives only one tree: name a second")
        return trees

    def _trees(self, file: str) -> Iterable[Tree]:
        if file != STDIN and os.path.isfile(file):
            return parse(file)
        if file not in self._piped:
            self._piped[file] = list(parse(sys.stdin.buffer if file == STDIN else file))
        return self._piped[file]
