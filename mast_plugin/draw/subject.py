"""What a picture of a result is to show: the comparison, and the user's choices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mast_plugin.model.comparison import Comparison
from mast_plugin.model.moves import Moves


class Subject(NamedTuple):
    """The arguments of `plot` and `save`, checked. Only the first two trees are drawn."""

    moves: Moves
    #: The title of each tree.
    names: Sequence[str]
    lengths: bool = False
    supports: bool = False
    #: For each tree, the group of each leaf, or "".
    groups: Sequence[Sequence[str]] | None = None
    #: For each tree, the leaves to draw in full.
    focus: Sequence[Sequence[int]] | None = None

    @property
    def comparison(self) -> Comparison:
        return self.moves.comparison
