"""Find the largest set of taxa on which two or more trees agree."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import mast_plugin
from mast_plugin.cli import options, taxon_files, tree_files
from mast_plugin.cli.inputs import Argument, Inputs
from mast_plugin.cli.outputs import STDOUT, check_outputs, delimited, extension, write_all
from mast_plugin.cli.taxa import Taxa
from mast_plugin.errors import MastError
from mast_plugin.summary import some_of
from mast_plugin.tree import Tree

if TYPE_CHECKING:
    from mast_plugin.result import MastResult

NAME = "compare"
PURPOSE = "find the maximum agreement subtree of two or more trees"
EXAMPLES = """\
examples:
  mast-plugin compare species.nwk gene.nwk
  mast-plugin compare --unrooted iqtree.treefile raxml.bestTree --tree mast.nwk
  mast-plugin compare run1.trees:last run2.trees:last --plot tanglegram.pdf
  mast-plugin compare species.nwk gene.nhx --taxon '^[^@]+' --table taxa.tsv
  mast-plugin compare bootstraps.nwk.gz --unrooted --kernel
  cat a.nwk b.nwk | mast-plugin compare - --json
"""

_FIELDS = [
    "size",
    "n_shared",
    "distance",
    "similarity",
    "information",
    "rooted",
    "leaves",
    "dropped",
    "unshared",
]
_OUTPUTS = {
    "--tree": "the MAST: Newick, or by extension .nhx, .nex or .xml",
    "--table": "each taxon's status: TSV, or by extension .csv",
    "--annotate": "the first tree, agreement marked: .nhx, .nex (FigTree) or .xml (phyloXML)",
    "--itol": "an iTOL colour dataset for the first tree",
    "--plot": "a tanglegram of the first two trees: .png, .svg, .pdf or .html",
}


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    trees_help = f"{options.TREES_HELP}. A file given alone means all its trees"
    parser.add_argument("trees", nargs="+", type=Argument.of, metavar="TREE", help=trees_help)
    options.add_comparison_options(parser)
    report = parser.add_argument_group("what to report")
    report.add_argument("--json", action="store_true", help="print the whole result as JSON")
    report.add_argument("--kernel", action="store_true", help="find the taxa in every MAST")
    report.add_argument(
        "--alternatives", type=options.at_least(1), metavar="N", help="list up to N different MASTs"
    )
    files = parser.add_argument_group("files to write (- is standard output)")
    for option, content in _OUTPUTS.items():
        files.add_argument(option, metavar="FILE", help=content)
    files.add_argument(
        "--lengths", action="store_true", help="draw the branches of --plot to scale"
    )


def run(args: Namespace) -> None:
    """Compare the trees, write the files and print the report."""
    _check(args)
    taxa = Taxa(args.taxon, args.rename)
    trees = Inputs().compared(args.trees)
    result = mast_plugin.mast(*trees, rooted=args.rooted, key=taxa.key(trees))
    extras: dict[str, Any] = {}
    if args.kernel:
        extras["kernel"] = result.kernel()
    if args.alternatives:
        extras["alternatives"] = list(result.alternatives(args.alternatives))
    texts = _file_texts(args, result, trees, extras.get("kernel"))
    if args.plot:
        result.save(args.plot, lengths=args.lengths)
    if args.json:
        fields = {field: getattr(result, field) for field in _FIELDS} | extras
        texts[STDOUT] = json.dumps(fields) + "\n"
    write_all(texts)
    if STDOUT not in texts:
        print(result, *_extra_lines(result, extras), sep="\n")


def _check(args: Namespace) -> None:
    outputs = {"--json": STDOUT if args.json else None}
    outputs |= {option: getattr(args, option[2:]) for option in _OUTPUTS}
    check_outputs(outputs, args.trees, args.rename)
    if args.annotate not in (None, STDOUT) and extension(args.annotate) not in tree_files.WRITERS:
        raise MastError(f"--annotate {args.annotate}: the extension must be .nhx, .nex or .xml")
    if args.plot:
        from mast_plugin.draw import check_can_save

        check_can_save(args.plot)
    elif args.lengths:
        raise MastError("--lengths is for a picture: give --plot too")


def _file_texts(
    args: Namespace, result: MastResult, trees: Sequence[Tree], kernel: Sequence[str] | None
) -> dict[str, str]:
    texts = {}
    if args.tree:
        if result.tree is None:
            raise MastError("the trees share no taxa, so --tree has nothing to write")
        texts[args.tree] = tree_files.for_file(result.tree._table, args.tree, result.rooted)
    if args.annotate:
        marked = result.highlighted()._table
        texts[args.annotate] = tree_files.for_file(marked, args.annotate, result.rooted)
    if args.table:
        rows = taxon_files.status_rows(result._comparison, trees, kernel)
        texts[args.table] = delimited(rows, "," if extension(args.table) == ".csv" else "\t")
    if args.itol:
        texts[args.itol] = taxon_files.itol(result._comparison, trees[0])
    return texts


def _extra_lines(result: MastResult, extras: dict[str, Any]) -> list[str]:
    """Describe the kernel and the alternatives by what sets them apart, which is short."""
    rows = []
    if "kernel" in extras:
        kernel = set(extras["kernel"])
        rows.append(("kernel", f"{len(kernel):,} in every MAST"))
        if replaceable := [label for label in result.leaves if label not in kernel]:
            rows.append(("replaceable", some_of(replaceable)))
    for number, leaves in enumerate(map(set, extras.get("alternatives", ())), 1):
        dropped = [label for label in result.leaves + result.dropped if label not in leaves]
        rows.append((f"MAST {number}", f"drops {some_of(dropped) or 'nothing'}"))
    return [f"  {name:<12} {value}" for name, value in rows]
