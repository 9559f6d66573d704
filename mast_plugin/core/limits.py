"""Where the MAST of three or more trees is refused rather than attempted."""

#: Taxa in one piece, after each cluster that all the trees share has become a single taxon.
ROOTED_TAXA = 5_000
UNROOTED_TAXA = 2_000
#: Taxa in one piece, squared, times trees: the entries of the distance table.
TABLE_ENTRIES = 500_000_000
#: Steps of backtracking at nodes where every tree has a polytomy.
SEARCH_STEPS = 100_000_000


class PastLimit(Exception):
    """The problem is past one of these limits."""
