"""The node styles of a highlighted tree, which ETE3 and ETE4 have in common."""

from __future__ import annotations

from typing import Any

from mast_plugin.adapters.marks import PENS, Pen

#: The attribute of a marked node that holds the style it had before, if it had one.
EARLIER = "_style_before_mast"

_LABEL_BACKGROUND = "#BFE0F5"


def _look(pen: Pen, **more: object) -> dict[str, object]:
    return {
        "hz_line_color": pen.color,
        "vt_line_color": pen.color,
        "fgcolor": pen.color,
        "hz_line_width": pen.width,
        "vt_line_width": pen.width,
        **more,
    }


_OUTSIDE = _look(PENS[False])
_PATH = _look(PENS[True])
# ETE draws every name in black, so the agreement's names are set off by their background.
_LEAF = _look(PENS[True], bgcolor=_LABEL_BACKGROUND)
#: Indexed by `in_mast`, then by whether the node is a leaf.
_LOOKS = ((_OUTSIDE, _OUTSIDE), (_PATH, _LEAF))


class Styler:
    """Makes styles of a `NodeStyle` class. It changes none, since nodes often share one."""

    def __init__(self, style_class: Any) -> None:
        self._class = style_class
        self._default = dict(style_class())
        self._plain = [[self._default | look for look in looks] for looks in _LOOKS]

    def copy(self, style: dict[str, object]) -> Any:
        """Return a copy of `style`, without the slow checks of the constructor."""
        new = dict.__new__(self._class)
        new.update(style)
        return new

    def marked(self, style: Any, in_mast: int, is_leaf: bool) -> Any:
        """Return `style`, which may be None, with the mark laid over it."""
        if style is None:
            return self.copy(self._plain[in_mast][is_leaf])
        return self.copy(style | _LOOKS[in_mast][is_leaf])

    def unmarked(self, style: Any, earlier: Any) -> Any:
        """Return `style` with the settings of a mark back as they were in `earlier`."""
        new = self.copy(style)
        for name, value in _LEAF.items():
            if style[name] in (value, _OUTSIDE.get(name)):
                new[name] = (earlier or self._default)[name]
        return new
