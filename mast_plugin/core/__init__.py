"""Kao's algorithm and its extensions, compiled, on integers alone.

`solver` is the way in from Python, and `dispatch` gives each piece of a question its algorithm.
docs/algorithm.md defines the words used here, and docs/development.md the conventions.
"""

from importlib.util import find_spec

# Without this check, uncompiled sources would fail obscurely in their first `cython` import.
_solver = find_spec(f"{__name__}.solver")
if _solver and _solver.origin and _solver.origin.endswith(".py"):
    raise ImportError(
        f"mast_plugin was imported from sources that are not compiled for this Python "
        f"({_solver.origin}): run `pip install -e .` in the checkout, or start Python elsewhere"
    )
