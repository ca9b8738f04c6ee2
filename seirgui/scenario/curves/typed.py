"""A curve that the user types as a formula."""

from dataclasses import dataclass, field

import numpy as np

from seirgui.scenario.curves.base import Curve, Floats
from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.formula import Expression, parse
from seirgui.scenario.limits import MAX_PEOPLE, MAX_POINTS, MAX_TIME
from seirgui.scenario.quantity import Quantity

_SCAN = 20_001  # ages at which the formula is checked and searched for spikes and jumps
_ROUND_OFF = 1e-12

_UNTIL = Quantity(
    "until", "", "until age", "{t}s", MAX_TIME, 1e-9, help="The curve is zero after this age."
)


@dataclass(frozen=True)
class Formula(Curve):
    formula: str
    until: float
    _expression: Expression = field(init=False, compare=False, repr=False)
    _landmarks: Floats = field(init=False, compare=False, repr=False)
    _peak: float = field(init=False, compare=False, repr=False)

    shape = "formula"
    quantities = (_UNTIL,)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.formula, str):
            raise InputError(
                f'{quoted(self.formula)} is not allowed; use text such as "exp(-a/3)"', "formula"
            )
        object.__setattr__(self, "_expression", parse(self.formula))
        scan = np.linspace(0.0, self.until, _SCAN)
        landmarks = self._find_landmarks(scan)
        ages = np.concatenate([scan, (landmarks[1:] + landmarks[:-1]) / 2])
        values = self._raw(ages)
        floor = -_ROUND_OFF * np.max(values, initial=0.0, where=np.isfinite(values))
        for index in np.flatnonzero(~((values >= floor) & (values <= MAX_PEOPLE)))[:1]:
            gives = "no number" if np.isnan(values[index]) else f"{values[index]:g}"
            raise InputError(
                f"it gives {gives} at a = {ages[index]:g}; "
                f"it must be finite and not negative up to a = {self.until:g}",
                "formula",
            )
        object.__setattr__(self, "_landmarks", landmarks)
        object.__setattr__(self, "_peak", max(float(values.max()), 0.0))

    def __call__(self, ages: Floats) -> Floats:
        values = np.nan_to_num(self._raw(np.minimum(ages, self.until)), posinf=MAX_PEOPLE)
        return np.where(ages <= self.until, np.maximum(values, 0.0), 0.0)

    @property
    def peak(self) -> float:
        return self._peak

    @property
    def extent(self) -> float:
        return self.until

    @property
    def endless(self) -> bool:
        return False

    def landmarks(self) -> Floats:
        return self._landmarks

    def _raw(self, ages: Floats) -> Floats:
        # Just above zero, so that sin(a)/a and a*log(a) have their limits there.
        return self._expression(np.maximum(ages, 1e-100))

    def _find_landmarks(self, scan: Floats) -> Floats:
        values = np.nan_to_num(self._raw(scan), posinf=0.0, neginf=0.0)
        rise = np.diff(np.round(values / (np.abs(values).max() or 1.0), 11))
        turns = np.flatnonzero((rise[:-1] > 0) & (rise[1:] < 0) | (rise[:-1] < 0) & (rise[1:] > 0))
        found = [np.linspace(0.0, self.until, 9), scan[turns], scan[turns + 2]]
        for switch in self._expression.switches():
            if sum(map(len, found)) <= MAX_POINTS:
                found.append(_sign_changes(switch, scan))
        landmarks = np.unique(np.concatenate(found))
        if len(landmarks) > MAX_POINTS:
            raise InputError(f"it turns or jumps over {MAX_POINTS} times; simplify it", "formula")
        return landmarks


def _sign_changes(switch: Expression, scan: Floats) -> Floats:
    positive = switch(scan) > 0
    cells = np.flatnonzero(positive[1:] != positive[:-1])
    low, high = scan[cells], scan[cells + 1]
    for _ in range(52 if len(cells) else 0):
        middle = (low + high) / 2
        before = (switch(middle) > 0) == positive[cells]
        low, high = np.where(before, middle, low), np.where(before, high, middle)
    return np.where(positive[cells], high, low)
