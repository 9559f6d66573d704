"""The questions that users ask, from their arguments to their results."""
