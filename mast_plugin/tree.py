"""The package's own tree."""

from __future__ import annotations

from array import array
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from mast_plugin.errors import MastError
from mast_plugin.nodes import NodeTable, leaves_of

if TYPE_CHECKING:
    from mast_plugin.adapters.snapshot import Key
    from mast_plugin.result import MastResult

_PICKLE_VERSION = 1


class Tree:
    """A light, immutable, picklable tree, as `read` and `parse` return it.

    >>> from mast_plugin import read
    >>> tree = read("((ape:1,bat:2)95:1,cat:3);")
    >>> tree.leaves
    ('ape', 'bat', 'cat')
    >>> tree.mast("(ape,(bat,cat));").size
    2
    """

    _table: NodeTable

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("a Tree is made by mast_plugin.read or mast_plugin.parse")

    @classmethod
    def _of(cls, table: NodeTable) -> Tree:
        tree = object.__new__(cls)
        vars(tree)["_table"] = table
        return tree

    @cached_property
    def _leaf_nodes(self) -> array[int]:
        return leaves_of(self._table.parents)

    @cached_property
    def leaves(self) -> tuple[str, ...]:
        """The leaf labels from left to right; "" for a leaf without one."""
        return tuple(map(self._table.names.__getitem__, self._leaf_nodes))

    @property
    def name(self) -> str | None:
        """The name that the file gives the tree, if any."""
        return self._table.name

    def newick(self) -> str:
        """Return the tree as Newick text, with its lengths, supports and comments."""
        from mast_plugin.io.newick_writer import to_newick

        return to_newick(self._table)

    def mast(
        self, other: Any, *more: Any, rooted: bool | None = None, key: Key = None
    ) -> MastResult:
        """Return `mast_plugin.mast(self, other, ...)`."""
        from mast_plugin.api import mast

        return mast(self, other, *more, rooted=rooted, key=key)

    def to_ete3(self) -> Any:
        """Return the tree as a new `ete3.Tree`."""
        from mast_plugin.adapters.ete3 import from_table

        return from_table(self._table)

    def to_biopython(self) -> Any:
        """Return the tree as a new Bio.Phylo tree."""
        from mast_plugin.adapters.biopython import from_table

        return from_table(self._table)

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        count = len(self._leaf_nodes)
        return f"<Tree{name} with {count:,} {'leaf' if count == 1 else 'leaves'}>"

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Tree cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Tree cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (_PICKLE_VERSION, self._table._asdict())


def _unpickle(version: int, fields: dict[str, Any]) -> Tree:
    """Restore a pickled tree. Stored pickles name this function, so it cannot move."""
    if version > _PICKLE_VERSION:
        raise MastError("this Tree was pickled by a later release of mast_plugin: upgrade it")
    return Tree._of(NodeTable(**fields))
