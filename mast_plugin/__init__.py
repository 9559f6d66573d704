"""Maximum agreement subtrees of phylogenetic trees, for ETE and Biopython."""
