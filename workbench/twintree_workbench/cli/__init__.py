"""The `twintree` command. Each subcommand is one module, imported only when it is run."""

import errno
import gc
import io
import os
import sys
from collections.abc import Sequence

from twintree.core.diagnostics import TOO_DEEP, TwintreeError
from twintree_workbench.cli.commands import dispatch
from twintree_workbench.cli.progress import showing_progress

_BAD_INPUT = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Exit 0: done. 1: a check or suite failed. 2: bad input."""
    # A stream may be closed, and a program started from Windows' desktop has none.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    try:
        with showing_progress():
            status = dispatch(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except TwintreeError as error:
        print(f"twintree: {error}", file=sys.stderr)
        return _BAD_INPUT
    except (RecursionError, MemoryError) as error:
        cause = TOO_DEEP if isinstance(error, RecursionError) else "There is not enough memory."
        print(f"twintree: {cause}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        if error.filename is None:
            _abandon_output()
        if _is_closed_pipe(error):
            return _PIPE_CLOSED
        print(f"twintree: {error.filename or 'output'}: {error.strerror}.", file=sys.stderr)
        return _BAD_INPUT
    if argv is None:
        gc.freeze()  # Spares the exiting process a last walk over the whole grammar.
    return status


def _is_closed_pipe(error: OSError) -> bool:
    as_on_windows = os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or as_on_windows


def _abandon_output() -> None:
    """Python flushes again at exit, and would complain if the output is what failed."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
