"""What every algorithm of the core stands on: memory, trees, restriction and matching."""
