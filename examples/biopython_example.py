"""Compare a gene tree with a species tree, as Bio.Phylo trees."""

from pathlib import Path

from Bio import Phylo

import mast_plugin  # noqa: F401 (importing it gives the trees their .mast method)

TREES = Path(__file__).parent / "trees"

species = Phylo.read(TREES / "species.nwk", "newick")
gene = Phylo.read(TREES / "gene.nwk", "newick")

result = species.mast(gene)
print(f"{result.size} of {result.n_shared} shared taxa agree")
Phylo.draw_ascii(result.tree)

# With Matplotlib installed, Phylo.draw(marked) draws the agreement in blue.
marked = result.highlighted()
print("Outside it:", ", ".join(leaf.name for leaf in marked.get_terminals() if not leaf.in_mast))
