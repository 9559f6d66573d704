"""Compare a gene tree with a species tree, as ETE3 trees."""

from pathlib import Path

from ete3 import Tree

import mast_plugin  # noqa: F401 (importing it gives the trees their .mast method)

TREES = Path(__file__).parent / "trees"

species = Tree(str(TREES / "species.nwk"))
gene = Tree(str(TREES / "gene.nwk"))

result = species.mast(gene)
print(f"{result.size} of {result.n_shared} shared taxa agree")
print("Dropped:", ", ".join(result.dropped))
print(result.tree)

# With PyQt5 installed, marked.render("agreement.png") draws the agreement in blue.
marked = result.highlighted()
print(marked.write(features=["in_mast"]))
