"""From a scene of plain shapes to Matplotlib or SVG."""
