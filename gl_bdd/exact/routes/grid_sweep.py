"""Sweep across a grid, remembering only which blocks and runs could still fail."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from gl_bdd.base.progress import begin
from gl_bdd.bdd.backends.transfer import export
from gl_bdd.bdd.diagram import INSIDE, Diagram, constant
from gl_bdd.exact import sizes
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.forecast import Forecast, forecast
from gl_bdd.exact.routes.route import MORE_PROCESSORS, Result, WithdrawnError
from gl_bdd.exact.routes.sweep import SweepRoute
from gl_bdd.exact.sweeps.grid_plan import STATE_BITS, WindowStep, plan_windows, swept_rules
from gl_bdd.systems.rules.rule import Rule
from gl_bdd.systems.rules.works_when import WorksWhen
from gl_bdd.systems.system import System

_NODES_SUMMED_A_SECOND = 3_000_000
_NARROW_WINDOWS = "only a system with narrow blocks or runs"


class GridSweepRoute(SweepRoute):
    title = "grid sweep"
    method = "a sweep across the grid remembers only which blocks and runs could still fail"

    @property
    def needs_backend(self) -> bool:
        return self._has_more_than_windows or bool(self.question.causes)

    def lacks(self) -> str | None:
        question = self.question
        if question.is_small and not self.is_forced:
            return MORE_PROCESSORS
        subject = question.sole_subject
        has_windows = isinstance(subject, System) and len(self._others) < len(subject.rules)
        if has_windows and self._steps:
            return None
        if self.is_forced:
            return _NARROW_WINDOWS
        if has_windows:
            fewest, most = sizes.FEWEST_OPEN_WINDOWS, sizes.MOST_OPEN_WINDOWS
            return f"{fewest} to {most} blocks or runs to lie across the sweep at its widest"
        return "a system of blocks or runs, and nothing to compare it with"

    def cost(self) -> Forecast | None:
        if self._only_summed and not self._others:
            return forecast([self._system], _NODES_SUMMED_A_SECOND)
        return forecast([self._system])

    def run(self, backend: str | None, work: Callable[[Any], Result]) -> Result:
        order = self.order.names
        rest = constant(order, INSIDE)
        if self._has_more_than_windows:
            rest = self._in_store(backend, self._without_windows)
        wanted = any(isinstance(rule, WorksWhen) for rule in swept_rules(self._system))
        bits = max(step.open for step in self._steps) + wanted
        if bits + len(rest.levels).bit_length() > STATE_BITS:
            raise WithdrawnError(_NARROW_WINDOWS)
        from gl_bdd.exact.sweeps.grid import window_layers  # which loads NumPy

        begin("Sweeping the grid")
        layers = window_layers(self._steps, rest, order, self.question.memory, wanted)
        return self._hand_over_layers(layers, backend, work)

    @property
    def _system(self) -> System:
        [system] = self.question.subjects
        assert isinstance(system, System)
        return system

    @cached_property
    def _steps(self) -> list[WindowStep]:
        return plan_windows(self._system, self.order.names, even_if_narrow=self.is_forced) or []

    @property
    def _others(self) -> list[Rule]:
        swept = set(map(id, swept_rules(self._system)))
        return [rule for rule in self._system.rules if id(rule) not in swept]

    @property
    def _has_more_than_windows(self) -> bool:
        system = self._system
        return bool(self._others) or system.allowances[0].tolerates < len(system.states)

    def _without_windows(self, compiler: Compiler) -> Diagram:
        node = compiler.function(self._system.function_under(self._others))
        return export(compiler.store, compiler.order, node)
