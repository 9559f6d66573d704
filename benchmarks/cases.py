"""The cases, by suite. Each gives our cost and the cost that it is held against."""

import sys
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from benchmarks import inputs, ours, peers
from benchmarks.measure import Cost, cost_of_command
from tests.shapes import SHAPES

SARS = {
    "sars364k_a / b": ("pairs/sars364k_a.nwk.xz", "pairs/sars364k_b.nwk.xz"),
    "sars364k_binary / a": ("pairs/sars364k_binary.nwk.gz", "pairs/sars364k_a.nwk.xz"),
}


class Case(NamedTuple):
    name: str
    measure: Callable[[], Cost]
    against: str = ""
    measure_against: Callable[[], Cost] | None = None
    #: The most that our time may be, as a multiple of the other.
    most: float | None = None
    most_megabytes: float | None = None
    #: The most that our memory may be, as a multiple of the other.
    most_memory: float | None = None


def rooted():
    small = inputs.unrelated("yule", 1000)
    phangorn = partial(peers.phangorn, small, True)
    own = partial(ours.on_own_trees, small, True)
    yield Case("yule 1,000, `Tree`", own, "phangorn", phangorn, 1 / 1000)
    native = partial(ours.on_native_trees, "ETE3", small)
    yield Case("yule 1,000, ETE3", native, "phangorn", phangorn, 1 / 100)
    for shape in SHAPES:
        paths = inputs.unrelated(shape, 100_000)
        native = partial(ours.on_native_trees, "ETE3", paths)
        parsing = partial(peers.parsing, "ETE3", paths)
        most = 0.2 if shape in ("yule", "uniform") else 1
        yield Case(f"{shape} 100,000, ETE3", native, "ETE3 parsing", parsing, most)


def results():
    path = inputs.unrelated("yule", 100_000)[0]
    for framework in ("ETE3", "Bio.Phylo"):
        parsing = partial(peers.parsing, framework, (path,))
        for method in ("subtree", "highlighted"):
            building = partial(ours.native_result, framework, path, method)
            yield Case(f"`{method}`, yule 100,000", building, f"{framework} parsing", parsing, 1)


def command():
    def against_reading(name, paths, most, megabytes=None):
        reading = partial(peers.parsing, "Bio.Phylo", paths)
        return Case(
            name, partial(ours.command, paths), "Bio.Phylo parsing", reading, most, megabytes
        )

    small = partial(ours.command, inputs.unrelated("yule", 100))
    importing = partial(cost_of_command, sys.executable, "-c", "import Bio.Phylo")
    yield Case("yule 100", small, "importing Bio.Phylo", importing, 1)
    yield against_reading("yule 1,000,000", inputs.unrelated("yule", 10**6), 0.3, 1000)
    yield against_reading("caterpillar 1,000,000", inputs.unrelated("caterpillar", 10**6), 1, 2000)
    for (name, files), most in zip(SARS.items(), (0.3, 0.5), strict=True):
        yield against_reading(name, inputs.public(*files), most)


def growth():
    for shape in SHAPES:
        for sizes in pairwise((10**4, 10**5, 10**6)):
            small, large = (
                partial(ours.on_own_trees, inputs.unrelated(shape, n), True) for n in sizes
            )
            yield Case(f"{shape} {sizes[1]:,}", large, f"{sizes[0]:,}", small, 18, most_memory=12)


def unrooted():
    def against_rooted(name, paths, most=None):
        unrooted, rooted = (partial(ours.on_own_trees, paths, flag) for flag in (False, True))
        return Case(name, unrooted, "rooted", rooted, most)

    small = inputs.unrelated("yule", 100)
    own, phangorn = partial(ours.on_own_trees, small, False), partial(peers.phangorn, small, False)
    yield Case("yule 100", own, "phangorn", phangorn, 1 / 300)
    for shape in ("yule", "uniform", "balanced", "polytomies"):
        yield against_rooted(f"{shape} 100,000", inputs.unrelated(shape, 100_000), 20)
    for shape in ("ladders", "caterpillar"):
        for leaves in (10_000, 30_000):
            yield against_rooted(f"{shape} {leaves:,}", inputs.unrelated(shape, leaves))
    yield against_rooted("wol", inputs.public("pairs/wol_astral.nwk", "pairs/wol_concat.nwk"), 20)
    sars13k = inputs.public("pairs/sars13k_iqtree.nwk", "pairs/sars13k_raxml.nwk")
    yield against_rooted("sars13k", sars13k, 20)
    for (name, files), most in zip(SARS.items(), (50, None), strict=True):
        yield against_rooted(name, inputs.public(*files), most)


def many():
    for rooting in ("--rooted", "--unrooted"):
        related = partial(ours.command, [inputs.related(100, 1000)], rooting)
        yield Case(f"100 related trees of 1,000 taxa, `{rooting}`", related)
    mammals, bootstraps = inputs.public("sets/mammal_genes.nwk.gz", "sets/bootstraps.nwk.gz")
    ours_all, rnr = (
        partial(ours.command, [bootstraps], "--unrooted"),
        partial(peers.rnr_mast, bootstraps),
    )
    yield Case("1,000 bootstrap trees, `--unrooted`", ours_all, "rnr-mast", rnr, 1 / 10)
    one, two = (partial(ours.each_pair, mammals, workers) for workers in (1, 2))
    phangorn = partial(peers.phangorn, (mammals,), True)
    yield Case("a pair of mammal trees, one thread", one, "phangorn", phangorn, 1 / 300)
    yield Case("a pair of mammal trees, two threads", two, "one thread", one, 1 / 1.7)
    one, two = (partial(peers.hashing, threads) for threads in (1, 2))
    yield Case("control: SHA-256, two threads", two, "one thread", one)


def huge():
    yield Case("yule 10,000,000", partial(ours.command, inputs.unrelated("yule", 10**7)))


SUITES = {
    suite.__name__: suite for suite in (rooted, results, command, growth, unrooted, many, huge)
}
