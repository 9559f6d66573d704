"""Two unrooted trees. Start with `search`."""
