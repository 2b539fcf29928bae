import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from symrel.cli.group import COMMANDS

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and pipes")


def test_help_lists_the_commands_and_loads_no_large_library(start):
    process = start("--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    out, err = process.communicate(timeout=60)
    loaded = {line.rpartition("|")[2].strip() for line in err.decode().splitlines()}
    assert process.returncode == 0
    assert all(f"  {name} " in out.decode() for name in COMMANDS)
    assert "click" in loaded
    assert not loaded & {"networkx", "numpy", "rich", "sympy", "matplotlib"}


def test_a_network_comes_from_standard_input_without_sympy_or_matplotlib(start):
    process = start("reliability", "-", "-p", "0.5", "--json", env={"PYTHONPROFILEIMPORTTIME": "1"})
    out, err = process.communicate(b"a b\nb c\nc a\n", timeout=60)
    assert json.loads(out)["reliability"] == 0.5
    assert b"sympy" not in err
    assert b"matplotlib" not in err


def test_a_closed_pipe_ends_the_command_quietly(start):
    reading, writing = os.pipe()
    os.close(reading)
    process = start("reliability", "petersen", "-p", "0.9", stdout=writing)
    os.close(writing)
    assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 0)


def test_an_ascii_terminal_gets_escapes(start):
    process = start("pairwise", "-", "-p", "0.9", env={"PYTHONIOENCODING": "ascii"})
    out, _ = process.communicate("Kraków Łódź\n".encode(), timeout=60)
    assert r"Krak\xf3w" in out.decode("ascii")


def test_an_undecodable_argument_is_bad_input(start):
    process = start("reliability", b"caf\xe9.gml", "-p", "0.9")
    _, err = process.communicate(timeout=60)
    assert process.returncode == 2
    assert err.startswith(rb"error: caf\udce9.gml: there is no such file")


def test_ctrl_c_in_a_long_solve_exits_with_130_and_no_traceback(start):
    process = start("reliability", "grid:30x30", "-t", "0", "-t", "899", "-D", "1.5x", "-p", "0.9")
    assert process.stderr.readline() == b"note: -D 1.5x is 87.\n"
    time.sleep(0.3)
    process.send_signal(signal.SIGINT)
    assert (*process.communicate(timeout=60), process.returncode) == (b"", b"", 130)


@pytest.mark.parametrize("sent", [signal.SIGTERM, signal.SIGKILL])
def test_the_workers_end_with_their_command(start, sent):
    process = start("pairwise", "grid:14x14", "-D", "40", "-p", "0.9", "--jobs", "2", "--timeout", "60")
    while len(psutil.Process(process.pid).children(recursive=True)) < 2:
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(sent)
    process.communicate(timeout=30)  # the workers hold the same pipes, which close once all have ended
    assert process.returncode == -sent


def test_an_interrupt_that_a_library_swallows_is_repeated():
    script = """
import signal, sys, time, symrel.cli.exits
def swallow(*_):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        pass
    while True:
        time.sleep(0.01)
signal.signal(signal.SIGINT, signal.default_int_handler)
symrel.cli.exits.run = swallow
sys.exit(symrel.cli.main())
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (130, b"")
