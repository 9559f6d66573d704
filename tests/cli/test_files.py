import csv
import os

import pytest
from Bio import Phylo
from Bio.Nexus import Nexus

import mast_plugin
from mast_plugin.io.annotations import features
from mast_plugin.io.writers.newick import quoted

from ..io.helpers import AWKWARD
from .conftest import FIRST

ANNOTATED = "((a[&rate={1,2},host=\"x:y\"]:1,b:1[note])'95/100:In, (1)':1,(c:1[&&NHX:S=s],d:1):1);"


def ladder(labels):
    return (
        "(" * (len(labels) - 1)
        + quoted(labels[0])
        + "".join(f",{quoted(label)}:1)" for label in labels[1:])
        + ";"
    )


def rows(path, separator="\t"):
    with open(path, encoding="utf-8", newline="") as handle:
        return list(csv.reader(handle, delimiter=separator))


def test_the_mast_keeps_distances_and_supports(command, folder):
    assert "MAST size" in command("compare a.nwk b.nwk --tree out").out
    text = "((a:1.0,b:1.0)90:2.0,(d:1.0,e:1.0)70:2.0);\n"
    assert (folder / "out").read_text() == text
    assert command("compare a.nwk b.nwk --tree -") == (0, text, "")


def test_the_table(command, folder):
    (folder / "c.nwk").write_text("((a@1,b@1),((c,d),(e,y)));")
    command("compare a.nwk c.nwk:1 b.nwk --taxon ^. --kernel --table out.csv")
    assert (folder / "out.csv").read_text() == (
        "taxon,status,tree,label,kernel,label_2,move\n"
        "a,agreed,1,a,yes,a@1,\nb,agreed,1,b,yes,b@1,\nc,dropped,1,c,no,c,1\nd,agreed,1,d,yes,d,\n"
        "e,agreed,1,e,yes,e,\nx,unshared,1,x,no,,\ny,unshared,2,y,no,y,\n"
    )


def test_labels_stay_text_in_a_spreadsheet(command):
    labels = ["=1+1", "+a", "-b", " @c", "d\te", 'f"\rg']
    command("compare --table out.tsv", ladder(labels), ladder(labels))
    expected = ["'=1+1", "'+a", "'-b", "' @c", "d\te", 'f"\rg']
    assert [(row[0], row[3]) for row in rows("out.tsv")[1:]] == [(x, x) for x in expected]


def test_the_itol_dataset_names_the_leaves_as_the_tree_does(command, folder):
    (folder / "a.nwk").write_text(FIRST.replace("a:", "'a, 1':"))
    command("compare a.nwk b.nwk --taxon ^. --itol out.txt")
    found = rows("out.txt")
    assert found[:2] == [["DATASET_COLORSTRIP"], ["SEPARATOR TAB"]]
    data = found[found.index(["DATA"]) + 1 :]
    assert [row[0] for row in data] == ["a, 1", *"bcdex"]
    assert [row[2][0] for row in data] == list("aadaau")
    assert len({row[1] for row in data}) == 3


@pytest.mark.parametrize("name", ["out.nhx", "out.nex"])
def test_marks_are_written(command, name):
    command(f"compare a.nwk b.nwk --annotate {name}")
    table = mast_plugin.read(name)._table
    marks = [features(table.comments[node])["in_mast"][0].lower() for node in range(11)]
    assert "".join(marks) == "ftttttftttf"


def test_marks_in_phyloxml(command):
    command("compare a.nwk b.nwk --annotate out.xml")
    clades = list(Phylo.read("out.xml", "phyloxml").find_clades())
    assert "".join(clade.properties[0].value[0] for clade in clades) == "ftttttftttf"
    assert clades[0].color.to_hex() != clades[1].color.to_hex()
    assert (clades[3].confidence.value, clades[3].branch_length) == (90, 1)


@pytest.mark.parametrize("option", ["--tree", "--annotate"])
@pytest.mark.parametrize(
    ("name", "format"),
    [("o.nwk", "newick"), ("o.nhx", "newick"), ("o.nex", "nexus"), ("o.xml", "phyloxml")],
)
def test_awkward_labels_read_back(command, option, name, format):
    assert command(f"compare {option} {name}", ladder(AWKWARD), ladder(AWKWARD)).status == 0
    assert list(mast_plugin.read(name).leaves) == AWKWARD
    with open(name, encoding="utf-8") as handle:
        names = [leaf.name for leaf in Phylo.read(handle, format).get_terminals()]
    expected = AWKWARD
    if format == "nexus":
        # Bio.Nexus strips every layer of quotes from a name, and then quotes it in its own way.
        expected = [Nexus.safename(Nexus.quotestrip(label)) for label in AWKWARD]
    assert names == expected


@pytest.mark.parametrize("option", ["--tree", "--annotate"])
def test_awkward_labels_read_back_in_ete3(command, folder, option):
    ete3 = pytest.importorskip("ete3")
    # Its reader of quotes cannot take a doubled one, but without that reader the label is kept.
    labels = [label for label in AWKWARD if "'" not in label]
    command(f"compare {option} out.nhx", ladder(labels), ladder(labels))
    text = (folder / "out.nhx").read_text(encoding="utf-8")
    assert ete3.Tree(text, format=1, quoted_node_names=True).get_leaf_names() == labels
    command(f"compare {option} out.nhx", *[ladder(["it's", "b"])] * 2)
    assert ete3.Tree("out.nhx", format=1).mast("(it's,b);").size == 2


def test_annotations_are_rewritten_for_each_reader(command):
    ete3 = pytest.importorskip("ete3")
    command("compare --annotate o.nhx --tree o.nwk", ANNOTATED, ANNOTATED)
    tree = ete3.Tree("o.nhx", format=1, quoted_node_names=True)
    assert ((tree & "a").host, (tree & "c").S, (tree & "c").in_mast) == ("x_y", "s", "True")
    assert len(ete3.Tree("o.nwk", format=1, quoted_node_names=True)) == 4
    command("compare --annotate o.nex", ANNOTATED, ANNOTATED)
    assert Phylo.read("o.nex", "nexus").count_terminals() == 4
    assert features(mast_plugin.read("o.nex")._table.comments[2])["rate"] == "{1,2}"


@pytest.mark.parametrize("name", ["out.nhx", "out.nex", "out.xml"])
def test_a_deep_tree(command, folder, name):
    labels = tuple(f"t{number}" for number in range(3000))
    (folder / "deep").write_text(ladder(labels))
    command(f"compare deep deep --annotate {name}")
    assert mast_plugin.read(name).leaves == labels


def test_the_plot(command, folder):
    assert command("compare a.nwk b.nwk --plot out.html --lengths").status == 0
    assert "<svg" in (folder / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--tree ./a.nwk", "would overwrite the input a.nwk"),
        ("--table link", "would overwrite the input b.nwk"),
        ("--table hard", "would overwrite the input b.nwk"),
        ("--rename old --table old", "would overwrite the input old"),
        ("--tree new --table ./new", "would overwrite the output of --tree"),
        ("--json --tree -", "would overwrite the output of --json"),
        ("--tree old --table absent/new", "no folder absent"),
        ("--tree old --table .", "a folder"),
        ("--tree new --tree ./new", "would overwrite the output of --tree"),
        ("--plot new.html --tree old --itol new", "cannot hold the label"),
        ("--tree old --annotate new.txt", "extension"),
        ("--tree old --plot new.txt", "extension"),
        ("--tree old --itol new", "cannot hold the label"),
        ("--tree old --annotate new.xml", "cannot hold the control character"),
    ],
)
def test_a_refused_output_changes_nothing(command, folder, arguments, cause):
    (folder / "a.nwk").write_text(FIRST.replace("x", "'x\t\1'"))
    (folder / "old").write_text("p q\n")
    os.symlink("b.nwk", "link")
    os.link("b.nwk", "hard")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert command(f"compare a.nwk b.nwk:1 {arguments}").failed_with(cause)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_an_empty_mast_is_not_written(command, folder):
    run = command("compare a.nwk (p,q); --tree out")
    assert (run.status, (folder / "out").exists()) == (1, False)
    assert "share no taxa" in run.err


def test_an_unrooted_comparison_writes_unrooted_trees(command, folder):
    assert command("compare a.nwk b.nwk --unrooted --annotate all.nex --tree mast.xml").status == 0
    assert "[&U]" in (folder / "all.nex").read_text()
    assert 'rooted="false"' in (folder / "mast.xml").read_text()


def test_supports_in_annotations_are_kept(command, folder):
    (folder / "c.nwk").write_text("(((a,b)[&&NHX:B=95],c)[&posterior=0.5],d[&prob=1]);")
    assert command("compare c.nwk c.nwk --tree -").out == "(((a,b)95,c)0.5,d);\n"


def test_a_label_that_ete3_would_misread_gives_a_warning(command, folder):
    (folder / "c.nwk").write_text("((O'Brien,b),c);")
    assert "apostrophe" in command("compare c.nwk c.nwk --tree out.nwk").err
    assert command("compare c.nwk c.nwk --tree out.xml").err == ""


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_failed_write_names_its_file_and_leaves_no_other(command, folder):
    assert command("compare a.nwk b.nwk --tree out.nwk --table /dev/full").failed_with("/dev/full")
    assert sorted(path.name for path in folder.iterdir()) == ["a.nwk", "b.nwk"]


def test_an_option_given_twice_writes_both_files(command, folder):
    command("compare a.nwk b.nwk --tree m.nwk.gz --tree m.xml --plot a.html --plot b.html")
    assert (folder / "m.nwk.gz").read_bytes().startswith(b"\x1f\x8b")
    assert mast_plugin.read("m.nwk.gz").newick() == mast_plugin.read("m.xml").newick()
    assert (folder / "a.html").read_bytes() == (folder / "b.html").read_bytes()


def test_a_picture_keeps_each_trees_own_labels(command, folder):
    command("compare ((a@1,b@1),c@1); ((a@2,b@2),c@2); --taxon ^. --plot out.html")
    page = (folder / "out.html").read_text(encoding="utf-8")
    assert all(f">{label}</text>" in page for label in ("a@1", "a@2", "c@2"))
