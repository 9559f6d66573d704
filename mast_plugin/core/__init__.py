"""Kao's algorithm and its extensions, compiled, on integers alone.

`solver` is the way in from Python. The other modules are C functions that run without the GIL:
each `.pxd` file declares the records and functions that its module offers to the rest.
docs/algorithm.md maps the paper to the modules.
"""
