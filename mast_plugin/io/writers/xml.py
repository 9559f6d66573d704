"""Writing phyloXML and NeXML."""

from __future__ import annotations

import re
from math import isnan
from xml.sax.saxutils import escape, quoteattr

from mast_plugin.errors import LabelWarning, MastError, warn
from mast_plugin.io.readers.xml_events import collapsed
from mast_plugin.model.marks import IN_MAST, INKS
from mast_plugin.model.nodes import NodeTable, leaves_of

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_NEXML_START = (
    '<nex:nexml version="0.9" xmlns="http://www.nexml.org/2009" '
    'xmlns:nex="http://www.nexml.org/2009" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    'xmlns:xsd="http://www.w3.org/2001/XMLSchema#" xmlns:mast="urn:mast_plugin:" '
    'xmlns:cdao="http://purl.obolibrary.org/obo/cdao.owl#">'
)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def to_phyloxml(table: NodeTable) -> str:
    """Return phyloXML. It is not indented, which would take quadratic space on a deep tree."""
    lines = [
        _DECLARATION,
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
    if odd := [name for name in table.names if collapsed(name) != name]:
        warn(LabelWarning(f"phyloXML collapses white space, so {odd[0]!r} will not read back"))
    return "\n".join(lines)


def to_nexml(table: NodeTable) -> str:
    """Return NeXML, with supports and marks as metadata."""
    leaves = set(leaves_of(table.parents))
    otus = {name: None for node, name in enumerate(table.names) if name and node in leaves}
    numbers = {name: number for number, name in enumerate(otus)}
    lines = [_DECLARATION, _NEXML_START, '<otus id="taxa">']
    lines += [f'<otu id="o{number}"{_label(name)}/>' for name, number in numbers.items()]
    lines += ["</otus>", '<trees id="trees" otus="taxa">']
    lines.append(f'<tree id="tree1" xsi:type="nex:FloatTree"{_label(table.name)}>')
    for node, name in enumerate(table.names):
        about = f' otu="o{numbers[name]}"' if name and node in leaves else _label(name)
        about += ' root="true"' if not node and table.rooted is not False else ""
        facts = _meta("cdao:has_Support_Value", table.supports[node])
        facts += _meta(f"mast:{IN_MAST}", table.marks and _boolean(table.marks[node]))
        lines.append(f'<node id="n{node}"{about}>{facts}</node>')
    for node, (parent, length) in enumerate(zip(table.parents, table.lengths, strict=True)):
        about = f'id="e{node}" target="n{node}"' + (
            "" if isnan(length) else f' length="{length!r}"'
        )
        if node or not isnan(length):
            lines.append(f'<edge source="n{parent}" {about}/>' if node else f"<rootedge {about}/>")
    return "\n".join([*lines, "</tree>", "</trees>", "</nex:nexml>", ""])


def _label(name: str | None) -> str:
    return f" label={quoteattr(_checked(name))}" if name else ""


def _meta(term: str, content: object) -> str:
    start = '<meta xsi:type="nex:LiteralMeta" datatype="xsd:string"'
    return f'{start} property="{term}" content="{content}"/>' if content else ""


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
    return f"<name>{escape(_checked(name))}</name>" if name else ""


def _checked(name: str) -> str:
    if _NOT_IN_XML.search(name):
        raise MastError(f"XML cannot hold the control character in the label {name!r}")
    return name


def _boolean(value: object) -> str:
    return "true" if value else "false"
