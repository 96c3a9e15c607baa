"""The options that the two scenes of Batty and Longley (1986) share."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.errors import OptionError
from bbcmode.options import Choice, Number, Whole, option
from bbcmode.scenes.base import Scene, Simulation
from engine.city.plan import DEEPEST_LEVEL

if TYPE_CHECKING:
    from bbcmode.programs.program import Program

_DEEPEST_ON_MODEL_B = 4


class _Level(Whole):
    def check(self, value: object) -> int:
        try:
            return super().check(value)
        except ValueError as wanted:
            reason = "deeper triangles are far smaller than the screen's pixels"
            raise ValueError(f"{wanted} ({reason})") from None


@dataclass(frozen=True, kw_only=True)
class CityScene(Scene):
    level: int = option(
        4, _Level(0, DEEPEST_LEVEL), "Depth of the recursion: 10 × 4^(level+1) triangles."
    )
    roughness: float = option(1.0, Number(0, 3), "How far midpoints stray; 0 is a regular mesh.")
    budget: int = option(8192, Whole(1, 65_536), "Bytes for program, variables and stack.")
    machine: str = option(
        "auto",
        Choice(("auto", "model-b", "second-processor")),
        "auto fits a second processor above level 4, as the paper did.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.machine == "model-b" and self.level > _DEEPEST_ON_MODEL_B:
            raise OptionError(
                f"--level {self.level} needs a second processor: the paper records that its "
                f"program did above level {_DEEPEST_ON_MODEL_B}.\nThat is the paper's limit, not "
                "our listing's. Use --machine auto, or a lower level."
            )

    @property
    def fitted_machine(self) -> str:
        if self.machine != "auto":
            return self.machine
        return "second-processor" if self.level > _DEEPEST_ON_MODEL_B else "model-b"

    def notices(self) -> list[str]:
        if self.machine == "auto" and self.level > _DEEPEST_ON_MODEL_B:
            return [f"Fitted a 6502 second processor, as the paper did for level {self.level}."]
        return []

    @property
    def watching_seconds(self) -> float:
        return min(20.0, 4.0 + 4 * self.level)

    @abstractmethod
    def program(self) -> "Program":
        """The BASIC program, ready to list, put on a disc or run."""

    def start(self) -> Simulation:
        return self.program()
