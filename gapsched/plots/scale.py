"""From exact numbers to an axis. Floats appear only after the origin has been taken off."""

import math
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction

from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from gapsched.model import Number
from gapsched.model.clock import EPOCH
from gapsched.plots.style import LITERAL, number

_PLAIN_LIMIT = 10**7
_DAY = 86400
_CLOCK_STEPS: list[Number] = [
    *(Fraction(digit, 10**places) for places in range(9, 0, -1) for digit in (1, 2, 5)),
    *(unit * count for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12)),
    *(_DAY * days for days in (1, 2, 7, 14, 30, 90, 180)),
    *(365 * _DAY * digit * 10**places for places in range(4) for digit in (1, 2, 5)),
]


@dataclass(frozen=True)
class Scale:
    """The value v is drawn at ``(v - origin) / 10**exponent``. Ordinary values stay as they are."""

    low: Number
    high: Number
    origin: Number = 0
    exponent: int = 0

    @classmethod
    def covering(cls, low: Number, high: Number) -> "Scale":
        span = high - low or 1
        exponent = math.floor(math.log10(span.numerator) - math.log10(span.denominator))
        exponent = 0 if -3 <= exponent < 7 else exponent
        far = max(-low, high) >= min(_PLAIN_LIMIT * Fraction(10) ** exponent, 10**5 * span)
        return cls(low, high, low if far else 0, exponent)

    def __call__(self, value: Number) -> float:
        offset = value - self.origin
        return float(offset / Fraction(10) ** self.exponent if self.exponent else offset)

    def mark(self, axis: Axis, name: str, *, whole: bool) -> None:
        """Put numbers on the axis, and say in its label how to read them."""
        whole = whole and not self.exponent
        axis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
        formatter = ScalarFormatter(useOffset=False)
        formatter.set_scientific(False)
        axis.set_major_formatter(formatter)
        if self.origin:
            sign, size = ("-", self.origin) if self.origin > 0 else ("+", -self.origin)
            name += f" {sign} {number(size, 42)}"
        if self.exponent:
            name += f", in units of 1e{self.exponent}"
        axis.set_label_text(name, **LITERAL)

    def mark_dates(self, axis: Axis, slot: Number) -> bool:
        """Put round clock times on an axis of slots, unless the calendar cannot hold them."""
        start, end = Fraction(self.low * slot), Fraction(self.high * slot)
        step = next((s for s in _CLOCK_STEPS if end - start <= 5 * s), _CLOCK_STEPS[-1])
        try:
            first_day, last_day = (_clock(moment, _DAY) for moment in (start, end))
        except OverflowError:
            return False
        moments = [step * k for k in range(math.ceil(start / step), math.floor(end / step) + 1)]
        labels = [_clock(moment, step) for moment in moments]
        if step < _DAY and first_day != last_day:
            labels = [f"{text}\n{_clock(m, _DAY)}" for text, m in zip(labels, moments, strict=True)]
        axis.set_ticks([self(Fraction(moment) / slot) for moment in moments], labels)
        axis.set_label_text(f"{first_day}, UTC" if first_day == last_day else "UTC")
        return True


def _clock(seconds: Number, step: Number) -> str:
    """The date, or the time of day with as many digits as the step needs."""
    moment = EPOCH + timedelta(seconds=math.floor(seconds))
    if step >= _DAY:
        return moment.date().isoformat()
    if step >= 1:
        return moment.strftime("%H:%M" if step >= 60 else "%H:%M:%S")
    places = len(str(step.denominator - 1))
    return f"{moment:%H:%M:%S}.{math.floor(seconds % 1 * 10**places):0{places}d}"
