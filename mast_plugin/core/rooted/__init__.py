"""Two rooted trees, by Kao's algorithm. Start with `reductions`."""
