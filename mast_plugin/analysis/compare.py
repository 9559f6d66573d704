"""`mast`: from trees to a result."""

from collections.abc import Iterable
from typing import Any

from mast_plugin.analysis import inputs, optima
from mast_plugin.analysis.optima import warn_of_bounds
from mast_plugin.analysis.options import MinSupport, Options, Rename
from mast_plugin.analysis.result import MastResult
from mast_plugin.model.comparison import Comparison
from mast_plugin.taxa import doubts, matching
from mast_plugin.taxa.keys import Key


def mast(
    tree: Any,
    other: Any,
    *more: Any,
    rooted: bool | None = None,
    key: Key = None,
    rename: Rename = None,
    outgroup: str | Iterable[str] | None = None,
    polytomies: str | None = None,
    min_support: MinSupport = None,
    min_length: float | None = None,
    time_limit: float | None = None,
) -> MastResult:
    """Find a maximum agreement subtree: a largest set of taxa on which the trees are the same.

    Child order and inner names play no part. The method for two rooted trees is that of M.-Y. Kao,
    "Tree contractions and evolutionary trees". With soft polytomies the answer is a largest set on
    which no clades conflict. That is NP-hard, and a size that is not proved gives a `BoundWarning`.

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
        polytomies: "hard" if a polytomy means a simultaneous split, or "soft" if it means that the
            order is unknown. None is hard, unless a threshold is given.
        min_support: Collapse inner branches with less support: 70 or 0.7, "80/95" for branches
            that have two values, or a sequence with a threshold for each tree.
        min_length: Collapse inner branches that are shorter.
        time_limit: Seconds to spend on soft polytomies. By default the effort is a fixed count of
            steps, so that the answer is repeatable.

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
    >>> mast("(((a,b)45,c)99,d);", "(((a,c)90,b)95,d);", min_support=70).size
    4
    """
    options = Options(
        rooted, key, rename, outgroup, polytomies, min_support, min_length, time_limit
    )
    result = compare((tree, other, *more), options)
    if not result.exact:
        sizes = (
            f"{result.size:,} taxa are compatible, and no more than {result.upper_bound:,} can be"
        )
        warn_of_bounds(f"the maximum was not proved: {sizes}")
    return result


def compare(trees: Iterable[Any], options: Options) -> MastResult:
    """Do the work of `mast`."""
    recorder = inputs.Recorder(options)
    recorder.add(trees)
    snapshots, taxa, total, options = recorder.finish(matching.number_shared)
    doubts.warn_of_little_shared(snapshots, total, bool(options.rooted))
    unsolved = Comparison(snapshots, taxa, bytes(total), bool(options.rooted), options.soft)
    agreed, gap = optima.heaviest(unsolved, options)
    return MastResult(unsolved._replace(agreed=agreed, gap=gap), options)
