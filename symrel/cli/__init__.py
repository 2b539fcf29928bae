"""The `symrel` command. This module is its process: signals and standard streams.

`group` names the subcommands, and `exits` turns their faults into messages and exit codes. A subcommand
takes flags from `options`, has `request` make a question of them, asks it of a public function,
and gives the result to `output`.
"""

import _thread
import gc
import io
import logging
import os
import signal
import sys
import time

INTERRUPTED = 130
_SECONDS_BETWEEN_REMINDERS = 0.2
_SECONDS_TO_CLEAN_UP = 3
# A large graph is millions of containers and no garbage. At Python's 700, searching them takes half the time.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Interrupt:
    """The handler of Ctrl-C. It repeats the interrupt until the command ends.

    Python drops an interrupt that lands in a finaliser, and some libraries swallow one as they load.
    """

    since: float | None = None

    def __call__(self, *_: object) -> None:
        if self.since is None:
            self.since = time.monotonic()
            _thread.start_new_thread(self._remind, ())  # `threading` takes locks that may be held here
        elif sys.exception() is not None and time.monotonic() - self.since < _SECONDS_TO_CLEAN_UP:
            return
        raise KeyboardInterrupt

    def _remind(self) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_REMINDERS)
            _thread.interrupt_main()


def main() -> int:
    """Run the command line, and return its exit code. Ctrl-C ends it quietly at any moment."""
    interrupt = _Interrupt()
    try:
        try:
            if not sys.flags.dev_mode:
                sys.unraisablehook = lambda _: None  # a library's trouble in a finaliser is its own
                logging.disable()  # Dask logs a traceback beside each error that it raises
            if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
                signal.signal(signal.SIGINT, interrupt)
            _prepare_streams()
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
            from symrel.cli.exits import run

            code = run(sys.argv[1:], lambda: interrupt.since is not None)
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
    except BaseException:
        # Some libraries turn an interrupt during their import into an error of their own.
        if interrupt.since is None:
            raise
        code = INTERRUPTED
    _release_streams()
    gc.freeze()  # or Python would search all modules for garbage as it ends, for a third of a short run
    return code


def _prepare_streams() -> None:
    """A closed stream is an empty one, and a character that the terminal lacks is spelt as its escape."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _release_streams() -> None:
    """Drop what a closed pipe or a full disk did not take, or Python would complain of it as it ends."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
