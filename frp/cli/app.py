from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.cli import options
from frp.files.raw.disk import read_bytes
from frp.problem.errors import InputError, located
from frp.problem.numbers import whole_number


def app(
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="A spreadsheet to start with.", show_default=False)
    ] = None,
    port: Annotated[int, Option(metavar="N", help="By default, any that is free.", show_default=False)] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Just print its address.")] = False,
) -> None:
    """It serves this computer alone, and needs no network. Ctrl-C ends it."""
    if not find_spec("flask"):
        raise InputError('the app needs Flask. Install frp-verify with its extra: pip install ".[app]"')
    from frp.app.server import serve

    if file:
        with located(file):
            read_bytes(file)
    serve(file, whole_number(port, "--port", most=65535), opens_browser=not no_browser)
    raise Exit(options.INTERRUPTED)
