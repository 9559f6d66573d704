"""Reading Newick and NHX."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from math import isnan

from mast_plugin.errors import ParseError, ParseWarning, warn
from mast_plugin.io.readers.scanner import Excess, Fault, Scanner
from mast_plugin.io.text.cursor import Cursor, CutOff, Location
from mast_plugin.model.nodes import NodeTable, leaves_of

NETWORK = "this is a reticulate network, and only trees can be compared"
_DECIMAL_COMMAS = "numbers are written with decimal commas: Newick needs points, as in 0.5"

_MOST_TITLE_LINES = 10
_LONGEST_TITLE = 1000
_LINE = re.compile(rb"[^\r\n]{0,%d}" % _LONGEST_TITLE)
_ONE_LEAF = re.compile(rb"""('([^']|'')*'|"[^"]*")?[^(),;\[]*(\[[^\]]*\][^(),;\[]*)*;\s*$""")
#: Empty statements, and the END that comes along when trees are copied out of NEXUS.
_NO_TREE = re.compile(rb"(?i)end;|;+")
_NAME_BEFORE_TREE = re.compile(rb"([^(),;\[]*[\s=:])(?=[(\[])")
_HYBRID_TAG = re.compile(r"#(H|R|LGT)?\d+$")
_EPITHET = re.compile(r"_?[a-z]{3}")
_FRACTION = re.compile(r"\d+([eE][-+]?\d+)?")


def tables(cursor: Cursor) -> Iterator[NodeTable]:
    """Yield the trees of a Newick text."""
    while first := cursor.skip():
        if first == b"(":
            yield read_tree(cursor, None)
        elif nothing := _NO_TREE.match(cursor.peek(_LONGEST_TITLE)):
            cursor.position += nothing.end()
        else:
            yield read_tree(cursor, _read_heading(cursor))


def read_tree(cursor: Cursor, name: str | None) -> NodeTable:
    """Read the tree that starts at the cursor, with its semicolon."""
    scanner = Scanner()
    # The places of doubtful labels, kept before the cursor drops their text.
    hybrid: Location | None = None
    fraction: Location | None = None
    while not _feed(scanner, cursor):
        if scanner.hashed:
            hybrid = hybrid or cursor.location(scanner.first_hashed)
        if scanner.after_commas:
            fraction = fraction or cursor.location(scanner.first_after_comma)
        if not cursor.more():
            if cursor.peek() in (b"[", b"'", b'"'):
                raise cursor.unclosed()
            raise cursor.cut_off("the text ends before the tree does: a ')' is missing")
    if scanner.hashed and _is_network(scanner):
        raise ParseError(NETWORK, cursor.name, *(hybrid or cursor.location(scanner.first_hashed)))
    if scanner.after_commas and _has_decimal_commas(scanner):
        place = fraction or cursor.location(scanner.first_after_comma)
        raise ParseError(_DECIMAL_COMMAS, cursor.name, *place)
    _warn_of_bracketed_genera(scanner, cursor.name)
    rooted, cursor.rooted = cursor.rooted, None
    fields = scanner.parents, scanner.names, scanner.lengths, scanner.supports, scanner.comments
    return NodeTable(*fields, name, rooted)


def _feed(scanner: Scanner, cursor: Cursor) -> bool:
    """Scan the text in hand, and tell whether the tree is whole."""
    try:
        cursor.position = scanner.feed(cursor.data, cursor.position, cursor.last)
    except Excess as excess:
        raise cursor.past_limit(*excess.args) from None
    except Fault as fault:
        cause, position = fault.args
        # Networks give a hybrid's branch more numbers, as in "#H1:0.5::0.3".
        if cursor.data.startswith(b":", position) and _hybrids(scanner):
            cause = NETWORK
        raise cursor.error(cause, position) from None
    return scanner.done


def _warn_of_bracketed_genera(scanner: Scanner, file: str | None) -> None:
    """NCBI brackets a doubtful genus, as in [Clostridium]_scindens, which unquoted is a comment."""
    for node, (comment, *_) in scanner.comments.items():
        if comment.istitle() and comment.isalpha() and _EPITHET.match(name := scanner.names[node]):
            cause = f"[{comment}] was read as a comment, leaving the label {name!r}"
            warn(ParseWarning(str(ParseError(f"{cause}: quote labels that have brackets", file))))
            return


def _read_heading(cursor: Cursor) -> str | None:
    """Read the counts or titles above a tree, and return any name on the tree's own line."""
    line = cursor.look(_LINE)
    # The second case is a quoted label that runs on past the line.
    if _ONE_LEAF.match(line) or (line.startswith(b"'") and line.count(b"'") % 2):
        return None
    cause = (
        f"expected a tree, which starts with '(', but found {line.decode(errors='ignore')[:40]!r}"
    )
    start = cursor.location()
    for _ in range(_MOST_TITLE_LINES + 1):
        is_long = len(line) == _LONGEST_TITLE
        is_open = line.count(b"(") != line.count(b")")
        is_tree = is_long or is_open or (b"(" in line and b";" in line)
        if is_tree and (named := _NAME_BEFORE_TREE.match(line)):
            cursor.position += named.end()
            cursor.skip()
            return named[1].decode().strip(" \t=:") or None
        if is_tree:
            break
        cursor.position += len(line)
        if not cursor.peek():
            raise CutOff(cause, cursor.name, *start)
        if (first := cursor.skip()) == b"(":
            return None
        if not first:
            break
        line = cursor.look(_LINE)
    raise ParseError(cause, cursor.name, *start)


def _hybrids(scanner: Scanner) -> dict[str, list[int]]:
    """Group the nodes whose labels end in a tag such as #H1."""
    groups = defaultdict(list)
    for node in scanner.hashed:
        if tag := _HYBRID_TAG.search(scanner.names[node]):
            groups[tag[0]].append(node)
    return groups


def _is_network(scanner: Scanner) -> bool:
    """Tell whether a leaf stands for another node, as in extended Newick.

    Sequencing lanes ("5012_3#7") and PAML's branch marks ("ape #1") look alike, but do not.
    """
    names, parents = scanner.names, scanner.parents
    for tag, nodes in _hybrids(scanner).items():
        inner = {node for node in nodes if node + 1 < len(parents) and parents[node + 1] == node}
        inner_names = {names[node] for node in inner}
        is_typed = not tag[1].isdigit()
        if len(nodes) > 1 and any(
            names[leaf] == tag or names[leaf] in inner_names or (is_typed and inner)
            for leaf in set(nodes) - inner
        ):
            return True
    return False


def _has_decimal_commas(scanner: Scanner) -> bool:
    """Tell whether the leaves that follow a whole number and a comma are really its fraction."""
    if scanner.has_points:
        return False
    names, lengths, leaves = scanner.names, scanner.lengths, leaves_of(scanner.parents)
    fractions = {node for node in scanner.after_commas if _FRACTION.fullmatch(names[node])}
    others = [leaf for leaf in leaves if leaf not in fractions]
    if not any(isnan(lengths[leaf]) for leaf in others):  # As in "(a:0,5,b:1)".
        return any(isnan(lengths[node]) for node in fractions)
    # As in "((a,b)0,95,c)", where no real label is a number.
    return bool(fractions) and not any(names[leaf].isdigit() for leaf in others)
