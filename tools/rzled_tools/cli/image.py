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
from ..install.project import refusing_bad_files
from ..script_file import read_script

_INPUT = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command("image")
@click.argument("script", type=_INPUT)
@click.option(
    "--board",
    required=True,
    type=boards.get,
    metavar="NAME",
    help="pico, pico_w, pico2, pico2_w and others; an unknown name lists them all.",
)
@click.option("--firmware", type=_INPUT, help="A MicroPython .uf2. [default: the official one]")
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

    Flashing it replaces all files on the board.
    """
    output = output or Path(f"rzled-{board.name}.uf2")
    try:
        with refusing_bad_files():
            main = read_script(script)
        firmware = firmware or official_firmware(board)
        if output.exists() and (output.samefile(script) or output.samefile(firmware)):
            raise InstallError(f"{output} is also an input. Give another name with -o.")
        micropython = read_firmware(firmware, board)
        write_atomically(output, build_image(micropython, main))
    except InstallError as error:
        raise click.ClickException(str(error)) from None
    click.echo(
        f"Wrote {output} for the {board.title}: MicroPython {dotted(micropython.micropython)}, "
        f"rzled, and {main.path.name} as main.py.\n"
        "Hold BOOTSEL while you plug the board in, then copy this file to the drive that appears.\n"
        "Flashing replaces all files on the board."
    )
