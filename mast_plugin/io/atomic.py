"""Writing a file whole or not at all."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only if the block ends without an error.

    A link is followed, and a device or pipe, which cannot be replaced, is written directly.
    """
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".mast-{os.urandom(8).hex()}.tmp")
    is_device = os.path.exists(path) and not os.path.isfile(path)
    try:
        with open(path, "wb") if is_device else open(draft, "xb") as handle:
            yield handle
        if not is_device:
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)
    except OSError as error:
        if error.errno and error.filename in (draft, None):
            error.filename = os.fspath(path)
        raise
    finally:
        with suppress(OSError):
            os.unlink(draft)
