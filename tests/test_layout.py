"""The design that the folders show."""

import ast
from collections import defaultdict
from pathlib import Path

import mast_plugin

PACKAGE = Path(mast_plugin.__file__).parent
#: From the top down. A module may import only from its own layer and those after it.
LAYERS = [
    *["__main__", "cli", "__init__", "ete4", "analysis", "draw", "tree"],
    *["adapters", "io", "taxa", "model", "core", "errors"],
]


def modules():
    for path in sorted(PACKAGE.rglob("*.py")):
        name = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        yield name, ast.parse(path.read_text("utf-8"))


def layers_imported(module):
    for node in ast.walk(module):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}.".split(".")
                if "mast_plugin" in parts:
                    layer = parts[parts.index("mast_plugin") + 1]
                    yield layer if layer in LAYERS else "__init__"


def test_imports_point_downwards_but_for_the_mast_method():
    upwards = {
        (name, layer)
        for name, module in modules()
        for layer in layers_imported(module)
        if LAYERS.index(layer) < LAYERS.index(name.split(".")[0])
    }
    assert upwards == {("adapters.shared.hook", "analysis")}


def test_a_class_name_has_one_meaning():
    homes = defaultdict(list)
    for name, module in modules():
        for node in module.body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(name)
            elif isinstance(node, ast.Assign) and "cython.struct(" in ast.unparse(node):
                homes[node.targets[0].id].append(name)
    for path in PACKAGE.rglob("*.pxd"):
        for line in path.read_text("utf-8").splitlines():
            if line.startswith("cdef struct "):
                homes[line.split()[2].rstrip(":")].append(path.name)
    # Each framework has its `Adapter`, each format its `_Reader`, and ETE4 its own `Tree`.
    repeated = {name: found for name, found in homes.items() if len(found) > 1}
    assert repeated.keys() == {"Adapter", "_Reader", "Tree"}, repeated
