"""Three or more trees. Start with `programme`."""
