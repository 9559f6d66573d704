"""Trees as files for other programs: Newick, NHX, FigTree's NEXUS and phyloXML.

Comments are rewritten in each format's own style, since ETE3 refuses any but NHX.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from html import escape
from math import isnan

from mast_plugin.errors import LabelWarning, MastError, warn
from mast_plugin.io import supports
from mast_plugin.io.annotations import NHX, features
from mast_plugin.io.writers.files import Target, extension, write_text
from mast_plugin.io.writers.newick import quoted, to_newick
from mast_plugin.model.marks import IN_MAST, INKS
from mast_plugin.model.nodes import NodeTable, leaves_of

_NOT_IN_NHX = re.compile(r"""[:;=,()\[\]'"\x00-\x1f]""")
_NOT_IN_FIGTREE = re.compile(r"""[;()\[\]'"\x00-\x1f]""")
_BARE_IN_FIGTREE = re.compile(r"[\w.+%!/-]+|\{[^{}]*\}|#\w+")
_BARE_IN_NEXUS = re.compile(r"[A-Za-z][\w.]*", re.ASCII)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_tree(table: NodeTable, target: Target, format: str | None) -> None:
    """Write a tree in `format`, or else in the one that the extension of `target` calls for."""
    if format is not None and str(format).lower() not in WRITERS:
        raise ValueError(f"cannot write the format {format!r}: use one of {', '.join(WRITERS)}")
    writer = WRITERS[format.lower() if format else FORMATS.get(extension(target), "newick")]
    if writer in (newick, nhx) and (odd := [name for name in table.names if "'" in name]):
        cause = f"ETE3 misreads labels with an apostrophe in Newick, such as {odd[0]!r}"
        warn(LabelWarning(f"{cause}; phyloXML (.xml) has no such trouble"))
    if writer in (newick, phyloxml):
        table = table._replace(supports=supports.in_table(table))
    write_text(writer(table), target)


def newick(table: NodeTable) -> str:
    """Return plain Newick, or NHX if the tree is marked."""
    return to_newick(table._replace(comments={})) + "\n" if table.marks is None else nhx(table)


def nhx(table: NodeTable) -> str:
    """Return NHX, with the features of all comments."""
    comments: dict[int, tuple[str, ...]] = {}
    for node, old in table.comments.items():
        if pairs := features(old).items():
            fields = ("=".join(_NOT_IN_NHX.sub("_", text) for text in pair) for pair in pairs)
            comments[node] = (":".join([NHX, *fields]),)
    return to_newick(table._replace(comments=comments)) + "\n"


def nexus(table: NodeTable) -> str:
    """Return NEXUS as FigTree reads it. Labels go in a TRANSLATE table, where any is safe."""
    numbers: dict[str, str] = {}
    tokens = [""] * len(table.names)
    for leaf in leaves_of(table.parents):
        if label := table.names[leaf]:
            tokens[leaf] = numbers.setdefault(label, str(len(numbers) + 1))
    comments: dict[int, tuple[str, ...]] = {
        node: (comment,)
        for node, token in enumerate(tokens)
        if (comment := _figtree_comment(table, node, is_leaf=bool(token)))
    }
    words = [_nexus_word(label) for label in numbers]
    rooting = "[&U]" if table.rooted is False else "[&R]"
    text = to_newick(table._replace(names=tokens, comments=comments, marks=None))
    lines = ["#NEXUS", "begin taxa;", f"\tdimensions ntax={len(words)};", "\ttaxlabels"]
    lines += [f"\t\t{word}" for word in words]
    lines += ["\t;", "end;", "begin trees;", "\ttranslate"]
    lines += [",\n".join(f"\t\t{number} {word}" for number, word in enumerate(words, 1)), "\t;"]
    lines += [f"\ttree {_nexus_word(table.name or 'tree1')} = {rooting} {text}", "end;", ""]
    return "\n".join(lines)


def phyloxml(table: NodeTable) -> str:
    """Return phyloXML. It is not indented, which would take quadratic space on a deep tree."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<phyloxml xmlns="http://www.phyloxml.org">',
        f'<phylogeny rooted="{_boolean(table.rooted is not False)}">{_xml_name(table.name)}',
    ]
    open_nodes = [-1]
    for node, parent in enumerate(table.parents):
        while open_nodes[-1] != parent:
            open_nodes.pop()
            lines.append("</clade>")
        open_nodes.append(node)
        lines.append(f"<clade>{_clade_fields(table, node)}")
    lines += ["</clade>"] * (len(open_nodes) - 1) + ["</phylogeny>", "</phyloxml>", ""]
    return "\n".join(lines)


WRITERS: dict[str, Callable[[NodeTable], str]] = {
    writer.__name__: writer for writer in (newick, nhx, nexus, phyloxml)
}
#: The format for each extension.
FORMATS = {
    **dict.fromkeys((".nwk", ".newick", ".tre", ".tree"), "newick"),
    ".nhx": "nhx",
    **dict.fromkeys((".nex", ".nexus", ".nxs"), "nexus"),
    **dict.fromkeys((".xml", ".phyloxml"), "phyloxml"),
}


def _figtree_comment(table: NodeTable, node: int, is_leaf: bool) -> str:
    pairs = features(table.comments.get(node, ()))
    if table.names[node] and not is_leaf:
        pairs["!name"] = table.names[node]
    if table.marks is not None:
        pairs[IN_MAST] = _boolean(table.marks[node])
        pairs["!color"] = INKS[table.marks[node]].color
    fields = (f"{_figtree_word(key)}={_figtree_word(value)}" for key, value in pairs.items())
    return "&" + ",".join(fields) if pairs else ""


def _figtree_word(text: str) -> str:
    text = _NOT_IN_FIGTREE.sub("_", text)
    return text if _BARE_IN_FIGTREE.fullmatch(text) else f'"{text}"'


def _nexus_word(text: str) -> str:
    return text if _BARE_IN_NEXUS.fullmatch(text) else quoted(text)


def _clade_fields(table: NodeTable, node: int) -> str:
    """Return the elements of a clade, in the order that the schema demands."""
    text = _xml_name(table.names[node])
    if not isnan(table.lengths[node]):
        text += f"<branch_length>{table.lengths[node]!r}</branch_length>"
    for support in filter(None, table.supports[node].split("/")):
        text += f'<confidence type="unknown">{support}</confidence>'
    if table.marks is not None:
        ink = INKS[table.marks[node]]
        red, green, blue = bytes.fromhex(ink.color[1:])
        text += (
            f"<width>{ink.width}</width>"
            f"<color><red>{red}</red><green>{green}</green><blue>{blue}</blue></color>"
            f'<property ref="mast:{IN_MAST}" datatype="xsd:boolean" applies_to="node">'
            f"{_boolean(table.marks[node])}</property>"
        )
    return text


def _xml_name(name: str | None) -> str:
    if not name:
        return ""
    if _NOT_IN_XML.search(name):
        raise MastError(f"XML cannot hold the control character in the label {name!r}")
    return "<name>" + escape(name, quote=False).replace("\r", "&#13;") + "</name>"


def _boolean(value: object) -> str:
    return "true" if value else "false"
