"""Maximum agreement subtrees of phylogenetic trees, for ETE and Biopython.

Importing this package gives the trees of ETE3, Bio.Phylo, DendroPy and scikit-bio a `mast`
method. The names below and `mast_plugin.ete4.Tree` are public; all other modules are internal.
"""

from mast_plugin import _build_check  # noqa: F401
from mast_plugin import adapters as _adapters
from mast_plugin.api import mast
from mast_plugin.errors import (
    LabelError,
    LabelWarning,
    LimitError,
    MastError,
    MastWarning,
    ParseError,
    ParseWarning,
    RootingWarning,
)
from mast_plugin.io import parse, read
from mast_plugin.matrix import pairwise
from mast_plugin.result import MastResult
from mast_plugin.significance import PermutationResult, permutation_test
from mast_plugin.tree import Tree

__all__ = [
    "LabelError",
    "LabelWarning",
    "LimitError",
    "MastError",
    "MastResult",
    "MastWarning",
    "ParseError",
    "ParseWarning",
    "PermutationResult",
    "RootingWarning",
    "Tree",
    "mast",
    "pairwise",
    "parse",
    "permutation_test",
    "read",
]

_adapters.attach()
