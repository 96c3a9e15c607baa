"""Accounts for all of an input in a report: how much was used, and why the rest was not."""

from dataclasses import dataclass, field
from typing import Any, SupportsFloat

from bbcmode.core.console import format_count


@dataclass
class Tally:
    """A count of input items, such as rows, and of those that were left out for each reason.

    >>> tally = Tally("row", 60)
    >>> tally.leave_out(1, "with no place")
    >>> tally.reasons(), tally.format_summary()
    (['1 row with no place.'], '59 of 60 rows are used.')
    """

    noun: str  # what is counted, in the singular
    total: float = 0
    left_out: dict[str, float] = field(default_factory=dict)  # amounts, by reason
    examples: dict[str, str] = field(default_factory=dict)  # text to append, by reason

    def leave_out(self, amount: SupportsFloat, reason: str, example: str = "") -> None:
        """Record that an amount was left out. Only the first example of each reason is kept.

        `reason` follows the count and the noun in a sentence, as in "3 rows with no place".
        """
        if amount:
            self.left_out[reason] = self.left_out.get(reason, 0) + float(amount)
            self.examples.setdefault(reason, f", {example}" if example else "")

    @property
    def used(self) -> float:
        return self.total - sum(self.left_out.values())

    def reasons(self) -> list[str]:
        """Return a sentence for each reason, with the amount that it left out."""
        return [
            f"{format_count(round(amount), self.noun)} {reason}{self.examples.get(reason, '')}."
            for reason, amount in self.left_out.items()
        ]

    def format_summary(self) -> str:
        return f"{round(self.used):,} of {format_count(round(self.total), self.noun)} are used."

    def format_with_reasons(self) -> str:
        if not self.left_out:
            return self.format_summary()
        return f"{self.format_summary()} Left out: {' '.join(self.reasons())}"

    def as_dict(self) -> dict[str, Any]:
        return {
            "of": f"{self.noun}s",
            "total": _round_for_json(self.total),
            "used": _round_for_json(self.used),
            "left_out": {
                reason: _round_for_json(amount) for reason, amount in self.left_out.items()
            },
        }


def _round_for_json(amount: float) -> float:
    """Round away floating-point noise, and return a whole amount as an int."""
    amount = round(float(amount), 6)
    return int(amount) if amount.is_integer() else amount
