"""`--explain`: each plan for people as soon as it is made, and the last one for JSON."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING

from gl_bdd.base.arithmetic import precision
from gl_bdd.base.processors import abridge
from gl_bdd.cli.json_output import Document
from gl_bdd.cli.terminal import Terminal
from gl_bdd.presentation.numbers import figure

if TYPE_CHECKING:
    from gl_bdd.exact.explanation import Explanation

_LONGEST_WORTH_SAYING = 10**6  # seconds


class Explainer:
    def __init__(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self._last: Explanation | None = None

    def show(self, plan: Explanation) -> None:
        if plan == self._last:
            return
        self._last, terminal = plan, self._terminal
        named = "" if plan.title == plan.route else f" ({plan.title})"
        listed = f": {abridge(plan.order, 6)}" if plan.order else ""
        terminal.line(f"Plan: the {plan.route} route{named}", "bold")
        terminal.table(
            [
                ["Why", plan.reason],
                ["Method", plan.method],
                ["Order", f"{plan.order_reason}{listed}"],
                ["Back end", f"{plan.backend or 'none'}: {plan.backend_reason}"],
                ["Forecast", _in_words(plan)],
                ["Budget", _budget(plan)],
            ]
        )
        if plan.passed_over:
            terminal.line("Passed over:")
            terminal.table(plan.passed_over.items())
        terminal.line()

    def finish(self) -> None:
        if self._last is None:
            self._terminal.line("Plan: none, since no diagram was built", "bold")
            self._terminal.line()

    def json(self) -> Document | None:
        if (plan := self._last) is None:
            return None
        forecast = None
        if plan.forecast is not None:
            forecast = dict(zip(("nodes", "seconds"), map(_rough, plan.forecast), strict=True))
        return {
            "route": plan.route,
            "order": plan.order,
            "backend": plan.backend,
            "forecast": forecast,
            "why": {
                "route": plan.reason,
                "order": plan.order_reason,
                "backend": plan.backend_reason,
                "passed_over": dict(plan.passed_over),
            },
        }


def _in_words(plan: Explanation) -> str:
    if plan.forecast is None and plan.title == "proof":
        return "none; if it comes to no verdict soon, a diagram is tried"
    if plan.forecast is None:
        return "none, since nothing in a fault tree tells how large its diagram will be"
    nodes, seconds = map(_rough, plan.forecast)
    time = "far too long"
    if seconds < _LONGEST_WORTH_SAYING:
        time = "under a second" if seconds < 1 else f"about {int(seconds):,} s"
    size = f"{int(nodes):,}" if nodes < 10**9 else figure(nodes, 2)
    unit = "entries" if plan.title == "elimination" else "nodes"
    return f"about {size} {unit}, and {time}; a guess from the structure alone"


def _budget(plan: Explanation) -> str:
    time = "no limit on time" if plan.seconds is None else f"{plan.seconds:g} s"
    return f"{time}, and {plan.memory // 2**20:,} MB"


def _rough(log2: float) -> Decimal:
    return precision(2).power(2, Decimal(log2))
