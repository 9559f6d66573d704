"""The library's writers. tests/cli has the same files as other programs read them."""

import io

import pytest

from mast_plugin import MastError, mast, pairwise, parse, read, write_matrix, write_table

TEXT = "((a:1.0,'b c':2.0)95:0.5,d:3.0);"


@pytest.mark.parametrize("packing", ["", ".gz", ".bz2", ".xz"])
@pytest.mark.parametrize(
    ("extension", "format"),
    [(".nwk", "newick"), (".nhx", "nhx"), (".nex", "nexus"), (".XML", "phyloxml")],
)
def test_a_tree_reads_back(tmp_path, extension, format, packing):
    path = tmp_path / f"tree{extension}{packing}"
    read(TEXT).write(path)
    assert read(path, format).newick() == TEXT
    assert path.read_bytes().isascii() == (not packing)


def test_a_handle_and_a_stated_format():
    for handle in io.StringIO(), io.BytesIO():
        read(TEXT).write(handle, "nexus")
        assert read(handle.getvalue(), "nexus").newick() == TEXT
    with pytest.raises(ValueError, match="cannot write the format 'png'"):
        read(TEXT).write(io.StringIO(), "png")


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (path := tmp_path / "tree.xml").write_text("old")
    with pytest.raises(MastError, match="control character"):
        read("('a\1',b);").write(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("tree.xml", "old")]


def test_a_table(tmp_path):
    write_table(mast("('=a',b);", "('=a',c);").table(), path := tmp_path / "taxa.csv")
    assert path.read_text() == (
        "taxon,status,tree,label\n'=a,agreed,1,'=a\nb,unshared,1,b\nc,unshared,2,c\n"
    )


def test_a_matrix_names_its_trees(tmp_path):
    (path := tmp_path / "run.nwk").write_text("(a,b); (a,b); best = (a,b);")
    trees = list(parse(path, burnin=1))
    write_matrix(pairwise(trees), handle := io.StringIO(), trees)
    assert handle.getvalue() == "tree\trun.nwk:2\tbest\nrun.nwk:2\t2\t2\nbest\t2\t2\n"
    with pytest.raises(ValueError, match="shape"):
        write_matrix(pairwise(trees), handle, ["one"])
