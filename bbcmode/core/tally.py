"""The account that a report gives of its input: all of it is used, or left out for a reason."""

from dataclasses import dataclass, field
from typing import Any, SupportsFloat

from bbcmode.core.console import format_count


@dataclass
class Tally:
    """
    >>> tally = Tally("row", 60)
    >>> tally.leave_out(1, "with no place")
    >>> tally.reasons(), tally.format_summary()
    (['1 row with no place.'], '59 of 60 rows are used.')
    """

    noun: str
    total: float = 0
    left_out: dict[str, float] = field(default_factory=dict)
    examples: dict[str, str] = field(default_factory=dict)  # to follow a reason

    def leave_out(self, amount: SupportsFloat, why: str, example: str = "") -> None:
        if amount:
            self.left_out[why] = self.left_out.get(why, 0) + float(amount)
            self.examples.setdefault(why, example and f", {example}")

    @property
    def used(self) -> float:
        return self.total - sum(self.left_out.values())

    def reasons(self) -> list[str]:
        return [
            f"{format_count(round(amount), self.noun)} {why}{self.examples.get(why, '')}."
            for why, amount in self.left_out.items()
        ]

    def format_summary(self) -> str:
        return f"{round(self.used):,} of {format_count(round(self.total), self.noun)} are used."

    def format_with_reasons(self) -> str:
        return " Left out: ".join(
            [self.format_summary(), " ".join(self.reasons())][: 1 + bool(self.left_out)]
        )

    def as_dict(self) -> dict[str, Any]:
        return {
            "of": f"{self.noun}s",
            "total": _tidy(self.total),
            "used": _tidy(self.used),
            "left_out": {why: _tidy(amount) for why, amount in self.left_out.items()},
        }


def _tidy(amount: float) -> float:
    amount = round(float(amount), 6)
    return int(amount) if amount.is_integer() else amount
