"""`rzled image`"""

from pathlib import Path

import click

from .. import boards
from ..compiler import dotted
from ..install import InstallError
from ..install.atomic import write_atomically
from ..install.download import official_firmware
from ..install.firmware import read_firmware
from ..install.image import build_image
from ..install.project import read_project
from ..printable import printable


@click.command("image")
@click.argument("script", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--board",
    required=True,
    type=boards.get,
    metavar="NAME",
    help="pico, pico_w, pico2, pico2_w and others; an unknown name lists them all.",
)
@click.option(
    "--firmware",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A MicroPython .uf2. [default: the official one]",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write. [default: rzled-BOARD.uf2]",
)
def command(
    script: Path, board: boards.BoardFile, firmware: Path | None, output: Path | None
) -> None:
    """Make one drag-and-drop UF2: MicroPython, rzled, and SCRIPT as main.py.

    The modules that SCRIPT imports go too. Give a folder with a main.py to take all of it.
    Flashing it replaces all files on the board.
    """
    output = output or Path(f"rzled-{board.name}.uf2")
    try:
        project = read_project(script)
        firmware = firmware or official_firmware(board)
        inputs = firmware, project.script, *(project.script.parent / path for path in project.files)
        if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
            raise InstallError(f"{output} is also an input. Give another name with -o.")
        micropython = read_firmware(firmware, board)
        write_atomically(output, build_image(micropython, project, board.wifi, _say))
    except InstallError as error:
        raise click.ClickException(str(error)) from None
    _say(
        f"Wrote {output} for the {board.title}: MicroPython {dotted(micropython.micropython)}, "
        "rzled, and your files.\n"
        "Hold BOOTSEL while you plug the board in, then copy this file to the drive that appears.\n"
        "Flashing replaces all files on the board."
    )


def _say(text: str) -> None:
    click.echo(printable(text))
