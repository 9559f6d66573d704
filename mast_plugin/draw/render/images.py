"""Writing Matplotlib figures to files, without pyplot or a display."""

from __future__ import annotations

import threading
from collections.abc import Callable
from os import PathLike
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from mast_plugin.io.writers.files import replacing

_SETTINGS: dict[Any, Any] = {
    # Labels stay text that can be searched and edited, and are never read as TeX.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "pdf.use14corefonts": False,
    "text.usetex": False,
    "text.parse_math": False,
    "axes.formatter.use_mathtext": False,
    # The same figure gives the same bytes.
    "svg.hashsalt": "mast_plugin",
}
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DPI = 250
#: Matplotlib's settings belong to the whole process, so two saves must not overlap.
_LOCK = threading.Lock()


def write_image(draw: Callable[[Figure], object], path: str | PathLike[str], kind: str) -> None:
    """Call `draw` on a new figure, and save that as "png", "svg" or "pdf".

    The picture is the same whatever style is in force, except for the choice of fonts.
    `draw` may change Matplotlib's settings: they last only until the file is written.
    """
    with _LOCK, matplotlib.rc_context():
        fonts = dict(matplotlib.rcParams.find_all(r"^font\.(family|serif|sans-serif|monospace)$"))
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(fonts | _SETTINGS)
        figure = Figure()
        draw(figure)
        with replacing(path) as handle:
            figure.savefig(handle, format=kind, dpi=_DPI, metadata=_NO_DATE.get(kind))
