"""From the labels of leaves to the taxa that they stand for. A label that is not touched stays."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from mast_plugin.errors import LabelWarning, warn
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.model.wording import argument
from mast_plugin.taxa.keys import as_labels
from mast_plugin.taxa.matching import normal_form


def pick_taxa(trees: Sequence[Snapshot], picker: Callable[[str], object] | re.Pattern[str]) -> None:
    """Set `taxa` by a function of the label, or a pattern that picks the taxon out of it."""
    for tree in trees:
        labels = tree.labels
        if isinstance(picker, re.Pattern):
            matches = map(picker.search, labels)
            taxa = [next(filter(None, m.groups()), m[0]) if m else "" for m in matches]
        else:
            taxa = as_labels([label and picker(label) for label in labels])
        if not all(taxa):
            taxa = [taxon or label for taxon, label in zip(taxa, labels, strict=True)]
        tree.taxa = taxa
    if isinstance(picker, re.Pattern) and not any(any(map(picker.search, t.labels)) for t in trees):
        warn(LabelWarning(f"the pattern {picker.pattern!r} matches no label"))


def look_up_taxa(trees: Sequence[Snapshot], table: Mapping[str, str]) -> None:
    """Change `taxa` by a table of new names."""
    found = looked_up(trees, table)
    if table and not any(map(any, found)):
        warn(LabelWarning(f"no label is in the first column of {argument('rename=')}"))
    for tree, names in zip(trees, found, strict=True):
        tree.taxa = [name or taxon for name, taxon in zip(names, tree.taxa, strict=True)]


def looked_up(trees: Sequence[Snapshot], table: Mapping[str, str]) -> list[list[str]]:
    """Return what a table has for each leaf, by its label or else by its taxon; "" for nothing."""

    @cache
    def by_normal_form() -> dict[str, str]:
        return {normal_form(label): value for label, value in table.items()}

    @cache
    def loosely(name: str) -> str:
        return name and (table.get(name) or by_normal_form().get(normal_form(name), ""))

    return [
        [
            (label and table.get(label)) or loosely(label) or loosely(taxon)
            for label, taxon in zip(tree.labels, tree.taxa, strict=True)
        ]
        for tree in trees
    ]
