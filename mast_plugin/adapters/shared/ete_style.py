"""The node styles of a highlighted tree, which ETE3 and ETE4 have in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from mast_plugin.adapters.shared.walk import dicts_as
from mast_plugin.model import palette
from mast_plugin.model.marks import INKS, Ink

#: The attribute of a marked node that holds the settings that the mark covers, if any.
EARLIER = "_style_before_mast"


def _settings(ink: Ink, **more: object) -> dict[str, object]:
    return {
        "hz_line_color": ink.color,
        "vt_line_color": ink.color,
        "fgcolor": ink.color,
        "hz_line_width": ink.width,
        "vt_line_width": ink.width,
        **more,
    }


_OUTSIDE = _settings(INKS[False])
_PATH = _settings(INKS[True])
# ETE draws every name in black, so the agreement's names are set off by their background.
_LEAF = _settings(INKS[True], bgcolor=palette.AGREED_TINT)
_LOOKS = (_OUTSIDE, _PATH, _LEAF)


class Styler:
    """Makes styles of a `NodeStyle` class. It changes none, since nodes often share one.

    Each node gets a style of its own, because ETE's layout functions do change them.
    """

    def __init__(self, style_class: Any) -> None:
        self._class = style_class
        self._default = dict(style_class())
        self._on_default = [self._default | look for look in _LOOKS]

    def copy(self, style: Any) -> Any:
        """Return a copy of `style`."""
        return dicts_as(self._class, [style])[0]

    def covered(self, style: Any) -> tuple[object, ...] | None:
        """Return the settings of `style` that a mark would cover, or None if it is the default."""
        return None if style == self._default else tuple(map(style.get, _LEAF))

    def marked(self, styles: Iterable[Any], marks: bytes, children: Iterable[Any]) -> list[Any]:
        """Lay marks over some nodes' styles, which may be None."""
        looks = (mark and (1 if below else 2) for mark, below in zip(marks, children, strict=True))
        settings = (
            self._on_default[look] if style is None else style | _LOOKS[look]
            for style, look in zip(styles, looks, strict=True)
        )
        return dicts_as(self._class, settings)

    def unmarked(self, style: Any, covered: tuple[object, ...] | None) -> Any:
        """Return `style` without the mark but with what the user has set since; None if plain."""
        if covered is None and style in self._on_default:
            return None
        new = self.copy(style)
        earlier = dict(zip(_LEAF, covered, strict=True)) if covered else self._default
        for name, value in _LEAF.items():
            if style[name] in (value, _OUTSIDE.get(name)):
                new[name] = earlier[name]
        return new
