"""Rank the taxa of many trees by how stable they are, and the trees by how much they agree."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace

import mast_plugin
from mast_plugin.cli import options
from mast_plugin.cli.inputs import Argument, Chooser
from mast_plugin.cli.outputs import Outputs
from mast_plugin.draw import check_can_save

NAME = "stability"
PURPOSE = "find the rogue taxa and the outliers among many trees"
EXAMPLES = """\
examples:
  mast-plugin stability bootstraps.nwk --unrooted --taxa rogues.tsv --plot rogues.pdf
  mast-plugin stability run.trees --burnin 25%
  mast-plugin stability genes/*.treefile --reference species.nwk --unrooted --trees genes.tsv
"""

_FIELDS = ("pairs", "sampled", "seed", "unproved", "rooted", "taxa", "trees")
_OUTPUTS = {
    "--taxa": "each taxon's stability, the least first: TSV, or by extension .csv",
    "--trees": "each tree's mean similarity, likewise",
    "--plot": "a picture of both rankings: .png, .svg or .pdf",
}


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("inputs", nargs="+", type=Argument.of, metavar="TREES", help=options.TREES_HELP)
    add(
        "--reference",
        action="append",
        default=[],
        type=Argument.of,
        metavar="TREE",
        help="compare each tree with this one (default: with every other tree)",
    )
    add("--seed", type=options.at_least(0), metavar="N", help="fix the sample of very many pairs")
    add("--json", action="store_true", help="print the whole result as JSON")
    options.add_workers_option(parser)
    options.add_input_options(parser)
    Outputs.declare(parser, _OUTPUTS)


def run(args: Namespace) -> None:
    """Compare the trees, write the files and print the report."""
    outputs = Outputs(args, _OUTPUTS, args.inputs + args.reference)
    for path in args.plot:
        check_can_save(path, html=False)
    settings, chooser = options.library_options(args), Chooser(args.burnin)
    result = mast_plugin.stability(
        chooser.every(args.inputs),
        chooser.every(args.reference) or None,
        seed=args.seed,
        workers=args.workers,
        progress=sys.stderr.isatty(),
        **settings,
    )
    columns = ["taxon", "comparisons", "stability"]
    writers = {
        "--taxa": lambda path: mast_plugin.write_table(result.taxa, path, columns),
        "--trees": lambda path: mast_plugin.write_table(result.trees, path),
        "--plot": result.save,
    }
    fields = {field: getattr(result, field) for field in _FIELDS}
    outputs.write(writers, json.dumps(fields) if args.json else result)
