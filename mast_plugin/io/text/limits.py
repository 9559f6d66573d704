"""How much the readers accept. A tree of ten million leaves is well within each limit."""

#: Bytes that one compressed file may unpack to.
UNPACKED_BYTES = 8_000_000_000
#: Nodes and comments in one tree.
NODES = 100_000_000
#: Bytes in one label, comment, run of blanks or XML tag.
TOKEN_BYTES = 10_000_000


def too_many_nodes() -> str:
    """Return the cause to give for a tree past `NODES`."""
    return f"the tree has more nodes and comments than the limit of {NODES:,}"


def too_long() -> str:
    """Return the cause to give for a token past `TOKEN_BYTES`."""
    return f"a label, comment or run of blanks is longer than the limit of {TOKEN_BYTES:,} bytes"
