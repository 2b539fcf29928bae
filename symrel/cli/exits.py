"""How a command ends: each kind of fault has its exit code and one message, and none has a traceback."""

import sys
import warnings
from collections.abc import Callable, Sequence

import click

from symrel.cli.group import symrel_group
from symrel.cli.messages import FlagSpelling, say, warn
from symrel.errors import LimitError, SymrelError
from symrel.wording import SPELLING

DIFFERENT = 1
BAD_INPUT = 2
AT_LIMIT = 3
OWN_FAULT = 70  # EX_SOFTWARE of sysexits.h


def run(arguments: Sequence[str], interrupted: Callable[[], bool] = lambda: False) -> int:
    """Run a command line, and return its exit code. A fault after an interrupt is left to the caller."""
    former = SPELLING.set(FlagSpelling())
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            # click's own `main` would answer Ctrl-C and a closed pipe with 1, which means a difference here.
            with symrel_group.make_context("symrel", list(arguments) or ["--help"]) as context:
                symrel_group.invoke(context)
    except click.exceptions.Exit as end:
        return end.exit_code
    except BrokenPipeError:
        return 0
    except Exception as fault:
        if interrupted():
            raise
        code, message = _diagnose(fault)
        if code == OWN_FAULT and sys.flags.dev_mode:
            raise
        say("error", message)
        return code
    finally:
        SPELLING.reset(former)
    return 0


def _diagnose(fault: Exception) -> tuple[int, str]:
    match fault:
        case click.UsageError(ctx=context) if context is not None:
            return BAD_INPUT, f"{fault.format_message()} See '{context.command_path} --help'."
        case click.ClickException():
            return BAD_INPUT, fault.format_message()
        case LimitError():
            return AT_LIMIT, str(fault)
        case MemoryError():
            return AT_LIMIT, "The system has no more memory to give."
        case SymrelError():
            return BAD_INPUT, str(fault)
        case OSError():
            return BAD_INPUT, f"{fault.filename or 'The system refused'}: {fault.strerror or fault}."
    return OWN_FAULT, (
        f"symrel met a fault of its own ({type(fault).__name__}: {fault}). "
        "Please report it, with the details that 'python -X dev -m symrel' prints."
    )
