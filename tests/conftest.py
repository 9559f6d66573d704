import os
from pathlib import Path

import pytest

PUBLIC_TREES = Path(__file__).resolve().parents[2] / "shared" / "trees"

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def public_trees():
    """The folder of public trees with known answers, which CI must have."""
    if not PUBLIC_TREES.is_dir():
        if os.environ.get("CI"):
            pytest.fail("CI must have the public trees in ../shared/trees")
        pytest.skip("the public trees are not in ../shared/trees")
    return PUBLIC_TREES
