"""Running the core on nested tuples, with no reader or adapter in between."""

from array import array

from mast_plugin.analysis.options import Options
from mast_plugin.core.limits import Route
from mast_plugin.core.solver import Solver
from tests import naive


def arrays(tree, taxon_of):
    parents, taxa, stack = array("i"), array("i"), [(tree, -1)]
    while stack:
        node, parent = stack.pop()
        if isinstance(node, tuple):
            stack += [(child, len(parents)) for child in reversed(node)]
        else:
            taxa.append(taxon_of.get(node, -1))
        parents.append(parent)
    return parents, taxa


def agreement(trees, rooted, shortcuts=True, weight=None):
    """Return the labels of the agreement subtree that the core finds."""
    labels = naive.shared(trees)
    taxon_of = {label: taxon for taxon, label in enumerate(labels)}
    weights = array("q", map(weight, labels)) if weight else None
    solver = Solver(len(labels), Options(rooted), shortcuts=shortcuts)
    flags, _ = solver.agreement([arrays(tree, taxon_of) for tree in trees], weights)
    return frozenset(label for label, flag in zip(labels, flags, strict=True) if flag)


def compatible_set(trees, rooted, routes=Route.ALL, shortcuts=True, weight=None, steps=None):
    """Return the labels of the compatible set that the core finds, and the gap to its bound."""
    labels = naive.shared(trees)
    taxon_of = {label: taxon for taxon, label in enumerate(labels)}
    weights = array("q", map(weight, labels)) if weight else None
    solver = Solver(len(labels), Options(rooted, polytomies="soft"), shortcuts=shortcuts)
    solver.routes, solver.steps = routes, solver.steps if steps is None else steps
    flags, gap = solver.agreement([arrays(tree, taxon_of) for tree in trees], weights)
    return frozenset(label for label, flag in zip(labels, flags, strict=True) if flag), gap
