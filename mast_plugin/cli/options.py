"""The argument parser, and the options that the subcommands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

TREES_HELP = (
    "a Newick, NHX, NEXUS, phyloXML or NeXML file, compressed or not, or - for standard input. "
    "FILE:3, FILE:last, FILE:NAME and FILE:all choose among a file's trees"
)


class Parser(argparse.ArgumentParser):
    """A parser whose errors are one line."""

    def __init__(self, **settings: Any) -> None:
        # Abbreviations would be broken by each new option.
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(formatter_class=layout, allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"mast-plugin: error: {message} (see {self.prog} --help)\n")


class ShowVersion(argparse.Action):
    """Looks the version up only when asked, since that is slow."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(parser.prog, version("mast_plugin"))
        parser.exit()


def at_least(least: int) -> Callable[[str], int]:
    """Return the type of an option that takes a whole number."""

    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
        return int(text)

    return whole_number


def add_comparison_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how trees are compared: `rooted`, `taxon` and `rename`."""
    group = parser.add_argument_group("how to compare")
    rooting = group.add_mutually_exclusive_group()
    rooting.add_argument(
        "--rooted",
        action="store_const",
        const=True,
        help="compare the trees rooted as written; the default, but without its warning",
    )
    rooting.add_argument(
        "--unrooted",
        dest="rooted",
        action="store_const",
        const=False,
        help="ignore the roots, as for trees from IQ-TREE, RAxML or FastTree",
    )
    group.add_argument(
        "--taxon",
        metavar="REGEX",
        help="pick the taxon out of each label: the first group, or else the whole match",
    )
    group.add_argument(
        "--rename", metavar="FILE", help="a file of two columns: a label, and the taxon it is"
    )


def add_workers_option(parser: argparse.ArgumentParser) -> None:
    """Add `workers`."""
    parser.add_argument(
        "--workers", type=at_least(1), metavar="N", help="threads to use (default: every core)"
    )
