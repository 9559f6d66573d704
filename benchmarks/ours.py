"""What this package takes."""

import sys
from functools import cache, wraps

from benchmarks.measure import Cost, cost_of, cost_of_command, isolated, peak_megabytes
from benchmarks.peers import read_native


def measured_apart(function):
    """Run in a new process, once for the same arguments."""
    return wraps(function)(cache(lambda *args: isolated(_call, function.__name__, args)))


def _call(name, args):
    import mast_plugin

    return globals()[name].__wrapped__(mast_plugin, *args)


@measured_apart
def on_own_trees(package, paths, rooted):
    """Memory is the growth of the peak, from before the trees are read."""
    before = peak_megabytes()
    trees = [tree for path in paths for tree in package.parse(path)]
    seconds, peak = cost_of(lambda: package.mast(*trees, rooted=rooted).leaves)
    return Cost(seconds, peak - before)


@measured_apart
def on_native_trees(package, framework, paths):
    tree, other = (read_native(framework, path) for path in paths)
    return cost_of(lambda: tree.mast(other, rooted=True).leaves)


@measured_apart
def native_result(package, framework, path, method):
    """The tree is compared with itself, so that the agreement subtree is the whole of it."""
    result = package.mast(read_native(framework, path), path, rooted=True)
    return cost_of(lambda: getattr(result, method)(0))


@measured_apart
def each_pair(package, path, workers):
    trees = list(package.parse(path))
    seconds, peak = cost_of(lambda: package.pairwise(trees, rooted=True, workers=workers))
    return Cost(seconds / (len(trees) * (len(trees) - 1) // 2), peak)


def command(paths, rooting="--rooted"):
    return cost_of_command(sys.executable, "-m", "mast_plugin", "compare", rooting, *paths)
