"""Write the matrix of MAST sizes for every pair of trees, each on the taxa that it shares."""

from __future__ import annotations

import os
import re
import sys
import warnings
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple

import mast_plugin
from mast_plugin.cli import options
from mast_plugin.cli.inputs import Argument, Entry, Inputs
from mast_plugin.cli.outputs import STDOUT, as_text, check_outputs, delimited, extension, write_all
from mast_plugin.cli.taxa import Taxa
from mast_plugin.errors import LabelError, MastError

NAME = "pairwise"
PURPOSE = "write the matrix of MAST sizes of many trees"
EXAMPLES = """\
examples:
  mast-plugin pairwise genes.nwk --unrooted
  mast-plugin pairwise genes/*.treefile --against species.nwk --measure similarity
  mast-plugin pairwise run.trees --burnin 25% --output distances.phy
  mast-plugin pairwise genes.nwk --output sizes.csv --heatmap sizes.png
"""

_FORMATS = {".csv": "csv", ".phy": "phylip", ".phylip": "phylip", ".dist": "phylip"}
_NOT_IN_PHYLIP = re.compile(r"[\s():;,\[\]]")


class Matrix(NamedTuple):
    """Values with the names of their rows and columns."""

    values: Sequence[Sequence[float]]
    rows: Sequence[str]
    columns: Sequence[str]


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("trees", nargs="+", type=Argument.of, metavar="TREES", help=options.TREES_HELP)
    add(
        "--against",
        nargs="+",
        action="extend",
        default=[],
        type=Argument.of,
        metavar="TREES",
        help="the trees of the columns (default: those of the rows)",
    )
    add(
        "--burnin",
        type=_burnin,
        default="0",
        metavar="N",
        help="skip the start of each file of several trees: a count, or a share (0.25 or 25%%)",
    )
    add(
        "--measure",
        choices=("size", "distance", "similarity"),
        help="what the cells hold (default: size, but distance for PHYLIP)",
    )
    add("-o", "--output", default=STDOUT, metavar="FILE", help="write the matrix to a file")
    add(
        "--format",
        choices=("tsv", "csv", "phylip"),
        help="the matrix's format (default: by extension .csv or .phy, or else tsv)",
    )
    add("--heatmap", metavar="FILE", help="draw the matrix too: .png, .svg or .pdf")
    options.add_workers_option(parser)
    options.add_comparison_options(parser)


def run(args: Namespace) -> None:
    """Compute the matrix and write it."""
    from mast_plugin import draw

    format = args.format or _FORMATS.get(extension(args.output), "tsv")
    measure: Any = args.measure or ("distance" if format == "phylip" else "size")
    if format == "phylip" and args.against:
        raise MastError("a PHYLIP matrix is square, so it cannot be used with --against")
    outputs = {"--output": args.output, "--heatmap": args.heatmap}
    check_outputs(outputs, args.trees + args.against, args.rename)
    if args.heatmap:
        draw.check_can_save(args.heatmap, html=False)
    taxa, inputs = Taxa(args.taxon, args.rename), Inputs()
    rows, columns = (_kept(inputs, side, args.burnin) for side in (args.trees, args.against))
    row_names, column_names = tree_names(rows), tree_names(columns)
    with _messages_naming(row_names + column_names):
        values = mast_plugin.pairwise(
            [entry.tree for entry in rows],
            [entry.tree for entry in columns] or None,
            rooted=args.rooted,
            key=taxa.key(entry.tree for entry in rows + columns),
            measure=measure,
            workers=args.workers,
            progress=sys.stderr.isatty(),
        )
    matrix = Matrix(values.tolist(), row_names, column_names or row_names)
    text = _phylip(matrix) if format == "phylip" else _table(matrix, format)
    if args.heatmap:
        draw.save_heatmap(values, matrix.rows, matrix.columns, measure, args.heatmap)
    write_all({args.output: text})


def tree_names(entries: Sequence[Entry]) -> list[str]:
    """Name each tree by its own name, or else the shortest form of its place that is unique."""
    sets = {entry.file for entry in entries if entry.number > 1}

    def candidates(index: int, entry: Entry) -> list[str]:
        suffix = f":{entry.number}" if entry.file in sets else ""
        short, full = os.path.basename(entry.file) + suffix, entry.file + suffix
        return [entry.tree.name or short, short, full, f"{full}#{index + 1}"]

    choices = [candidates(index, entry) for index, entry in enumerate(entries)]
    while True:
        counts = Counter(names[0] for names in choices)
        clashing = [names for names in choices if counts[names[0]] > 1 and len(names) > 1]
        if not clashing:
            # A file's name need not be valid Unicode.
            return [names[0].encode(errors="backslashreplace").decode() for names in choices]
        for names in clashing:
            del names[0]


@contextmanager
def _messages_naming(names: Sequence[str]) -> Iterator[None]:
    """The library counts the trees that it is given, which after a burn-in no user would."""
    by_number = {f"tree {number}": name for number, name in enumerate(names, 1)}

    def reworded(message: object) -> str:
        return re.sub(r"\btree \d+\b", lambda tree: by_number.get(tree[0], tree[0]), str(message))

    show = warnings.showwarning
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *rest, **more: show(reworded(message), *rest, **more)
        try:
            yield
        except LabelError as error:
            raise LabelError(reworded(error)) from None


def _burnin(text: str) -> Callable[[int], int]:
    """Return how many trees to skip, as a function of how many a file has."""
    from fractions import Fraction

    if text.isdecimal():
        return lambda _: int(text)
    if re.fullmatch(r"\d*\.?\d+%?", text):
        share = Fraction(text.rstrip("%")) / (100 if text.endswith("%") else 1)
        if share < 1:
            return lambda count: int(share * count)
    raise ArgumentTypeError(f"{text!r} is not a count, or a share such as 0.25 or 25%")


def _kept(
    inputs: Inputs, arguments: Sequence[Argument], burnin: Callable[[int], int]
) -> list[Entry]:
    kept = []
    for argument in arguments:
        entries = inputs.entries(argument)
        skipped = burnin(len(entries)) if len(entries) > 1 else 0
        if skipped >= len(entries):
            raise MastError(
                f"--burnin leaves none of the {len(entries):,} trees of {argument.file}"
            )
        kept += entries[skipped:]
    return kept


def _table(matrix: Matrix, format: str) -> str:
    header = ["tree", *map(as_text, matrix.columns)]
    rows = ([as_text(name), *row] for name, row in zip(matrix.rows, matrix.values, strict=True))
    return delimited(chain([header], rows), "," if format == "csv" else "\t")


def _phylip(matrix: Matrix) -> str:
    """Return a square matrix, which is strict PHYLIP if no name has over ten characters."""
    names = [_NOT_IN_PHYLIP.sub("_", name) for name in matrix.rows]
    if len(set(names)) < len(names):
        names = [f"{name}_{number}" for number, name in enumerate(names, 1)]
    lines = (
        f"{name:<10} {' '.join(map(str, row))}\n"
        for name, row in zip(names, matrix.values, strict=True)
    )
    return f"{len(names)}\n{''.join(lines)}"
