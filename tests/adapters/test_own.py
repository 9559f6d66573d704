import pytest

from mast_plugin import LabelWarning, RootingWarning, mast, read
from mast_plugin.model.marks import unmarked_comment
from tests.adapters.kits import Biopython, Ete3


def test_key_is_a_function_of_the_label_or_an_annotation():
    assert mast("((A1,B1),C1);", "((a2,b2),c2);", key=lambda label: label[0].lower()).size == 3
    with pytest.warns(LabelWarning):
        result = mast("((a[&&NHX:S=x],b[&S=y]),c);", "(p[&S=y],q[&S=x]);", key="S")
    assert (result.leaves, result.tree.leaves) == (("x", "y"), ("a", "b"))


def test_rooting_is_read_and_flagged():
    with pytest.warns(RootingWarning):
        mast("[&U]((a,b),c);", "((a,b),c);")
    unrooted = mast("((a,b),(c,d));", "((a,b),(c,d));", rooted=False).tree
    with pytest.warns(RootingWarning):
        unrooted.mast(unrooted)


def test_subtree_keeps_comments_but_not_marks():
    marked = mast("((a[&&NHX:S=x],b[note]),c);", "(a,c);").highlighted()
    for tree in marked, read(marked.newick()):
        assert tree.mast("(a,b);").tree.newick() == "(a[&&NHX:S=x],b[note]);"


@pytest.mark.parametrize(
    ("comment", "rest"),
    [
        ("&&NHX:in_mast=True", ""),
        ("&&NHX:in_mast=False:S=x", "&&NHX:S=x"),
        ("&in_mast=true,!color=#0072B2", ""),
        ('&in_mast=false,!color="#999999",rate=2', "&rate=2"),
        ("&rate=2,in_mast=true,!color=#ff0000", "&rate=2,!color=#ff0000"),
        ("&was_in_mast=true", "&was_in_mast=true"),
        ("&!color=#999999", "&!color=#999999"),
    ],
)
def test_unmarked_comment(comment, rest):
    assert unmarked_comment(comment) == rest


def test_deep_ladder_converts():
    depth = 20_000
    tree = read("(" * depth + "t" + "".join(f",t{number})" for number in range(depth)) + ";")
    assert tuple(Ete3().leaves(tree.to_ete3())) == tree.leaves
    assert tuple(Biopython().leaves(tree.to_biopython())) == tree.leaves
