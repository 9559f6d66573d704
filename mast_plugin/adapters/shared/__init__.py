"""The machinery that the adapters have in common."""
