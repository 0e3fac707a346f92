"""The `twintree` command. Each subcommand is one module, imported only when it is run."""

import gc
import io
import os
import sys
from collections.abc import Sequence

from twintree.core.diagnostics import TwintreeError
from twintree_workbench.cli.commands import dispatch
from twintree_workbench.cli.progress import showing_progress

_BAD_INPUT = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Exit 0: done. 1: a check or suite failed. 2: bad input."""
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
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes again at exit, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except OSError as error:
        print(f"twintree: {error.filename or 'output'}: {error.strerror}.", file=sys.stderr)
        return _BAD_INPUT
    if argv is None:
        gc.freeze()  # Spares the exiting process a last walk over the whole grammar.
    return status
