"""Checking and writing the files that a command makes."""

from __future__ import annotations

import csv
import io
import os
import stat
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack

from mast_plugin.cli.inputs import STDIN, Argument
from mast_plugin.errors import MastError
from mast_plugin.io.atomic import replacing

STDOUT = "-"
_COMPRESSED = (".gz", ".bz2", ".xz")
_FORMULA_STARTS = ("=", "+", "-", "@")


def extension(path: str) -> str:
    """Return the extension of `path` in lower case, with its dot."""
    return os.path.splitext(path)[1].lower()


def check_outputs(
    outputs: Mapping[str, str | None], trees: Iterable[Argument], renaming: str | None
) -> None:
    """Fail now unless each option's file can be written, and is no input or other output."""
    inputs = [argument.file for argument in trees] + ([renaming] if renaming else [])
    taken = {_identity(file): f"the input {file}" for file in inputs}
    for option, path in outputs.items():
        if path is None:
            continue
        if path != STDOUT:
            _check_writable(option, path)
        identity = _identity(path)
        if path != STDOUT and identity == _identity(STDOUT):
            raise MastError(f"{option} {path} is where standard output goes: use {option} -")
        if identity is not None and identity in taken:
            raise MastError(f"{option} {path} would overwrite {taken[identity]}")
        taken[identity] = f"the output of {option}"


def write_all(texts: Mapping[str, str]) -> None:
    """Write each path's text as UTF-8. No file is replaced until all are written."""
    with ExitStack() as stack:
        for path, text in texts.items():
            if path != STDOUT:
                handle = stack.enter_context(replacing(path))
                handle.write(text.encode())
                handle.flush()
    if STDOUT in texts:
        # An unbuffered stream may take only a part.
        rest = memoryview(texts[STDOUT].encode())
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]


def delimited(rows: Iterable[Sequence[object]], separator: str) -> str:
    """Return rows as TSV or CSV."""
    lines = []
    for row in rows:
        # With the default line ending, a cell that holds a CR is quoted too.
        csv.writer(line := io.StringIO(), delimiter=separator).writerow(row)
        lines.append(line.getvalue()[:-2] + "\n")
    return "".join(lines)


def as_text(label: str) -> str:
    """Return a cell that a spreadsheet will not take for a formula."""
    return f"'{label}" if label.lstrip().startswith(_FORMULA_STARTS) else label


def _check_writable(option: str, path: str) -> None:
    folder = os.path.dirname(os.path.realpath(path))
    is_device = os.path.exists(path) and not os.path.isfile(path)
    if not os.path.basename(path) or os.path.isdir(path):
        fault = "that is a folder, not a file"
    elif extension(path) in _COMPRESSED:
        fault = "outputs are not compressed"
    elif not is_device and not os.path.isdir(folder):
        fault = f"there is no folder {os.path.dirname(path) or folder}"
    elif (os.path.exists(path) and not os.access(path, os.W_OK)) or not (
        is_device or os.access(folder, os.W_OK)
    ):
        fault = "no permission to write there"
    else:
        return
    raise MastError(f"{option} {path}: {fault}")


def _identity(path: str) -> object:
    """Return what is equal for all names of one file, and None for a device."""
    stream = {STDIN: sys.stdin, STDOUT: sys.stdout}.get(path)
    try:
        status = os.fstat(stream.fileno()) if stream else os.stat(path)
    except (OSError, ValueError):
        return path if stream else os.path.normcase(os.path.realpath(path))
    if stat.S_ISREG(status.st_mode):
        return status.st_dev, status.st_ino
    return path if stream else None
