import pytest

from mast_plugin import parse, read
from mast_plugin.errors import ParseError, ParseWarning

from .helpers import Trickle, newicks

PHYLOGENY = """<phylogeny rooted="false"><name>one</name>
<clade>
  <clade branch_length="0.5"><name>Inner</name>
    <confidence type="bootstrap">95</confidence><confidence type="probability">0.9</confidence>
    <clade><name> a &amp; b </name><branch_length>1e-3</branch_length>
      <sequence><name>gene</name></sequence></clade>
    <clade><taxonomy><code>MOUSE</code><scientific_name>Mus</scientific_name></taxonomy></clade>
  </clade>
  <clade><sequence><accession source="x">P1</accession></sequence></clade>
</clade></phylogeny>"""
PHYLOXML = f'<phyloxml xmlns="http://www.phyloxml.org">{PHYLOGENY}</phyloxml>'
NEXML = """<?xml version="1.0"?><!-- <other> -->
<nex:nexml xmlns:nex="http://www.nexml.org/2009">
<otus id="o"><otu id="o1" label="ape"/><otu id="o2" label="fruit bat"/><otu id="cat"/></otus>
<trees otus="o"><tree id="t1" label="one">
  <node id="n3" otu="o1" label="n3"/><node id="n4" otu="o2"/><node id="n5" otu="cat"/>
  <node id="n1" root="true"/><node id="n2" label="95"/>
  <rootedge target="n1" length="2"/>
  <edge source="n2" target="n3" length="0.5"/><edge source="n2" target="n4"/>
  <edge source="n1" target="n2"/><edge source="n1" target="n5"/>
</tree></trees></nex:nexml>"""


@pytest.mark.parametrize(
    ("text", "newick", "rooted"),
    [
        (PHYLOXML, "(('a & b':0.001,Mus)'95/0.9:Inner':0.5,P1);", False),
        (NEXML, "((ape:0.5,'fruit bat')95,cat):2.0;", True),
    ],
)
def test_reading(text, newick, rooted):
    for source in (text, "\n " + text, Trickle(text.encode(), 3)):
        tree = read(source)
        assert (tree.newick(), tree.name, tree._table.rooted) == (newick, "one", rooted)


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "Shift_JIS", "UTF-16"])
def test_the_declared_encoding_is_obeyed(encoding):
    label = "é" if encoding == "ISO-8859-1" else "表"
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + PHYLOXML.replace("Mus", label)
    assert read(text.encode(encoding)).leaves[1] == read(text).leaves[1] == label


def test_a_deep_ladder():
    text = "<phyloxml><phylogeny>" + "<clade>" * 50_000 + "</clade>" * 50_000
    assert len(read(text + "</phylogeny></phyloxml>")._table.parents) == 50_000


def test_a_cut_gives_the_whole_trees():
    for end in range(0, len(PHYLOGENY), 7):
        with pytest.warns(ParseWarning, match="whole tree"):
            assert len(newicks(f"<phyloxml>{PHYLOGENY}{PHYLOGENY[:end]}")) == 1


def test_trees_before_a_fault_are_given():
    trees = parse(f"<phyloxml>{PHYLOGENY}</wrong>")
    assert next(trees).name == "one"
    with pytest.raises(ParseError, match=r"line 10, column \d+: bad XML: mismatched tag"):
        next(trees)


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    outside = tmp_path / "outside.txt"
    outside.write_text("outside")
    for doctype in (
        '[<!ENTITY e "inside">]',
        f'[<!ENTITY e SYSTEM "{outside.as_uri()}">]',
        f'SYSTEM "{outside.as_uri()}"',
    ):
        with pytest.raises(ParseError, match="entities are not expanded"):
            read(f"<!DOCTYPE phyloxml {doctype}>" + PHYLOXML.replace("Mus", "&e;"))


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (PHYLOXML, "1e-3", "0,5", "decimal comma"),
        (PHYLOXML, "Mus", "&e;", "undefined entity"),
        (PHYLOXML, "</phylogeny>", "<clade/></phylogeny>", "second root"),
        (PHYLOXML, "</phylogeny>", '<clade_relation type="network_connection"/>', "network"),
        (PHYLOXML, PHYLOGENY, "<phylogeny/>", "no tree"),
        (PHYLOXML, "phyloxml", "html", "<html> markup"),
        (NEXML, "<tree ", "<network ", "reticulate network"),
        (NEXML, "</tree>", '<edge source="n1" target="n4"/></tree>', "reticulate network"),
        (NEXML, 'source="n1" target="n2"', 'source="n3" target="n2"', "do not join"),
        (NEXML, 'target="n5"', 'target="n9"', "unknown node 'n9'"),
        (NEXML, 'otu="o2"', 'otu="o9"', "unknown OTU 'o9'"),
        (NEXML, 'id="n4"', 'id="n3"', "two nodes have the id"),
        (NEXML, 'label="95"', 'root="true"', "marked as its root"),
    ],
)
def test_faults(text, old, new, cause):
    with pytest.raises(ParseError, match=cause):
        read(text.replace(old, new))
