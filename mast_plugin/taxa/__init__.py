"""Which leaves of different trees are the same taxon."""
