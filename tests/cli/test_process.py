"""What shows only when the command is a process of its own."""

import os
import signal
import struct
import subprocess
import sys
from contextlib import suppress

import pytest

COMMAND = [sys.executable, "-m", "mast_plugin"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def test_start_up_imports_no_framework():
    line = [sys.executable, "-X", "importtime", *COMMAND[1:], "compare", "a.nwk", "b.nwk"]
    run = subprocess.run(line, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert "mast_plugin" in imported
    assert not imported & {"Bio", "ete3", "numpy", "matplotlib", "tqdm"}


@posix
@pytest.mark.parametrize("option", ["--rooted", "--json", "--help"])
def test_a_closed_pipe_is_quiet(option):
    reader, writer = os.pipe()
    os.close(reader)
    line = [*COMMAND, "compare", "a.nwk", "b.nwk", option]
    run = subprocess.run(line, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


@posix
def test_ctrl_c_is_quiet():
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A test run in the background would pass on an ignored SIGINT.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([*COMMAND, "compare", "-"], **pipes) as process:
        signal.signal(signal.SIGINT, previous)
        # This is more than a pipe holds, so the command is reading when the write returns.
        process.stdin.write(b"(" + b"a," * 500_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == (None, b"")
        assert process.returncode == 130


def test_redirected_input_is_not_overwritten(folder):
    before = (folder / "a.nwk").read_bytes()
    with open("a.nwk", "rb") as handle:
        line = [*COMMAND, "compare", "-", "b.nwk", "--tree", "a.nwk"]
        run = subprocess.run(line, stdin=handle, capture_output=True)
    assert (run.returncode, (folder / "a.nwk").read_bytes()) == (1, before)


def test_redirected_output_is_not_replaced(folder):
    (folder / "log").write_text("earlier")
    with open("log", "ab") as handle:
        line = [*COMMAND, "compare", "a.nwk", "b.nwk", "--tree", "log"]
        run = subprocess.run(line, stdout=handle, stderr=subprocess.PIPE)
    assert (run.returncode, (folder / "log").read_text()) == (1, "earlier")


@posix
def test_closed_streams():
    line = ["sh", "-c", '"$@" <&- >&-', "sh", *COMMAND, "compare", "-"]
    run = subprocess.run(line, capture_output=True, text=True)
    assert (run.returncode, run.stderr.count("\n")) == (1, 1)
    assert "is empty" in run.stderr


def test_labels_that_the_terminal_cannot_show(folder):
    (folder / "two").write_text("((中,国),话); (中,(国,话));", encoding="utf-8")
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    run = subprocess.run([*COMMAND, "compare", "two"], capture_output=True, env=ascii_only)
    assert (run.returncode, run.stderr) == (0, b"")
    assert b"\\u" in run.stdout


@posix
def test_a_terminal_gets_a_progress_bar():
    import fcntl
    import termios

    screen, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    line = [*COMMAND, "pairwise", "a.nwk", "b.nwk"]
    subprocess.run(line, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    shown = b""
    with suppress(OSError):
        shown = os.read(screen, 10_000)
    os.close(screen)
    assert b"%|" in shown
