"""Matching the leaf labels of several trees, and numbering them as taxa."""

from __future__ import annotations

import unicodedata
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from itertools import chain, count, repeat
from typing import NamedTuple

from mast_plugin.errors import LabelError, LabelWarning, warn
from mast_plugin.summary import some_of

Labels = Sequence[str]

_EXAMPLES = 3


class Numbering(NamedTuple):
    """For each tree the taxon of each leaf, or -1; and the number of taxa."""

    taxa: list[array[int]]
    total: int


def number_shared(trees: Sequence[Labels]) -> Numbering:
    """Number the labels that every tree has, in the first tree's order."""
    numbering = _number_identical(trees)
    if numbering:
        return numbering
    keys = _keys(trees)
    shared = set(keys[0]).intersection(*keys[1:]) - {""}
    for index, tree_keys in enumerate(keys):
        _refuse_repeats(index, trees[index], tree_keys, shared)
    _warn_of_unlabelled(keys)
    if not _warn_of_case(trees, keys, shared) and not shared:
        warn_of_nothing_shared(dict(enumerate(trees)))
    return _number(keys, filter(shared.__contains__, keys[0]))


def number_all(trees: Sequence[Labels], first_set: int | None) -> Numbering:
    """Number every label, for comparisons of the trees in pairs.

    Args:
        trees: The labels of each tree.
        first_set: If the first so many trees are compared only with the rest, how many.
    """
    keys = _keys(trees)
    holders: dict[str, set[int]] = defaultdict(set)
    repeating = []
    for index, tree_keys in enumerate(keys):
        distinct = dict.fromkeys(tree_keys)
        if len(distinct) < len(tree_keys):
            repeating.append(index)
        group = index if first_set is None else int(index >= first_set)
        for key in distinct:
            holders[key].add(group)
    holders.pop("", None)
    shared = {key for key, groups in holders.items() if len(groups) > 1}
    for index in repeating:
        _refuse_repeats(index, trees[index], keys[index], shared)
    _warn_of_unlabelled(keys)
    _warn_of_case_in_pairs(holders)
    numbering = _number(keys, holders)
    for index in repeating:
        taxa = numbering.taxa[index]
        counts = Counter(taxa)
        taxa[:] = array("i", (taxon if counts[taxon] == 1 else -1 for taxon in taxa))
    return numbering


def warn_of_nothing_shared(trees: dict[int, Labels]) -> None:
    """Show how some trees, given by their index, label their leaves."""
    samples = [
        f"tree {index + 1} has {_examples(list(filter(None, labels))) or 'none'}"
        for index, labels in list(trees.items())[:_EXAMPLES]
    ]
    warn(LabelWarning(f"the trees share no labels: {'; '.join(samples)}"))


def _number_identical(trees: Sequence[Labels]) -> Numbering | None:
    """The usual case, which needs no normal forms: every tree has just the same labels, once."""
    total = len(trees[0])
    if any(len(labels) != total for labels in trees):
        return None
    taxon_of = dict(zip(trees[0], count()))
    if len(taxon_of) < total or not taxon_of.keys().isdisjoint(("", "''", '""')):
        return None
    taxa = [array("i", range(total))]
    for labels in trees[1:]:
        # Taking each label out as it is found shows a repeat as missing.
        numbers = list(map(taxon_of.copy().pop, labels, repeat(-1)))
        if -1 in numbers:
            return None
        taxa.append(array("i", numbers))
    return Numbering(taxa, total)


def _number(keys: Sequence[Labels], numbered: Iterable[str]) -> Numbering:
    taxon_of = dict(zip(numbered, count()))
    taxa = [array("i", list(map(taxon_of.get, tree_keys, repeat(-1)))) for tree_keys in keys]
    return Numbering(taxa, len(taxon_of))


def _keys(trees: Sequence[Labels]) -> list[Labels]:
    """Return strings that are equal just where labels match.

    Labels match in their normal form. Where that would merge two labels of one tree, those of
    that form match without their quotes, or if that would merge them too, as they are.
    """
    forms = [_normal_forms(labels) for labels in trees]
    stricter: dict[str, Callable[[str], str]] = {}
    for labels, tree_forms in zip(trees, forms, strict=True):
        if tree_forms is labels or len(set(tree_forms)) == len(tree_forms):
            continue
        spellings = defaultdict(set)
        for label, form in zip(labels, tree_forms, strict=True):
            spellings[form].add(label)
        for form, spelled in spellings.items():
            if form and len(set(map(_unquoted, spelled))) < len(spelled):
                stricter[form] = _verbatim
            elif form and len(spelled) > 1:
                stricter.setdefault(form, _unquoted)
    if not stricter:
        return forms
    return [
        [
            stricter[form](label) if form in stricter else form
            for label, form in zip(labels, tree_forms, strict=True)
        ]
        for labels, tree_forms in zip(trees, forms, strict=True)
    ]


def _normal_forms(labels: Labels) -> Labels:
    text = "\n".join(labels)
    if "'" in text or '"' in text or text.count("\n") >= len(labels):
        return [_folded(_unquoted(label)) for label in labels]
    folded = _folded(text)
    return labels if folded == text else folded.split("\n")


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace(" ", "_")


def _unquoted(label: str) -> str:
    quote = label[:1]
    if len(label) > 1 and quote in "'\"" and label.endswith(quote):
        return label[1:-1].replace(2 * quote, quote)
    return label


def _verbatim(label: str) -> str:
    """No normal form has a space, so this key cannot be taken for one."""
    return f" {label}"


def _refuse_repeats(index: int, labels: Labels, keys: Labels, shared: Container[str]) -> None:
    if len(set(keys)) == len(keys):
        return
    spelling = dict(zip(keys, labels, strict=True))
    repeated = [
        spelling[key] for key, times in Counter(keys).items() if times > 1 and key in shared
    ]
    if repeated:
        raise LabelError(
            f"tree {index + 1} has more than one leaf labelled {_examples(repeated, 10)}: "
            f"a shared label must name one leaf"
        )


def _warn_of_unlabelled(keys: Sequence[Labels]) -> None:
    counts = [
        f"{tree_keys.count(''):,} in tree {number}"
        for number, tree_keys in enumerate(keys, 1)
        if "" in tree_keys
    ]
    if counts:
        warn(LabelWarning(f"leaves without a label were left out: {some_of(counts, _EXAMPLES)}"))


def _warn_of_case(trees: Sequence[Labels], keys: Sequence[Labels], shared: set[str]) -> bool:
    """Warn if some labels would be shared but for letter case, and tell whether any would."""
    unshared = [
        {
            key.casefold(): label
            for key, label in zip(tree_keys, labels, strict=True)
            if key and key not in shared
        }
        for tree_keys, labels in zip(keys, trees, strict=True)
    ]
    near = [
        [spelling[folded] for spelling in unshared]
        for folded in unshared[0]
        if all(folded in spelling for spelling in unshared)
    ]
    return _warn_of_near_misses(near)


def _warn_of_case_in_pairs(holders: dict[str, set[int]]) -> None:
    spellings = defaultdict(list)
    for key in holders:
        spellings[key.casefold()].append(key)
    _warn_of_near_misses(
        [
            keys
            for keys in spellings.values()
            if len(keys) > 1
            and holders[keys[0]].isdisjoint(chain(*map(holders.__getitem__, keys[1:])))
        ]
    )


def _warn_of_near_misses(near: Sequence[Labels]) -> bool:
    if near:
        examples = [" / ".join(map(repr, dict.fromkeys(labels))) for labels in near]
        listed = some_of(examples, _EXAMPLES)
        warn(LabelWarning(f"labels that differ only in letter case do not match: {listed}"))
    return bool(near)


def _examples(labels: Labels, most: int = _EXAMPLES) -> str:
    return some_of([*map(repr, labels[:most]), *labels[most:]], most)
