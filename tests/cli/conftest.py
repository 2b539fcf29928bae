import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import pytest

import symrel as package
from symrel.cli import limits
from symrel.cli.exits import run


def refuse(constant):
    raise AssertionError(f"{constant} is not JSON")


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=refuse)

    @property
    def facts(self):
        assert self.code == 0, self.err
        lines = self.out.partition("\n\n")[0].splitlines()
        return {name: value.strip() for name, value in (line.split("  ", 1) for line in lines)}

    @property
    def refusal(self):
        assert (self.code, self.out) == (2, "")
        return self.err.splitlines()[-1]


@pytest.fixture
def symrel(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder. Each keyword is first written as a file."""
    monkeypatch.chdir(tmp_path)

    def invoke(line, **files):
        for name, text in files.items():
            Path(name.replace("_", ".")).write_text(text, encoding="utf-8", newline="")
        return Outcome(run(shlex.split(line)), *capsys.readouterr())

    return invoke


@pytest.fixture
def own_clock(monkeypatch):
    """Limits count this process's own work, and never end the reading, so a busy machine changes nothing."""
    monkeypatch.setattr(time, "monotonic", time.process_time)
    monkeypatch.setattr(limits, "_SECONDS_UNCHECKED", 3600)


@pytest.fixture
def start(tmp_path):
    """Starts the command as a process of its own, and ends it after the test."""
    started = []

    def launch(*arguments, env=None, **streams):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
        env = os.environ | {"PYTHONPATH": str(Path(package.__file__).parents[1])} | (env or {})
        # A background job ignores SIGINT, and its children would too. A handler is not inherited.
        former = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            command = [sys.executable, "-m", "symrel", *arguments]
            started.append(subprocess.Popen(command, cwd=tmp_path, env=env, **pipes))
        finally:
            signal.signal(signal.SIGINT, former)
        return started[-1]

    yield launch
    for process in started:
        with process:
            process.kill()
