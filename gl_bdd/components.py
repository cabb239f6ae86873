"""The processors' probabilities, read exactly."""

import decimal
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias

from gl_bdd.checks import items, quote
from gl_bdd.errors import InputError
from gl_bdd.processors import Names, abridge, require_known

Number: TypeAlias = int | float | str | Decimal | Fraction
Numbers: TypeAlias = Number | Iterable[Number] | Mapping[str, Number]

QUANTITIES = ("p", "q", "rate")
MAX_DIGITS = 10_000
_MAX_EXPOSURE = 10**9
_RATIO = re.compile(r"\s*(\d{1,4000})\s*/\s*(\d{1,4000})\s*")


def precision(digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Context:
    """Return a context of so many significant digits, with the widest range of exponents."""
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)


# Sums and products of positive numbers lose about one digit for each tenfold in their number,
# so 50 digits leave far more than are reported. The exponent range rules out underflow.
WORKING_PRECISION = precision(50)


class Chance(NamedTuple):
    """One processor's probabilities. Fractions are exact; a lifetime gives rounded decimals."""

    works: Fraction | Decimal
    fails: Fraction | Decimal


@dataclass(frozen=True)
class Components:
    """One quantity (`p`, `q` or `rate`) for every processor, by name."""

    quantity: str
    values: Mapping[str, Fraction]

    def chances(self, time: Number | None) -> dict[str, Chance]:
        if (time is None) == (self.quantity == "rate"):
            cause = "failure rates need a mission time"
            if time is not None:
                cause = f"a mission time needs failure rates, but {self.quantity} is given"
            raise InputError(cause, "time")
        duration = None if time is None else exact_number(time, "time")
        by_value = {value: self._chance(value, duration) for value in set(self.values.values())}
        return {name: by_value[value] for name, value in self.values.items()}

    def _chance(self, value: Fraction, duration: Fraction | None) -> Chance:
        if duration is not None:
            return _exponential_chance(value * duration)
        return Chance(value, 1 - value) if self.quantity == "p" else Chance(1 - value, value)


def read_components(processors: Names, **given: Any) -> Components | None:
    """Read whichever of `p`, `q` and `rate` is not None: a number, a list, or a table by name."""
    present = [quantity for quantity in QUANTITIES if given.get(quantity) is not None]
    if len(present) > 1:
        raise InputError(f"give only one of p, q and rate; got {' and '.join(present)}")
    if not present:
        return None
    quantity = present[0]
    numbers = given[quantity]
    if isinstance(numbers, Mapping):
        require_each_processor(processors, numbers, quantity)
        values = [read_value(numbers[name], quantity, f"{quantity}.{name}") for name in processors]
    elif isinstance(numbers, Iterable) and not isinstance(numbers, str):
        listed = items(numbers, quantity)
        if len(listed) != len(processors):
            cause = f"expected {len(processors)} values, one a processor, got {len(listed)}"
            raise InputError(cause, quantity)
        values = [
            read_value(each, quantity, f"{quantity}[{n}]") for n, each in enumerate(listed, 1)
        ]
    else:
        values = [read_value(numbers, quantity, quantity)] * len(processors)
    return Components(quantity, dict(zip(processors, values, strict=True)))


def require_each_processor(processors: Names, by_name: Mapping[str, object], key: str) -> None:
    require_known(processors, by_name, key)
    if missing := [name for name in processors if name not in by_name]:
        raise InputError(f"no value for {abridge(missing)}", key)


def read_value(value: object, quantity: str, key: str) -> Fraction:
    number = exact_number(value, key)
    if quantity != "rate" and number > 1:
        raise InputError(f"a probability is at most 1, got {quote(value)}", key)
    return number


def exact_number(value: object, key: str) -> Fraction:
    """Read a number that is not negative. A float stands for the decimal that it prints as."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, str) and (ratio := _RATIO.fullmatch(value)) and int(ratio[2]):
        number = Fraction(int(ratio[1]), int(ratio[2]))
    else:
        number = Fraction(_finite_decimal(value, key))
    if number < 0:
        raise InputError(f"must not be negative, got {quote(value)}", key)
    return number


def as_decimal(number: Fraction | Decimal) -> Decimal:
    if isinstance(number, Decimal):
        return number
    return WORKING_PRECISION.divide(number.numerator, number.denominator)


def _finite_decimal(value: object, key: str) -> Decimal:
    try:
        number = Decimal(str(value))
    except decimal.InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise InputError(f"expected a number such as 0.001, 1e-9 or 1/3, got {quote(value)}", key)
    if abs(number.adjusted()) > MAX_DIGITS or len(number.as_tuple().digits) > MAX_DIGITS:
        raise InputError(f"digits and exponent are limited to {MAX_DIGITS}: {quote(value)}", key)
    return number


def _exponential_chance(exposure: Fraction) -> Chance:
    if exposure > _MAX_EXPOSURE:
        raise InputError(f"rate × time must be at most {_MAX_EXPOSURE}", "time")
    hazard = as_decimal(exposure)
    with decimal.localcontext(WORKING_PRECISION) as context:
        # 1 − exp(−x) cancels as many digits as x has leading zeros.
        context.prec += max(0, -hazard.adjusted())
        works = (-hazard).exp()
        fails = 1 - works
    return Chance(WORKING_PRECISION.plus(works), WORKING_PRECISION.plus(fails))
