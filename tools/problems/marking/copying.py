"""Find answers that are wrong for their own sheet and right for another."""

import math

import numpy as np

from ..record import Record
from .scoring import Outcome

_CHANCE = 0.003


class OtherSheets:
    def __init__(self, record: Record) -> None:
        self.keys = {
            part.heading: np.array([sheet.answers[part.heading] for sheet in record.sheets]).T
            for part in record.parts
            if part.answer
        }

    def fitting(self, outcomes: dict[str, Outcome]) -> tuple[int, list[str]] | None:
        """A sheet and the parts that fit it, if they are too many and too close for chance.

        In a large class nearly every wrong number is right for somebody, so one proves nothing.
        """
        wrong = {x: y for x, y in outcomes.items() if y.number is not None and y.kind != "right"}
        if len(wrong) < 2:
            return None
        answers, tolerances = np.stack([self.keys[heading] for heading in wrong], axis=1)
        typed = np.array([[outcome.number] for outcome in wrong.values()], dtype=float)
        gaps = abs(np.clip(typed, -1e150, 1e150) - answers) / tolerances
        fits = gaps <= 1
        # How likely a sheet is to come as close by chance. Four figures allow no closer than 1/50.
        chances = np.where(fits, fits.mean(axis=1, keepdims=True) * np.maximum(gaps, 0.02), 1)
        # A part that follows from another fits wherever that one does, and so adds nothing.
        counted = np.array([outcome.kind != "followed" for outcome in wrong.values()])
        total, sheets = int(counted.sum()), answers.shape[1]
        ways = np.log([float(math.comb(total, count)) * sheets for count in range(total + 1)])
        odds = np.log(chances[counted]).sum(axis=0) + ways[fits[counted].sum(axis=0)]
        odds[fits.sum(axis=0) < 2] = np.inf
        best = int(odds.argmin())
        if odds[best] > math.log(_CHANCE):
            return None
        return best + 1, [x for x, does in zip(wrong, fits[:, best], strict=True) if does]
