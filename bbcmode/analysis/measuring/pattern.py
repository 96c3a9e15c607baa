"""The pattern that is measured: built land on square cells, with its centre."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.core.console import format_count
from bbcmode.core.errors import Error, OptionError
from bbcmode.core.tally import Tally
from bbcmode.files.land.built import Coordinates, Land
from bbcmode_engine.measure.boxes import crop_to_content
from bbcmode_engine.record import Floats, Integers, Mask

_MIN_CELLS = 16
_MIN_EXTENT = 16  # cells along the longer side
_SQUARE_TOLERANCE = 0.01  # Cells whose sides differ by no more than this share count as square.
_MAX_CELL_ASPECT = 20
_MAX_CENTRE_DISTANCE = 3  # from the pattern's corner, in lengths of its longer side


@dataclass(frozen=True, eq=False, kw_only=True)
class Pattern:
    """Built land on a grid of square cells, cropped so that it has no empty margin."""

    built: Mask  # top row first
    description: str  # what was taken as built land
    known_centre: tuple[float, float] | None  # a column and a row, from --centre or the input
    cell_size: float  # in `units`
    units: str
    arrivals: tuple[Integers, Integers] | None  # the rows and columns, in the order of building
    notes: list[str]
    cells: int  # the number that are built, before any are cut into squares
    tally: Tally

    @cached_property
    def positions(self) -> tuple[Integers, Integers]:
        """The rows and columns of the built cells, in order of arrival if that is known."""
        rows, columns = self.arrivals or np.nonzero(self.built)
        return rows, columns

    @cached_property
    def centre(self) -> tuple[float, float]:
        """The column and row of the known centre, or else of the centre of gravity."""
        rows, columns = self.positions
        return self.known_centre or (float(columns.mean()), float(rows.mean()))

    @cached_property
    def offsets(self) -> tuple[Floats, Floats]:
        """Each built cell's x and y from the centre, in cells, with y upwards."""
        rows, columns = self.positions
        return columns - self.centre[0], self.centre[1] - rows

    @cached_property
    def distances(self) -> Floats:
        """Each built cell's distance from the centre, in cells."""
        x, y = self.offsets
        return np.asarray(np.sqrt(x * x + y * y))


def make_pattern(land: Land, input_centre: Coordinates | None, options: MeasureOptions) -> Pattern:
    """Apply --invert and --centre to built land, crop it, and make its cells square.

    Raises `Error` if there is too little to measure.
    """
    centre = land.locate(options.centre) if options.centre else input_centre
    if options.invert:
        description = f"what is left without {land.description}"
        land = replace(land, built=~land.built & land.known, description=description, arrivals=None)
    cells = int(np.count_nonzero(land.built))
    if not cells:
        raise Error(
            f"Nothing is built, taking built land to be {land.description}.\n"
            "Say what is built with --value, --threshold or --invert."
        )
    built, (top, left) = crop_to_content(land.built)
    arrivals = land.arrivals
    if arrivals:
        arrivals = arrivals[0] - top, arrivals[1] - left
    if centre:
        centre = centre[0] - left, centre[1] - top

    cell_size = land.cell_size[0]
    notes = list(land.notes)
    if abs(land.cell_size[0] / land.cell_size[1] - 1) > _SQUARE_TOLERANCE:
        cell_size = min(land.cell_size)
        x_scale, y_scale = (side / cell_size for side in land.cell_size)
        notes.append(
            f"Its cells are {x_scale:.3g} wide to {y_scale:.3g} high, and are cut into squares."
        )
        built = _stretch_columns(built, x_scale)
        built = _stretch_columns(built.T, y_scale).T
        if centre:
            centre = (centre[0] + 0.5) * x_scale - 0.5, (centre[1] + 0.5) * y_scale - 0.5

    _check_measurable(built, cells, centre)
    return Pattern(
        built=built,
        description=land.description,
        known_centre=centre,
        cell_size=cell_size,
        units=land.units,
        arrivals=arrivals,
        notes=notes,
        cells=cells,
        tally=land.tally,
    )


def _check_measurable(built: Mask, cells: int, centre: Coordinates | None) -> None:
    """Raise an error if the pattern is too small, or the centre is implausibly far from it."""
    extent = max(built.shape)
    if extent < _MIN_EXTENT or cells < _MIN_CELLS:
        raise Error(
            f"The pattern is too small to measure: {format_count(cells, 'cell')} in "
            f"{built.shape[1]} × {len(built)}. "
            f"It must have at least {_MIN_CELLS} built cells, and be at least {_MIN_EXTENT} cells "
            "wide or high."
        )
    if centre and not max(map(abs, centre)) <= _MAX_CENTRE_DISTANCE * extent:
        raise OptionError(
            "--centre is far from the pattern. Give x and then y, in the file's coordinates."
        )


def _stretch_columns(built: Mask, factor: float) -> Mask:
    """Return the grid made `factor` times as wide, by repeating its columns."""
    if factor > _MAX_CELL_ASPECT:
        raise Error(
            f"Its cells are {factor:.3g} times as long as they are wide, and the limit is "
            f"{_MAX_CELL_ASPECT}. Check that --units is right for the file."
        )
    if factor == 1:
        return built
    columns = ((np.arange(round(built.shape[1] * factor)) + 0.5) / factor).astype(int)
    return built.take(columns, axis=1, mode="clip")
