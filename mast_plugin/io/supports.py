"""Finding a branch's support in the places where programs put it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import chain, compress

from mast_plugin.io.annotations import features
from mast_plugin.io.readers.scanner import split_support
from mast_plugin.model.nodes import NodeTable

#: The annotations that hold a support, in lower case, the most trusted first.
_KEYS = (
    "b",  # NHX
    "posterior",  # BEAST and RevBayes
    "prob",  # MrBayes
    "pp1",  # ASTRAL
    "localpp",  # ASTER
    "support",
    "bootstrap",
    "consensus support(%)",  # Geneious, as are the next two
    "posterior probability",
    "bootstrap proportion",
    "label",  # FigTree
)
#: ASTRAL writes its annotations as a quoted name, '[q1=0.6;pp1=0.99]'.
_ASTRAL = re.compile(r"[\[;,&](?:pp1|localPP)=([^;,\]]*)")


def in_name(name: str) -> tuple[str, str]:
    """Return the support in an inner node's name, and what is left of the name."""
    if "=" in name and (found := _ASTRAL.search(name)):
        return split_support(found[1])[0], ""
    return split_support(name.strip("'")) if name[:1] == "'" else split_support(name)


def in_features(found: Mapping[str, object]) -> str:
    """Return the support among an inner node's annotations, or ""."""
    values = {str(key).lower(): value for key, value in found.items()}
    return next(filter(None, (split_support(str(values[k]))[0] for k in _KEYS if k in values)), "")


def in_comments(comments: tuple[str, ...]) -> str:
    """Return the support in an inner node's comments, or ""."""
    plain = (in_name(f"[{text}]" if "=" in text else text) for text in comments)
    found = in_features(features(comments))
    return found or next((support for support, rest in plain if support and not rest), "")


def in_table(table: NodeTable) -> list[str]:
    """Return the support of each node of a tree that was read from a file."""
    supports, parents = list(table.supports), table.parents
    named = compress(range(len(parents)), table.names) if "[" in "".join(table.names) else ()
    for node in chain(table.comments, named):
        if node and not supports[node] and node + 1 < len(parents) and parents[node + 1] == node:
            supports[node] = in_comments(table.comments.get(node, ()))
            if not supports[node] and table.names[node].startswith("["):
                supports[node], _ = in_name(table.names[node])
    return supports
