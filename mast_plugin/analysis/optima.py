"""One MAST, the taxa in all of them, and every one in turn: each by runs with weighted taxa.

A set of taxa is a flag for each taxon, as in `Comparison.agreed`.
"""

from __future__ import annotations

from array import array
from collections.abc import Collection, Iterator
from operator import and_, gt
from typing import NamedTuple

from mast_plugin.analysis.options import Options
from mast_plugin.core.limits import PastLimit
from mast_plugin.core.solver import Solver
from mast_plugin.errors import BoundWarning, LimitError, warn
from mast_plugin.model.comparison import Comparison
from mast_plugin.model.wording import argument


class _Family(NamedTuple):
    """The MASTs that have all the `required` taxa and no `banned` one, and one of them."""

    known: bytes
    required: tuple[int, ...] = ()
    banned: tuple[int, ...] = ()


def heaviest(
    comparison: Comparison,
    options: Options,
    weights: array[int] | None = None,
    banned: Collection[int] = (),
) -> tuple[bytes, int]:
    """Return a heaviest agreement with no `banned` taxon, and how much more one might weigh."""
    taxa = comparison.taxa
    if banned:
        renumber = dict.fromkeys(banned, -1).get
        taxa = [array("i", map(renumber, of_tree, of_tree)) for of_tree in taxa]
    parents = [snapshot.shape for snapshot in comparison.snapshots]
    solver = Solver(len(comparison.agreed), options)
    try:
        return solver.agreement(list(zip(parents, taxa, strict=True)), weights)
    except PastLimit as error:
        raise LimitError(f"the exact MAST of these trees is out of reach: {error}") from None


def warn_of_bounds(cause: str) -> None:
    """Say that the effort ran out, and what to do."""
    warn(BoundWarning(f"{cause}. A longer {argument('time_limit=')} may close the gap"))


def kernel(comparison: Comparison, options: Options) -> bytes:
    """Return the taxa in every MAST. Each run strikes off as many candidates as a MAST can."""
    _need_proof(comparison.gap)
    candidates = comparison.agreed
    while True:
        remaining = bytes(
            map(and_, candidates, _furthest(comparison, options, _Family(candidates)))
        )
        if remaining == candidates:
            return candidates
        candidates = remaining


def alternatives(comparison: Comparison, options: Options) -> Iterator[bytes]:
    """Yield every MAST once, at two runs for each.

    A run either shows that a family has one member, or finds a second. A taxon that only one of
    the two has then splits the family, with a known member on each side.
    """
    _need_proof(comparison.gap)
    return _alternatives(comparison, options)


def _alternatives(comparison: Comparison, options: Options) -> Iterator[bytes]:
    yield comparison.agreed
    families = [_Family(comparison.agreed)]
    while families:
        known, required, banned = family = families.pop()
        found = _furthest(comparison, options, family)
        if found != known:
            yield found
            taxon = bytes(map(gt, known, found)).index(1)
            families.append(_Family(known, (*required, taxon), banned))
            families.append(_Family(found, required, (*banned, taxon)))


def _furthest(comparison: Comparison, options: Options, family: _Family) -> bytes:
    """Return the MAST of `family` that has the fewest of the taxa `family.known`."""
    # Size comes first, then the required taxa, then new ones: each outweighs all that follow.
    required_bonus = comparison.agreed.count(1) + 1
    weight = required_bonus * (len(family.required) + 1)
    weights = array("q", map((weight + 1, weight).__getitem__, family.known))
    for taxon in family.required:
        weights[taxon] += required_bonus
    found, gap = heaviest(comparison, options, weights, family.banned)
    _need_proof(gap)
    return found


def _need_proof(gap: int) -> None:
    if gap:
        raise LimitError(
            "the kernel and the alternatives need a proof of which sets are largest, and the "
            f"effort ran out before one was found: a longer {argument('time_limit=')} may find it"
        )
