"""How far the core goes with the questions that are NP-hard."""

from enum import IntFlag

from mast_plugin.errors import LimitError

#: The effort for soft polytomies, unless there is a time limit. A step is about a nanosecond.
SOFT_STEPS = 24_000_000_000

#: The leaves of a tree that is compared in the lanes, whose sizes are bytes.
LANE_LEAVES = 255

#: Links between the leaves of two trees.
LINKS = 10_000_000

#: Of three or more trees with hard polytomies, a piece with more leaves goes to MaxSAT first.
PROGRAMME_LEAVES = 1000

# If that fails, the MAST is refused past the following.

#: Taxa in one piece, after each cluster that all the trees share has become a single taxon.
ROOTED_TAXA = 5_000
UNROOTED_TAXA = 2_000
#: Taxa in one piece, squared, times trees: the entries of the distance table.
TABLE_ENTRIES = 500_000_000
#: Steps of backtracking at nodes where every tree has a polytomy.
SEARCH_STEPS = 100_000_000


def out_of_reach(cause: str) -> LimitError:
    """Return the error for a question that is past a limit."""
    return LimitError(f"the exact MAST of these trees is out of reach: {cause}")


def most_taxa(trees: int, rooted: bool) -> int:
    """Return the largest piece that the programme for many trees takes."""
    return min(ROOTED_TAXA if rooted else UNROOTED_TAXA, int((TABLE_ENTRIES / trees) ** 0.5))


def check_taxa(taxa: int, trees: int, rooted: bool) -> None:
    """Refuse a piece that is larger than that."""
    if taxa > (most := most_taxa(trees, rooted)):
        kind = "rooted" if rooted else "unrooted"
        raise out_of_reach(
            f"{taxa:,} taxa remain after folding the clades that all the trees share, and with so "
            f"much conflict the limit for {trees:,} {kind} trees is {most:,}"
        )


def check_links(count: int) -> None:
    """Refuse a comparison that has too many links."""
    if count > LINKS:
        raise LimitError(
            f"the trees have {count:,} links between their leaves, and the limit is {LINKS:,}: "
            f"a taxon with m copies in one tree and n in the other has m times n"
        )


class Route(IntFlag):
    """The ways to solve a piece that has soft polytomies. Tests take each alone."""

    TABLE = 1
    MAXSAT = 2
    SEARCH = 4
    RESOLUTIONS = 8
    ALL = TABLE | MAXSAT | SEARCH | RESOLUTIONS
