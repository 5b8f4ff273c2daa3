"""`rzled deploy`"""

import sys
from pathlib import Path

import click

from ..install import InstallError
from ..install.connection import connect
from ..install.deploy import deploy
from ..install.ports import find_port
from ..install.project import read_project
from ..printable import printable


@click.command("deploy")
@click.argument("script", required=False, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--port",
    default="auto",
    metavar="PORT",
    help="As for mpremote: /dev/ttyACM0, COM3, a0, id:SERIAL or a URL. [default: the only board]",
)
@click.option("--force", is_flag=True, help="Replace your own files on the board without asking.")
def command(script: Path | None, port: str, force: bool) -> None:
    """Copy rzled to a MicroPython board over USB, and SCRIPT as its main.py.

    The modules that SCRIPT imports go too. Give a folder with a main.py to copy all of it.
    Only files that differ are copied. The board then restarts.
    """
    try:
        project = read_project(script) if script else None
        device = find_port(port)
        _say(f"Connecting to {device}")
        with connect(device) as board:
            deploy(board, project, lambda paths: force or _ask(paths), _say)
    except InstallError as error:
        raise click.ClickException(str(error)) from None
    except KeyboardInterrupt:
        raise click.ClickException("Interrupted. Run the same command again to finish.") from None
    running = f", which now runs {project.script.name}" if project else ""
    _say(f"Restarted the board{running}.")


def _say(text: str) -> None:
    click.echo(printable(text))


def _ask(paths: list[str]) -> bool:
    click.echo(
        "These files on the board are your own, or were edited, and would be lost:", err=True
    )
    for path in paths:
        click.echo(f"  {printable(path)}", err=True)
    try:
        return _is_interactive() and click.confirm("Replace them?", err=True)
    except click.Abort:
        return False


def _is_interactive() -> bool:
    return sys.stdin.isatty()
