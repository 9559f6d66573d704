"""One of a result's `moves`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mast_plugin.model.moves import Moves
from mast_plugin.model.wording import counted, printable, report, some_of

if TYPE_CHECKING:
    from mast_plugin.analysis.result import MastResult


class Move:
    """Dropped taxa that hang from the same place of the agreement, in each of the trees.

    Attributes:
        number: Its rank by size among the moves of its result, from 1.

    >>> from mast_plugin import mast
    >>> result = mast("(((((x,y)Movers,a),b),c),(d,(e,f)));", "(((a,b),c),(d,(e,(f,(x,y)))));")
    >>> [move] = result.moves()
    >>> move.taxa, move.name, move.neighbours
    (('x', 'y'), 'Movers', (('a',), ('f',)))
    """

    def __init__(
        self, moves: Moves, index: int, compare: Callable[[Sequence[int]], MastResult]
    ) -> None:
        self._moves, self._index, self._compare = moves, index, compare
        self.number = index + 1

    @cached_property
    def taxa(self) -> tuple[str, ...]:
        """Its labels, in the first tree's order and spelling."""
        return self._moves.taxa(self._index)

    @cached_property
    def name(self) -> str | None:
        """The name of a clade, in any of the trees, that has nearly the same taxa; or None."""
        return self._moves.name(self._index)

    @cached_property
    def neighbours(self) -> tuple[tuple[str, ...], ...]:
        """For each tree, up to three agreeing taxa that span the clade beside which it sits."""
        return self._moves.neighbours(self._index)

    def mast(self) -> MastResult:
        """Make the same comparison on these taxa alone, to see if they moved as one piece."""
        return self._compare(self._moves.links(self._index))

    def row(self) -> dict[str, Any]:
        """Return the move as a row for `write_table` or `pandas.DataFrame`."""
        beside = {f"neighbours_{n}": ", ".join(own) for n, own in enumerate(self.neighbours, 1)}
        first = {"move": self.number, "size": len(self.taxa), "name": self.name or ""}
        return first | beside | {"taxa": ", ".join(self.taxa)}

    def __repr__(self) -> str:
        return f"<Move {self.number:,}: {self._moves.described(self._index)}>"

    def __str__(self) -> str:
        facts = [("taxa", some_of(self.taxa))]
        facts += [
            (f"in tree {n}", f"beside {some_of(own)}") for n, own in enumerate(self.neighbours, 1)
        ]
        name = f" ({printable(self.name)})" if self.name else ""
        return report(f"Move {self.number:,}: {counted(len(self.taxa))}{name}", facts)
