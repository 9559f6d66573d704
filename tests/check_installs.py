"""Install the package in each way that users do, and run the README's example outside the checkout.

Run by `tox -e install`. The git URL gives what is committed, and the others the working tree.
"""

import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def output(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def check(source, folder):
    venv.create(folder, with_pip=True)
    shutil.copytree(ROOT / "examples", folder / "examples")
    python, command = folder / "bin" / "python", folder / "bin" / "mast-plugin"
    output(python, "-m", "pip", "install", "--quiet", source, cwd=folder)
    trees = "examples/trees/species.nwk", "examples/trees/gene.nwk"
    assert output(command, "compare", *trees, cwd=folder) in (ROOT / "README.md").read_text()
    assert "mast-plugin" in output(command, "--version", cwd=folder)
    output(command, "compare", *trees, "--plot", "page.html", cwd=folder)
    for example in ("ete_example.py", "biopython_example.py"):
        assert output(python, f"examples/{example}", cwd=folder)
    assert list(folder.glob("lib/*/site-packages/mast_plugin/py.typed"))
    print(f"works: {source}")


def main():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        output(sys.executable, "-m", "build", "--outdir", scratch, ROOT, cwd=scratch)
        [wheel], [sdist] = scratch.glob("*.whl"), scratch.glob("*.tar.gz")
        for number, source in enumerate([wheel, sdist, f"git+{ROOT.as_uri()}"]):
            check(source, scratch / str(number))


if __name__ == "__main__":
    main()
