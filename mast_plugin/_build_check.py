"""Imported first, to explain what would otherwise be an obscure failure in a `cython` import."""

from importlib.util import find_spec

_core = find_spec("mast_plugin.core.solver")
if _core and _core.origin and _core.origin.endswith(".py"):
    raise ImportError(
        f"mast_plugin was imported from sources that are not compiled for this Python "
        f"({_core.origin}): run `pip install -e .` in the checkout, or start Python elsewhere"
    )
