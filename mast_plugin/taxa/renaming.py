"""From the labels of leaves to the taxa that they stand for."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence

from mast_plugin.errors import LabelWarning, warn
from mast_plugin.model.wording import argument
from mast_plugin.taxa.keys import as_labels
from mast_plugin.taxa.matching import normal_form

Function = Callable[[str], object]


class Renamer:
    """Renames the labels of one tree after another. A label that it does not touch stays.

    Args:
        picker: A function of the label, or a pattern that picks the taxon out of it.
        table: New names. A label is looked up whole, and then as `picker` leaves it.
    """

    def __init__(self, picker: Function | re.Pattern[str] | None, table: Mapping[str, str]) -> None:
        self._picker = picker
        self._table = {normal_form(label): taxon for label, taxon in table.items()} | dict(table)
        self._taxa = {"": ""}
        self._has_matched = self._has_looked_up = False

    def taxa(self, labels: Sequence[str]) -> list[str]:
        """Return the taxon of each label."""
        for label in labels:
            if label not in self._taxa:
                picked = self._picked(label)
                self._taxa[label] = self._looked_up(label) or self._looked_up(picked) or picked
        return list(map(self._taxa.__getitem__, labels))

    def warn_if_idle(self) -> None:
        """Point out a pattern or a table that has had no effect on any tree."""
        if isinstance(self._picker, re.Pattern) and not self._has_matched:
            warn(LabelWarning(f"the pattern {self._picker.pattern!r} matches no label"))
        if self._table and not self._has_looked_up:
            warn(LabelWarning(f"no label is in the first column of {argument('rename=')}"))

    def _picked(self, label: str) -> str:
        if self._picker is None:
            return label
        if not isinstance(self._picker, re.Pattern):
            return as_labels([self._picker(label)])[0] or label
        if not (match := self._picker.search(label)):
            return label
        self._has_matched = True
        return next(filter(None, (*match.groups(), match[0])), label)

    def _looked_up(self, label: str) -> str | None:
        taxon = self._table and (self._table.get(label) or self._table.get(normal_form(label)))
        self._has_looked_up |= bool(taxon)
        return taxon or None
