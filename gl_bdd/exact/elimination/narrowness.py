"""Tell quickly whether a system that is no fault tree would gain by being solved like one."""

from math import log2

from gl_bdd.components.common_cause import Causes, causes_by_member
from gl_bdd.exact.demand import Demand
from gl_bdd.exact.forecast import Forecast, forecast
from gl_bdd.exact.ordering.choose import variable_order
from gl_bdd.exact.ordering.grouping import kept_together, open_causes
from gl_bdd.exact.sizes import WIDE
from gl_bdd.exact.trees.modules import modules_of
from gl_bdd.systems.system import System

# A diagram that looks quicker than this is left alone.
_LEAST_SECONDS = 0.5
_MOST_WIRES = 30_000
# Rewriting and annealing seldom save fewer bits of work than this.
_BITS_SAVED_BY_PLANNING = 2


def forecast_if_narrow(system: System, causes: Causes, demand: Demand) -> Forecast | None:
    """Return None unless its modules look quicker to solve than its one diagram."""
    if any(rule.by_place for rule in system.rules) or not (whole := forecast([system])):
        return None  # a sweep is as narrow as any decomposition of a grid
    log2_seconds = whole.log2_seconds
    if causes:
        log2_seconds += open_causes(kept_together(variable_order([system]).names, causes), causes)
    if log2_seconds < log2(_LEAST_SECONDS):
        return None
    modules = modules_of(system.function, causes_by_member(causes))
    tangled = [module for module in modules if len(module.gates) > 1]
    if sum(module.wires for module in tangled) > _MOST_WIRES:
        return None
    from gl_bdd.exact.elimination.scheme import first_scheme, width_of

    if any(width_of(module) >= WIDE for module in tangled):
        return None
    schemes = list(map(first_scheme, tangled))
    seconds = sum(scheme.seconds(demand) for scheme in schemes) / 2**_BITS_SAVED_BY_PLANNING
    entries = sum(scheme.entries for scheme in schemes)
    found = Forecast(log2(entries + len(system.processors)), log2(seconds + _LEAST_SECONDS))
    return found if found.log2_seconds < log2_seconds else None
