"""The HTML page, and the view in a notebook."""
