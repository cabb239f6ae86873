"""Sentences on the levels of a multi-level model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gl_bdd.base.processors import abridge
from gl_bdd.presentation.wording import numbers

if TYPE_CHECKING:
    from gl_bdd.questions.by_level import LevelVerdict
    from gl_bdd.questions.verify import Counterexample


def verdicts(levels: Sequence[LevelVerdict]) -> str:
    if all(each.adequate for each in levels):
        return "Levels: the top and every subsystem are each proved against their own rules"
    parts = [f"{sum(bool(each.adequate) for each in levels)} of {len(levels)} are proved"]
    for verdict, label in ((False, "wrong"), (None, "not settled alone")):
        if names := [each.subsystem or "the top" for each in levels if each.adequate is verdict]:
            parts.append(f"{label}: {abridge(names)}")
    return f"Levels: {'; '.join(parts)}"


def reason(example: Counterexample) -> str:
    """Add to the system's reason the lowest subsystem on which the model parts from it."""
    for each in example.subsystems:
        if each.model_up is not None and each.model_up != (each.system_up is not False):
            state = "up" if each.model_up else "down"
            lost = numbers(each.lost_edges or ())
            return f"{example.reason}. The model has {each.name} {state} (lost edges: {lost})"
    return example.reason
