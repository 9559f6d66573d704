"""Seeded round trips and mutations. MAST_FUZZ_ROUNDS lengthens them, for a sanitizer build."""

import os
import random
import re
import warnings
from array import array

import pytest

from mast_plugin import parse, read
from mast_plugin.errors import MastError, ParseWarning
from mast_plugin.io.writers.newick import to_newick
from mast_plugin.model.nodes import NodeTable, leaves_of

from .helpers import AWKWARD, Trickle, content
from .test_dialects import DIALECTS
from .test_nexus import RUN, TAXA
from .test_xml import NEXML, PHYLOXML

ROUNDS = int(os.environ.get("MAST_FUZZ_ROUNDS", "400"))
SAMPLES = [
    "2 1\n[&R] (('a''s':1e-3[&x={1,2}],b c:0,5)95/100:.3[9],(é#H1,\"d\")'1:n')r;\r\n(a,b)\n(c,d)",
    RUN,
    f"#NEXUS begin data; matrix\nape AC\n'b c' A[x]C\n; end; {TAXA} begin trees; tree t=(1,2);end;",
    PHYLOXML,
    NEXML,
    *DIALECTS,
]
SPLINTERS = [bytes([byte]) for byte in b"()[]{}*$\\,:;'\"=#<>/.e-10 \r\n\0\xc2\xa0\xff"]


def random_table(rng):
    parents, path = array("i", [-1]), [0]
    for node in range(1, rng.randrange(2, 25)):
        del path[rng.randrange(len(path)) + 1 :]
        parents.append(path[-1])
        path.append(node)
    leaves = set(leaves_of(parents))
    names, supports, comments = [], [], {}
    for node in range(len(parents)):
        name = "".join(rng.choices([*AWKWARD, "\n", "\r", " ", "\\", "\xa0"], k=rng.randrange(3)))
        names.append(name if node in leaves or not name.isdigit() else "")
        supports.append("" if node in leaves else rng.choice(["", "0", "1", "1e-3", "9.5/100"]))
        if rng.random() < 0.2:
            comments[node] = ("&a={1,2}", "it's [nested]", "&&NHX:S=x")[rng.randrange(3) :]
    choices = [float("nan"), 0.0, 1.0, -rng.random(), 10 ** rng.uniform(-30, 30)]
    return NodeTable(
        parents, names, array("d", rng.choices(choices, k=len(names))), supports, comments
    )


def naive_shape(text):
    """Return the parents and names of Newick that has only letters for labels."""
    parents, names, node = [-1], [""], 0
    for token in re.findall(r"[(),]|[a-z]+", text):
        if token in "(,":
            parents.append(node if token == "(" else parents[node])
            names.append("")
            node = len(names) - 1
        elif token == ")":
            node = parents[node]
        else:
            names[node] = token
    return parents, names


def outcome(source):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ParseWarning)
        try:
            return [content(tree._table) for tree in parse(source)]
        except MastError:
            return None


def test_round_trips():
    rng = random.Random(1)
    for _ in range(ROUNDS):
        table = random_table(rng)
        text = to_newick(table)
        assert content(read(Trickle(text.encode(), rng.randrange(1, 99)))._table) == content(table)


def test_exactly_the_valid_strings_are_read():
    rng = random.Random(2)
    valid = 0
    for _ in range(4 * ROUNDS):
        text = "(" + "".join(rng.choices("(),ab", k=rng.randrange(8))) + ");"
        reduced, count = text, 1
        while count:
            reduced, count = re.subn(r"(?<![^(,])\([a-z,]*\)", "x", reduced)
        found = outcome(text)
        if re.fullmatch("[a-z]+;", reduced):
            valid += 1
            assert found[0][:2] == naive_shape(text), text
        else:
            assert found is None, text
    assert valid > ROUNDS / 2


@pytest.mark.parametrize("sample", range(len(SAMPLES)))
def test_mutated_input_gives_sound_trees_or_our_error_however_it_arrives(sample):
    rng = random.Random(sample)
    for _ in range(ROUNDS):
        data = bytearray(SAMPLES[sample].encode())
        for _ in range(rng.randrange(1, 4)):
            at = rng.randrange(len(data) + 1)
            copied = data[rng.randrange(len(data) + 1) :][:9]
            data[at : at + rng.choice([0, 0, 1, 1, 5, 999])] = rng.choice([*SPLINTERS, b"", copied])
        data = b" " * 128 + bytes(data)
        found = outcome(data)
        assert found == outcome(Trickle(data, rng.randrange(1, 9))), data
        for parents, names, lengths, supports, _ in found or ():
            assert len(parents) == len(names) == len(lengths) == len(supports)
            assert parents[0] == -1
            assert all(0 <= parent < node for node, parent in enumerate(parents) if node)
