"""Write numbers of any size."""

import decimal
from decimal import Decimal
from fractions import Fraction


def digits(number: int) -> str:
    """Write every digit, where `str` stops at 4300."""
    return str(Decimal(number))


def ratio(number: Fraction) -> str:
    return f"{digits(number.numerator)}/{digits(number.denominator)}"


def significant(number: Decimal, places: int) -> str:
    """Round to so many significant digits, with an exponent below 0.0001."""
    context = decimal.Context(prec=places, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    rounded = number.normalize(context)
    return format(rounded, "e" if rounded.adjusted() < -4 else "f")
