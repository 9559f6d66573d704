"""Draw the README's picture: python examples/tanglegram.py [FILE]"""

import sys
from pathlib import Path

import mast_plugin

HERE = Path(__file__).resolve().parent
output = sys.argv[1] if len(sys.argv) > 1 else HERE.parent / "docs" / "tanglegram.png"

result = mast_plugin.mast(HERE / "trees" / "species.nwk", HERE / "trees" / "gene.nwk")
result.plot().figure.savefig(output, dpi=160)
print(f"wrote {output}")
