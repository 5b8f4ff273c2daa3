"""Works out a matrix's map: the pixel in each cell, row by row. Only making a Matrix needs it."""

from .._checks import brief, check_int
from .._viper import array, const

if False:
    from typing import Any

_MAX_CELLS = const(0x10000)  # the map holds 16 bits a cell
_HOLE = const(0xFFFF)
_CORNERS = "top left", "top right", "bottom left", "bottom right"
_CHAINS = (
    "rows",
    "serpentine rows",
    "turned rows",
    "columns",
    "serpentine columns",
    "turned columns",
)


def unturned_size(width: int, height: int, rotation: int) -> "tuple[int, int]":
    check_int("width", width, 1, _MAX_CELLS)
    check_int("height", height, 1, _MAX_CELLS // width)
    if rotation not in (0, 90, 180, 270):
        raise ValueError("rotation must be 0, 90, 180 or 270, not " + brief(rotation))
    return (height, width) if rotation % 180 else (width, height)


def panels(
    size: "tuple[int, int]", start: str, serpentine: bool, vertical: bool, tiles: "Any", chain: str
) -> "array[int]":
    columns, rows = size
    if start not in _CORNERS:
        raise ValueError("start must be one of %r, not %s" % (_CORNERS, brief(start)))
    if chain not in _CHAINS:
        raise ValueError("chain must be one of %r, not %s" % (_CHAINS, brief(chain)))
    if not isinstance(tiles, (tuple, list)) or len(tiles) != 2:
        raise TypeError("tiles must be (across, down), not " + brief(tiles))
    across = check_int("tiles across", tiles[0], 1, columns)
    down = check_int("tiles down", tiles[1], 1, rows)
    if columns % across or rows % down:
        raise ValueError("%d x %d pixels do not split into %r tiles" % (columns, rows, tiles))

    cells = array("H", range(columns * rows))
    tile_width, tile_height = columns // across, rows // down
    line_length = tile_height if vertical else tile_width
    from_right, from_bottom = "right" in start, "bottom" in start
    is_down, is_turned = "columns" in chain, "turned" in chain
    comes_back, tiles_a_run = is_turned or "serpentine" in chain, down if is_down else across
    for at in range(columns * rows):
        y, x = divmod(at, columns)
        if from_right:
            x = columns - 1 - x
        if from_bottom:
            y = rows - 1 - y
        run, line = divmod(y, tile_height)
        tile, along = divmod(x, tile_width)
        if is_down:
            run, tile = tile, run
        if comes_back and run & 1:
            tile = tiles_a_run - 1 - tile
            if is_turned:
                line, along = tile_height - 1 - line, tile_width - 1 - along
        tile += run * tiles_a_run
        if vertical:
            line, along = along, line
        if serpentine and line & 1:
            along = line_length - 1 - along
        cells[at] = tile * tile_width * tile_height + line * line_length + along
    return cells


def listed(size: "tuple[int, int]", indices: "Any", n: int) -> "tuple[array[int], tuple[Any, ...]]":
    """The cells of a user's map over `n` pixels, and each (start, stop) of the pixels in it."""
    if not isinstance(indices, (list, tuple, range, array, bytes, bytearray)):
        raise TypeError("map must be a list of pixel numbers, row by row, not " + brief(indices))
    if len(indices) != size[0] * size[1]:
        raise ValueError(
            "map has %d entries for %d x %d cells; give one flat list, with -1 for a hole"
            % (len(indices), size[0], size[1])
        )
    n = min(n, _HOLE)
    cells, used = array("H", range(len(indices))), bytearray(n + 1)
    for at, index in enumerate(indices):
        cells[at] = check_int("a map's entry", index, -1, n - 1) & _HOLE
        if index >= 0:
            if used[index]:
                raise ValueError("map has pixel %d twice" % index)
            used[index] = 1
    edges = [at for at in range(n + 1) if used[at] != used[at - 1]]
    if not edges:
        raise ValueError("map has only holes")
    return cells, tuple(zip(edges[::2], edges[1::2]))


def turned(cells: "array[int]", size: "tuple[int, int]", rotation: int) -> "array[int]":
    if not rotation:
        return cells
    columns, rows = size
    picture = array("H", cells)
    for at in range(len(cells)):
        if rotation == 180:
            y, x = divmod(at, columns)
        else:
            x, y = divmod(at, rows)
            x = columns - 1 - x
        source = y * columns + x
        picture[at] = cells[source if rotation == 90 else len(cells) - 1 - source]
    return picture
