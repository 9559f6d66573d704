"""Reading trees from files, handles and text."""

from __future__ import annotations

from collections.abc import Iterator

from mast_plugin.errors import ParseError, ParseWarning, warn
from mast_plugin.io import formats
from mast_plugin.io.cursor import Cursor, CutOff
from mast_plugin.io.sources import Source, is_source, name_of, opened
from mast_plugin.tree import Tree

__all__ = ["is_source", "parse", "read"]


def read(source: Source, format: str | None = None) -> Tree:
    """Return the one tree in `source`. The arguments are those of `parse`.

    Raises:
        ParseError: The source cannot be read, or holds several trees.
        LimitError: It is past a limit of reading.

    >>> read("((ape,'fruit bat')95,cat);").leaves
    ('ape', 'fruit bat', 'cat')
    """
    trees = parse(source, format)
    tree = next(trees)
    if others := sum(1 for _ in trees):
        cause = f"there are {others + 1:,} trees, not one: use mast_plugin.parse to read them"
        raise ParseError(cause, name_of(source))
    return tree


def parse(source: Source, format: str | None = None) -> Iterator[Tree]:
    """Iterate over the trees in `source`, reading it as they are asked for.

    A file that is still being written gives its whole trees, and a `ParseWarning`.

    Args:
        source: A path, an open handle, or the content itself as text or bytes. It may be
            compressed with gzip, bzip2 or xz.
        format: "newick", "nhx", "nexus", "phyloxml" or "nexml". By default the content tells.

    Raises:
        ParseError: The source cannot be read, or holds no tree.
        LimitError: It is past a limit of reading.

    >>> [tree.leaves for tree in parse("(a,b); (c,(d,e));")]
    [('a', 'b'), ('c', 'd', 'e')]
    """
    if not is_source(source):
        raise TypeError(f"expected a path, an open handle or text, not {type(source).__name__}")
    if format is not None and str(format).lower() not in formats.READERS:
        raise ValueError(f"unknown format {format!r}: use one of {', '.join(formats.READERS)}")
    return _trees(source, format and format.lower())


def _trees(source: Source, format: str | None) -> Iterator[Tree]:
    count = 0
    with opened(source) as stream:
        cursor = Cursor(stream)
        try:
            for table in formats.tables(cursor, format):
                count += 1
                cursor.decoder.own_up(table.names)
                yield Tree._of(table)
            if cursor.truncated:
                raise cursor.cut_off()
        except CutOff as cut:
            if not count:
                raise ParseError(*cut.args) from None
            trees = "the whole tree before it was" if count == 1 else f"{count:,} whole trees were"
            warn(ParseWarning(f"{cut}; {trees} read"))
    if not count:
        raise ParseError("there is no tree in it", stream.name)
