"""The sums that a question of probability will need. They sway the choice of route."""

from typing import NamedTuple

from gl_bdd.base.defaults import MOST_DIGITS


class Demand(NamedTuple):
    """One sum of so many `digits`, and so many `cases` in doubles.

    With `long_numbers` doubles will not do for the first, however large the problem is.
    """

    digits: int = MOST_DIGITS
    long_numbers: bool = False
    cases: int = 0


ONE_ANSWER = Demand()
