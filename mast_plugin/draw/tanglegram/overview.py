"""Choosing the rows of two large trees: first the moves, largest first, and then the rest."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from mast_plugin.draw.tanglegram.arrangement import FIRST_HUE, MOVES_COLOURED, Arranged, Arrangement
from mast_plugin.draw.tanglegram.folds import Folds
from mast_plugin.draw.tanglegram.topology import Integers
from mast_plugin.model.comparison import Status

#: A focus with more leaves than this is itself folded.
MOST_IN_FOCUS = 1500
#: The leaves that are shown on each side of a focus.
_SURROUNDINGS = 3
#: A folded picture is clearer with fewer rows than it may have.
_USUAL_ROWS, _FEWEST_ROWS = 90, 36


def overview(arrangement: Arrangement, most_rows: int) -> tuple[Folds, Folds]:
    """Fold each tree to at most `most_rows`, besides those that a focus needs."""
    view = _View(arrangement, min(most_rows, _USUAL_ROWS))
    if arrangement.subject.focus:
        view.open_focus()
    elif max(len(side.inks) for side in arrangement.trees) <= most_rows:
        for folds in view.folds:
            folds.unfold(0, folds.cuts[-1])
    else:
        view.open_moves()
        view.fill()
    return view.folds


class _View:
    def __init__(self, arrangement: Arrangement, most_rows: int) -> None:
        self._arrangement, self._most_rows = arrangement, most_rows
        self.folds = Folds(arrangement.trees[0].tree), Folds(arrangement.trees[1].tree)
        self._sides = list(zip(arrangement.trees, self.folds, strict=True))
        self._kept = [_in_order(side, arrangement.agreed) for side in arrangement.trees]

    def open_moves(self) -> None:
        move_of = self._arrangement.move_of
        for move in range(1, min(int(move_of.max(initial=0)), MOVES_COLOURED) + 1):
            with self._if_it_fits():
                for side, folds in self._sides:
                    links = _in_order(side, self._arrangement.agreed | (move_of == move))
                    folds.set_apart(side.ends[links], (move_of[links] == move).astype(int), 0.05)
            with self._if_it_fits():
                self._mirror()
        # Where a move lies within another, the two are parted too.
        for side, folds in self._sides:
            with self._if_it_fits():
                links = _in_order(side, (move_of > 0) & (move_of <= MOVES_COLOURED))
                folds.set_apart(side.ends[links], move_of[links], 0.05)

    def open_focus(self) -> None:
        for side, folds in self._sides:
            positions = np.flatnonzero(side.focus)
            if len(positions) > MOST_IN_FOCUS:
                folds.set_apart(np.arange(len(side.focus)), side.focus.astype(int), 0)
                totals = np.concatenate(([0], side.focus.cumsum()))
                while len(folds) < self._most_rows and folds.split_heaviest(totals):
                    pass
                continue
            for run in np.split(
                positions, np.flatnonzero(np.diff(positions) > 2 * _SURROUNDINGS) + 1
            ):
                if len(run):
                    start, stop = int(run[0]) - _SURROUNDINGS, int(run[-1]) + 1 + _SURROUNDINGS
                    folds.unfold(max(start, 0), min(stop, folds.cuts[-1]))
        self._mirror()

    def fill(self) -> None:
        """Split the largest rows until there are enough. Those of the moves are left whole."""
        weights = []
        for side, folds in self._sides:
            rows = folds.rows_of(np.arange(len(side.inks)))
            is_move = np.bincount(rows, side.tree.leaves["status"] == Status.AGREED) == 0
            is_move &= np.bincount(rows, side.inks >= FIRST_HUE) > 0
            weights.append(
                ~is_move[rows] * (1 + 2 * (side.tree.leaves["status"] == Status.DROPPED))
            )
        totals = [np.concatenate(([0], own.cumsum())) for own in weights]
        enough, before = min(_FEWEST_ROWS, self._most_rows), None
        while before != (before := list(map(len, self.folds))):
            for folds, own in zip(self.folds, totals, strict=True):
                with self._if_it_fits():
                    if len(folds) < enough:
                        folds.split_heaviest(own)
                with self._if_it_fits():
                    self._mirror()

    def _mirror(self) -> None:
        """Cut the agreement at the same places in both trees, so that its rows go in pairs."""
        for index in 0, 1, 0, 1:
            (side, folds), (other, across) = self._sides[index], self._sides[1 - index]
            links = self._kept[index]
            folds.set_apart(side.ends[links], across.rows_of(other.ends[links]) + 1, len(side.inks))

    @contextmanager
    def _if_it_fits(self) -> Iterator[None]:
        before = [folds.cuts for folds in self.folds]
        yield
        if max(map(len, self.folds)) > self._most_rows:
            self.folds[0].cuts, self.folds[1].cuts = before


def _in_order(side: Arranged, flags: NDArray[np.bool_]) -> Integers:
    links = np.flatnonzero(flags)
    return links[np.argsort(side.ends[links], kind="stable")]
