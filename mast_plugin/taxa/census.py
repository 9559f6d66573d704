# cython: infer_types=True, cdivision=True, boundscheck=False, wraparound=False
"""Which trees have which labels. Compiled, since a dict would take as long as the MAST itself."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython
from cython import cast
from cython.cimports.cpython import array as carray
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.sequence import PySequence_Fast_ITEMS
from cython.cimports.mast_plugin.taxa.census import prefetch

# A place in the hash table. `taxon` is one more than the label's number, so that 0 is free.
Slot = cython.struct(code=cython.uint, taxon=cython.int)


class Census:
    """Numbers the labels of some trees in the order of their first appearance.

    Attributes:
        taxa: For each tree, the number of each leaf's label. It is -1 for "", and for a label
            that the same tree has had before, unless repeats are kept.
        labels: For each number, the label.
        unlabelled: For each tree, how many of its labels are "".
        holders: For each number, how many groups of trees have the label.
        repeats: The tree, leaf and number of each label that the same tree has had before.
            If repeats are kept, only each tree's first is here.
    """

    def __init__(self, trees: Sequence[Sequence[str]], groups: Sequence[int], keep: bool) -> None:
        """Count `trees`, each in the group that `groups` gives it. Groups must not decrease."""
        self._keeps_repeats = keep
        self.labels: list[str] = []
        self.unlabelled = [0] * len(trees)
        self.repeats: list[tuple[int, int, int]] = []
        self.holders, self._last_tree, self._groups = array("i"), array("i"), array("i", groups)
        self._table = array("q")
        self.taxa = [self._add(index, tuple(labels)) for index, labels in enumerate(trees)]
        del self.holders[len(self.labels) :], self._last_tree, self._table

    def keep_held_by(self, groups: cython.int) -> int:
        """Renumber `taxa` with only the labels that so many groups have, and count those."""
        numbers = _zeros(len(self.labels))
        number, holders = _ints(numbers), _ints(self.holders)
        kept: cython.int = 0
        for taxon in range(len(numbers)):
            number[taxon] = kept if holders[taxon] == groups else -1
            kept += holders[taxon] == groups
        for of_tree in self.taxa:
            taxa = _ints(of_tree)
            for leaf in range(len(of_tree)):
                if taxa[leaf] >= 0:
                    taxa[leaf] = number[taxa[leaf]]
        return kept

    def _add(self, tree: cython.int, labels: tuple[str, ...]) -> array[int]:
        known: list[str] = self.labels
        self._make_room(len(known) + len(labels))
        table = cast(cython.pointer[Slot], _ints(self._table))
        mask: cython.uint = len(self._table) - 1
        holders, last_tree, group = _ints(self.holders), _ints(self._last_tree), _ints(self._groups)
        found = _zeros(len(labels))
        taxa = _ints(found)
        keeps_repeats: cython.bint = self._keeps_repeats
        has_repeated: cython.bint = False
        for leaf in range(len(labels)):
            taxa[leaf] = cast(cython.int, hash(labels[leaf]))
        for leaf in range(len(labels)):
            if leaf & 0xFFFF == 0:
                PyErr_CheckSignals()
            if leaf + 24 < len(labels):
                # A look-up reads a slot, then what is kept by number, then a label. Fetch each a
                # little ahead, or most of the time goes to waiting for memory.
                prefetch(table + (taxa[leaf + 24] & mask))
                if taxon := table[taxa[leaf + 16] & mask].taxon:
                    prefetch(PySequence_Fast_ITEMS(known) + taxon - 1)
                    prefetch(last_tree + taxon - 1)
                    prefetch(holders + taxon - 1)
                if taxon := table[taxa[leaf + 8] & mask].taxon:
                    prefetch(PySequence_Fast_ITEMS(known)[taxon - 1])
            label, code = labels[leaf], cast(cython.uint, taxa[leaf])
            taxa[leaf] = -1
            if not label:
                self.unlabelled[tree] += 1
                continue
            place = code & mask
            while table[place].taxon and (
                table[place].code != code or known[table[place].taxon - 1] != label
            ):
                place = (place + 1) & mask
            taxon = table[place].taxon - 1
            if taxon < 0:
                taxon = len(known)
                known.append(label)
                table[place], holders[taxon] = Slot(code, taxon + 1), 1
            elif last_tree[taxon] == tree:
                if not (keeps_repeats and has_repeated):
                    self.repeats.append((tree, leaf, taxon))
                has_repeated = True
                if not keeps_repeats:
                    continue
            elif group[last_tree[taxon]] != group[tree]:
                holders[taxon] += 1
            taxa[leaf], last_tree[taxon] = taxon, tree
        return found

    def _make_room(self, labels: cython.Py_ssize_t) -> None:
        size: cython.Py_ssize_t = 8
        while 3 * size < 4 * labels:
            size *= 2
        if size <= len(self._table):
            return
        grown = array("q", [0]) * size
        old, new = (
            cast(cython.pointer[Slot], _ints(self._table)),
            cast(cython.pointer[Slot], _ints(grown)),
        )
        for index in range(len(self._table)):
            if old[index].taxon:
                place = old[index].code & (size - 1)
                while new[place].taxon:
                    place = (place + 1) & (size - 1)
                new[place] = old[index]
        self._table = grown
        self.holders += _zeros(size - len(self.holders))
        self._last_tree += _zeros(size - len(self._last_tree))


def leaf_of_each(taxa: array[int], total: int) -> array[int]:
    """Return the leaf that has each taxon, given the taxon of each leaf or -1."""
    leaves = _zeros(total)
    taxon, leaf_of = _ints(taxa), _ints(leaves)
    for leaf in range(len(taxa)):
        if taxon[leaf] >= 0:
            leaf_of[taxon[leaf]] = cast(cython.int, leaf)
    return leaves


def _zeros(count: int) -> array[int]:
    return array("i", [0]) * count


@cython.cfunc
def _ints(values: carray.array) -> cython.p_int:
    return values.data.as_ints
