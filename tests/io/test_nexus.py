import pytest

from mast_plugin import parse, read
from mast_plugin.errors import ParseError, ParseWarning

from .helpers import Trickle, newicks

TAXA = "begin taxa; dimensions ntax=3; taxlabels ape 'fruit bat' cat; end;"
RUN = """#NEXUS
[ID: 1; it's a run]
begin trees;
  translate 1 ape, 2 'fruit bat', 3 cat;
  tree gen.0 = [&U] ((1:0.1,2:0.2):1,3:1);
  tree gen.1 = [&U] ((1:0.1,3:0.2):1,2:1);
end;
"""


@pytest.mark.parametrize(
    "text",
    [
        "Begin Trees; TRANSLATE 1 ape, 2 'fruit bat', 3 cat; Tree * t = ((1,2),3); ENDBLOCK;",
        "begin trees; translate\n1 ape\n2 fruit bat [a note],\n,x cat,; tree t=((1,2),x); end",
        TAXA + "begin trees; tree t = ((1,2),cat); end;",
        TAXA + "begin trees; translate 3 ape; tree t = ((3,'fruit bat'),cat); end;",
        "begin data; dimensions ntax=3 nchar=4; format interleave; matrix\n"
        "ape AC\n'fruit bat' A[x]C\ncat AC\n\nape GT\n'fruit bat' GT\ncat GT\n; end;"
        "begin trees; tree t = ((1,2),3); end;",
        "begin taxa; title A_1; taxlabels ape 'fruit bat' cat; end;"
        "begin taxa; title B; taxlabels x y z; end;"
        "begin trees; link taxa = 'a 1'; tree t = ((1,2),3); end;",
        "begin sets; charset 5'UTR = 1-9; text 'end; tree x = (y,z);'; tree u = (y,z); end;"
        "begin trees; [tree v = (y,z); [nested]] tree t = ((ape,'fruit bat'),cat); end;"
        'begin figtree; set a="b"; end;',
    ],
)
def test_ways_to_name_taxa(text):
    data = f"#NEXUS\n{text}".encode()
    assert newicks(data) == newicks(Trickle(data, 1)) == ["((ape,'fruit bat'),cat);"]


def test_numbers_can_be_labels():
    assert read("#nexus begin trees; tree t = (10,20); end;").leaves == ("10", "20")
    text = "#NEXUS begin taxa; taxlabels 2 1; end; begin trees; tree t = (1,2); end;"
    assert read(text).leaves == ("1", "2")


def test_supports_are_not_translated():
    text = "begin trees; translate 1 a, 2 b, 3 c; tree t = ((1,2)1,3); end;"
    assert newicks(text) == ["((a,b)1,c);"]


def test_each_block_has_its_own_translation():
    block = "begin trees; translate 1 {}, 2 {}; tree t = (1,2); end;\n"
    assert newicks("#NEXUS\n" + block.format(*"ab") + block.format(*"cd")) == ["(a,b);", "(c,d);"]


def test_names_and_rooting():
    trees = parse(
        "#NEXUS begin trees; tree STATE_0 [&lnP=-1.5,posterior=-2] = [&R] (a,b);"
        "tree 'my tree'=[&U][&W 1/2](a,b); utree 3 = (a,b); tree plain one = (a,b); end;"
    )
    found = [(tree.name, tree._table.rooted) for tree in trees]
    assert found == [("STATE_0", True), ("my tree", False), ("3", False), ("plain one", None)]


def test_annotations_of_beast_mrbayes_and_treetime():
    tree = read(
        "#NEXUS begin trees; tree t = (a[&hpd={1,2}]:[&rate=3]1,b[&prob=1]:2[&length_mean=2],"
        '(c,d)NODE_1:3[&mutations="A1G,C2T",date=2020.5]); end;'
    )
    assert tree.leaves == tuple("abcd")
    assert tree._table.comments == {
        1: ("&hpd={1,2}", "&rate=3"),
        2: ("&prob=1", "&length_mean=2"),
        3: ('&mutations="A1G,C2T",date=2020.5',),
    }


def test_a_run_cut_anywhere_gives_its_whole_trees():
    whole = newicks(RUN)
    first, second = (RUN.index(f"{leaf}:1);") + 4 for leaf in "32")
    for end in range(1, first):
        with pytest.raises(ParseError):
            newicks(RUN[:end].encode())
    for end in range(first, RUN.index("end;") + 3):
        with pytest.warns(ParseWarning, match="whole tree"):
            assert newicks(RUN[:end]) == whole[: 1 + (end >= second)]


def test_a_resumed_run_goes_on_after_its_end():
    assert newicks(RUN + "tree gen.2 = (3,(2,1));")[2] == "(cat,('fruit bat',ape));"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TAXA, "no tree in a TREES block"),
        (TAXA + "begin trees; tree t = (1,4); end;", "taxon number 4"),
        ("begin trees; translate 1 a; tree t = (1,2); end;", "taxon number 2"),
        (TAXA.replace("'", "") + "begin trees; tree t = (1,2); end;", "taxon number 1"),
        ("begin trees; translate 1 a, 1 b; tree t = (1,1); end;", "two labels"),
        ("begin trees; translate 1 a, 2; tree t = (1,2); end;", "expected a label"),
        ("begin trees; translate 1 a, 2 b\ntree t = (1,2); end;", "no ';'"),
        ("begin trees; title x\ntree t = (a,b); tree u = (a,b); end;", "expected TREE"),
        ("begin trees; (a,b); end;", "TREE name ="),
        ("begin trees; tree t = ; end;", "has no tree"),
        ("begin networks; network n = ((a,(b)#H1),(#H1,c)); end;", "reticulate network"),
    ],
)
def test_faults(text, cause):
    with pytest.raises(ParseError, match=cause):
        newicks("#NEXUS\n" + text)
