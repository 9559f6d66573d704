"""Trees and comparisons as flat arrays, which every layer above shares."""
