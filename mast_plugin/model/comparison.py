"""What a result knows about its inputs, leaf by leaf."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from enum import IntEnum
from itertools import compress
from typing import NamedTuple

from mast_plugin.model.nodes import look_up
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.model.wording import question


class Status(IntEnum):
    """What became of a leaf."""

    AGREED = 0
    DROPPED = 1
    UNSHARED = 2


class Comparison(NamedTuple):
    """Some trees, their matched labels and one agreement subtree."""

    snapshots: Sequence[Snapshot]
    #: For each tree, the taxon of each leaf, or -1 if some tree lacks it. Taxa are numbered
    #: from 0 in the first tree's order.
    taxa: Sequence[array[int]]
    #: For each taxon, whether the agreement subtree has it.
    agreed: bytes
    rooted: bool
    soft: bool = False
    #: How many more taxa an agreement might have. It is 0 if this one is proved the largest.
    gap: int = 0

    @property
    def question(self) -> str:
        """Say how the trees were compared."""
        return question(self.rooted, self.soft)

    def statuses(self, index: int) -> bytes:
        """Return the `Status` of each leaf of one tree."""
        # The last entry serves taxon -1.
        of_taxon = self.agreed.translate(_STATUS_OF_FLAG) + bytes([Status.UNSHARED])
        return look_up(of_taxon, self.taxa[index])

    def labels(self, index: int, status: Status) -> tuple[str, ...]:
        """Return the labels of one tree's leaves that have `status`."""
        return tuple(compress(self.snapshots[index].labels, self._having(index, status)))

    def agreed_nodes(self, index: int) -> list[int]:
        """Return the leaves of one tree that are in the agreement subtree, as node numbers."""
        return list(compress(self.snapshots[index].leaves, self._having(index, Status.AGREED)))

    def _having(self, index: int, status: Status) -> bytes:
        return self.statuses(index).translate(bytes(status) + b"\1" + bytes(255 - status))


_STATUS_OF_FLAG = bytes.maketrans(b"\0\1", bytes([Status.DROPPED, Status.AGREED]))
