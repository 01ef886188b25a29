"""The `leidenscope` command. Results go to standard output, and all else to standard error."""

import io
import os
import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

import leidenscope as ls

from . import commands
from .console import error_text
from .explore import explore

# Exit statuses. By the shell's convention, a signal gives 128 plus its number.
_BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141

app = App(
    name="leidenscope",
    help="Find communities of a chosen size in a network. Without a command, opens the explorer.",
    version=ls.__version__,
    default_parameter=Parameter(negative=()),
    result_action="return_none",
    suppress_keyboard_interrupt=False,
)
app.default(explore)
for _command in (
    commands.info,
    commands.suggest,
    commands.detect,
    commands.evaluate,
    commands.sweep,
    commands.exact,
    commands.chance,
):
    app.command(_command)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command that these arguments name, or by default those of the process.

    Bad input ends the process with one message and status 2.
    """
    # Libraries may start Pythons of their own, as multiprocessing does on macOS and Windows. This keeps
    # those from importing modules from the current folder, which may hold downloaded data.
    os.environ["PYTHONSAFEPATH"] = "1"
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(arguments, exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except (ls.InputError, CycloptsError) as error:
        print(f"Error: {error_text(error)}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        # Python flushes standard output once more as it exits, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(_BROKEN_PIPE)
