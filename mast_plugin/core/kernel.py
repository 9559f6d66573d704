# cython: infer_types=True, cdivision=True
"""What is in every MAST, by runs with large and nearly equal weights.

Each run finds the MAST that has the fewest of the candidates, and those that it lacks are struck
off. When a run strikes off nothing, no MAST lacks any.
"""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.workspace import Workspace, flag_leaves, take
from cython.cimports.mast_plugin.core.clusters import Question
from cython.cimports.mast_plugin.core.dispatch import Answer, solve
from cython.cimports.mast_plugin.core.kernel import Candidates


def narrow_to_kernel(
    work: pointer[Workspace],
    lasting: pointer[Workspace],
    question: Question,
    candidates: Candidates,
) -> cython.int:
    """Clear `standing` for the members that some MAST lacks. Return 0 if that is not proved."""
    mark, label, leaves = work.top, question.trees.label, question.trees.leaves
    member_of, standing, answer = candidates.member_of, candidates.standing, cython.declare(Answer)
    weights = cast(cython.p_longlong, take(work, work.taxa, sizeof(cython.longlong)))
    flags, question.weights = cast(cython.p_char, take(work, work.taxa, 1)), weights
    has_struck: cython.bint = candidates.size < leaves
    while has_struck:
        is_any: cython.bint = False
        for leaf in range(leaves):
            member = member_of[label[leaf]]
            is_candidate: cython.bint = member >= 0 and standing[member]
            weights[label[leaf]], flags[label[leaf]] = candidates.size + 2 - is_candidate, 0
            is_any |= is_candidate
        if not is_any:
            break
        work.join_count = 0
        solve(work, lasting, question, work.top, address(answer))
        if answer.bound > answer.best.weight:
            work.top = mark
            return 0
        flag_leaves(work, answer.best, flags)
        has_struck = _strike_off(label, leaves, candidates, flags)
    work.top = mark
    return 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _strike_off(
    label: cython.p_int, leaves: cython.int, candidates: Candidates, flags: cython.p_char
) -> cython.bint:
    """Clear the members that have no flagged label, and tell whether there were any."""
    member_of, standing = candidates.member_of, candidates.standing
    for leaf in range(leaves):
        member = member_of[label[leaf]]
        if member >= 0 and standing[member] and flags[label[leaf]]:
            standing[member] = 2
    has_struck: cython.bint = False
    for leaf in range(leaves):
        member = member_of[label[leaf]]
        if member >= 0 and standing[member] == 1:
            standing[member], has_struck = 0, True
    for leaf in range(leaves):
        member = member_of[label[leaf]]
        if member >= 0 and standing[member]:
            standing[member] = 1
    return has_struck
