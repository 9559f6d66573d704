"""Soft polytomies: the largest set of taxa on which no clades conflict. Start with `routes`."""
