"""Lets the user paint London's map of housing age."""

from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.drawing.legend import Legend
from bbcmode.files import age_map
from bbcmode.scenes.families.painting import CellPainter
from bbcmode_engine.beeb.modes import pack
from bbcmode_engine.city.age_map import AgeMap
from bbcmode_engine.record import Bytes


class AgePainter(CellPainter):
    """A painter for --map, whose inks are the age classes and whose cells are MODE 2 pixels."""

    def __init__(self, original: AgeMap, legend: Legend) -> None:
        super().__init__(
            "map",
            original.screen,
            legend,
            lambda ages: age_map.encode(original.repainted(ages)),
            ink=7,  # the oldest class
        )

    def _frame(self, cells: Bytes) -> Frame:
        return screen_frame(pack(cells).tobytes(), self._inks)
