"""Built land on square cells, with its centre."""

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

_MOST_STRETCH = 20


@dataclass(frozen=True, eq=False)
class Pattern:
    built: Mask  # top row first
    described: str
    centre: tuple[float, float] | None  # as a column and a row
    cell: float
    units: str
    arrivals: tuple[Integers, Integers] | None  # the rows and columns, in order
    notes: list[str]
    cells: int  # that are built, before any are cut into squares
    tally: Tally

    @cached_property
    def places(self) -> tuple[Integers, Integers]:
        rows, columns = self.arrivals or np.nonzero(self.built)
        return rows, columns

    @cached_property
    def middle(self) -> tuple[float, float]:
        rows, columns = self.places
        return self.centre or (float(columns.mean()), float(rows.mean()))

    @cached_property
    def offsets(self) -> tuple[Floats, Floats]:
        return self.places[1] - self.middle[0], self.middle[1] - self.places[0]

    @cached_property
    def distances(self) -> Floats:
        x, y = self.offsets
        return np.asarray(np.sqrt(x * x + y * y))


def pattern_of(land: Land, own_centre: Coordinates | None, options: MeasureOptions) -> Pattern:
    """Without its margin."""
    centre = land.locate(options.centre) if options.centre else own_centre
    if options.invert:
        described = f"what is left without {land.description}"
        land = replace(land, built=~land.built & land.known, description=described, arrivals=None)
    cells = int(np.count_nonzero(land.built))
    if not cells:
        raise Error(
            f"Nothing is built, taking built land to be {land.description}.\n"
            "See --value, --threshold and --invert."
        )
    built, (top, left) = crop_to_content(land.built)
    arrivals = land.arrivals and (land.arrivals[0] - top, land.arrivals[1] - left)
    centre = centre and (centre[0] - left, centre[1] - top)
    cell, notes = land.cell_size[0], [*land.notes]
    if abs(land.cell_size[0] / land.cell_size[1] - 1) > 0.01:
        cell = min(land.cell_size)
        across, down = (side / cell for side in land.cell_size)
        notes.append(
            f"Its cells are {across:.3g} wide to {down:.3g} high, and are cut into squares."
        )
        built = _stretched(_stretched(built, across).T, down).T
        centre = centre and ((centre[0] + 0.5) * across - 0.5, (centre[1] + 0.5) * down - 0.5)
    if max(built.shape) < 16 or cells < 16:
        raise Error(
            f"The pattern is too small to measure: {format_count(cells, 'cell')} in "
            f"{built.shape[1]} × {len(built)}. It needs 16, and to be 16 across."
        )
    if centre and not max(map(abs, centre)) <= 3 * max(built.shape):
        raise OptionError(
            "--centre is far from the pattern. Give x and then y, as the file has them."
        )
    return Pattern(
        built, land.description, centre, cell, land.units, arrivals, notes, cells, land.tally
    )


def _stretched(built: Mask, times: float) -> Mask:
    if times > _MOST_STRETCH:
        raise Error(f"Its cells are {times:.3g} times as long as they are wide. See --units.")
    columns = ((np.arange(round(built.shape[1] * times)) + 0.5) / times).astype(int)
    return built if times == 1 else built.take(columns, axis=1, mode="clip")
