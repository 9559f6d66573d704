"""`mast`: from trees to a result."""

from collections.abc import Iterable
from typing import Any

from mast_plugin.analysis import inputs, optima
from mast_plugin.analysis.options import Options, Rename
from mast_plugin.analysis.result import MastResult
from mast_plugin.model.comparison import Comparison
from mast_plugin.taxa import matching
from mast_plugin.taxa.keys import Key


def mast(
    tree: Any,
    other: Any,
    *more: Any,
    rooted: bool | None = None,
    key: Key = None,
    rename: Rename = None,
    outgroup: str | Iterable[str] | None = None,
) -> MastResult:
    """Find a maximum agreement subtree: a largest set of taxa on which the trees are the same.

    Polytomies are hard, and child order, branch lengths and inner names play no part. The method
    for two rooted trees is that of M.-Y. Kao, "Tree contractions and evolutionary trees".

    Args:
        tree: A tree or inner node of ETE, Bio.Phylo, DendroPy or scikit-bio, a `Tree`, a path,
            an open file, or the text of a tree.
        other: A second tree, of any of those kinds.
        *more: Further trees. The result agrees with all of them.
        rooted: False ignores the roots. None is True, but warns if a tree looks unrooted.
        key: What labels a leaf, if not its name: an attribute, or a function of the leaf. For a
            `Tree`, a file or text, the function is given the label.
        rename: From a label, after `key`, to its taxon: a mapping, the path of a table, a function,
            or a compiled pattern that picks the taxon out. Results keep the trees' own labels.
        outgroup: A taxon or several, by which to root each tree.

    Raises:
        LabelError: A tree repeats a shared label.
        ParseError: A file or text does not hold exactly one tree.
        LimitError: A file, or a problem of three or more trees, is past a limit.
        TypeError: An argument is no tree.

    >>> result = mast("(((a,b),c),(d,e));", "((a,b),((c,d),e));")
    >>> result.size, result.dropped
    (4, ('c',))
    >>> mast("((a,b),(c,d));", "(a,(b,(c,d)));", rooted=False).size
    4
    """
    return compare((tree, other, *more), Options(rooted, key, rename, outgroup))


def compare(trees: Iterable[Any], options: Options) -> MastResult:
    """Do the work of `mast`."""
    recorder = inputs.Recorder(options)
    recorder.add(trees)
    snapshots, taxa, total, options = recorder.finish(matching.number_shared)
    unsolved = Comparison(snapshots, taxa, bytes(total), bool(options.rooted))
    return MastResult(unsolved._replace(agreed=optima.heaviest(unsolved, options)), options)
