"""Running a command, and turning its warnings into lines and its errors into exit codes."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..base.limits import set_limits
from ..linalg.fields import as_field
from ..merge.running.jobs import TaskError
from .commands import COMMANDS
from .compiling import CompileFlags, fill_cache
from .flags import Flags
from .integers import print_over_integers
from .output import check_outputs, print_bars, write_outputs
from .parser import parse_flags

_DONE = 0
_WORK_FAILED = 1
_MISTAKE = 2
_INTERRUPTED = 130  # a shell reports a signal as 128 plus its number, and this is SIGINT
_PIPE_CLOSED = 141  # SIGPIPE


def run() -> None:
    """Be the program `specseq`: run the process's command line, and end the process with its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name from the file may not exist in the locale
        sys.stdout.reconfigure(errors="backslashreplace")
    code = main()
    if code in (_INTERRUPTED, _PIPE_CLOSED):
        os._exit(code)  # do not wait for threads that are still inside a kernel, nor flush into a closed pipe
    sys.exit(code)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit code.

    That is 0 on success, 1 if the work failed, 2 for a mistake in the arguments or the input, and 130 on Ctrl-C.
    """
    flags = parse_flags(argv)
    try:
        if isinstance(flags, CompileFlags):
            fill_cache(flags)
        else:
            with _chosen_limits(flags), _warnings_as_lines():
                _execute(flags)
        sys.stdout.flush()
    except BrokenPipeError:
        return _PIPE_CLOSED  # without a message: the reader has seen enough
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except MemoryError:
        return _fail("out of memory: lower --max-edge or --max-dim, or use a finer --cover", _WORK_FAILED)
    except TaskError as error:
        return _fail(str(error), _WORK_FAILED)
    except (ValueError, OSError, ImportError) as error:
        return _fail(_message_of(error), _MISTAKE)
    return _DONE


def _execute(flags: Flags) -> None:
    if flags.field == "Z":
        print_over_integers(flags)
        return
    if flags.degree is not None:
        raise ValueError("--degree is for --field Z: add that, or leave it out for the bars at all degrees")
    check_outputs(flags)
    as_field(flags.chosen_field)  # it refuses a wrong order before the input is read
    result = COMMANDS[flags.command](flags)
    write_outputs(result, flags)
    print_bars(result, flags)


@contextmanager
def _chosen_limits(flags: Flags) -> Iterator[None]:
    before = set_limits(cells=flags.max_cells, file_bytes=flags.max_file_bytes, intersections=flags.max_intersections)
    try:
        yield
    finally:
        set_limits(**before)


@contextmanager
def _warnings_as_lines() -> Iterator[None]:
    """Print each warning once, without the place in our source."""
    printed_lines = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        line = " ".join(str(message).split())
        if line not in printed_lines:
            printed_lines.add(line)
            print(f"specseq: warning: {line}", file=sys.stderr, flush=True)

    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = show
        yield


def _message_of(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def _fail(message: str, code: int) -> int:
    print(f"specseq: {message}", file=sys.stderr, flush=True)
    return code
