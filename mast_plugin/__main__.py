"""`python -m mast_plugin`, which is the command `mast-plugin`."""

import sys

from mast_plugin.cli import main

if __name__ == "__main__":
    sys.exit(main())
