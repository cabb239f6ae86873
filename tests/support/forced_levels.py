"""Random hierarchies, and their figures by brute force. It shares no code with the package."""

import json
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from math import prod
from random import Random

TOP = "the top"


class Hierarchy:
    """Levels share processors and subsystems, and a failure may help. Some have typed rings."""

    def __init__(self, seed):
        random = Random(f"forced levels {seed}")
        self.processors = [f"x{n}" for n in range(1, random.randint(5, 7))]
        self.q = {
            name: Fraction(random.choice([0, 1, 5, 20, 50, 70]), 100) for name in self.processors
        }
        self.struck = random.sample(self.processors, 2) if random.random() < 0.4 else []
        self.q |= dict.fromkeys(self.struck, Fraction(1, 10))
        self.subsystems = [f"s{n}" for n in range(1, random.randint(3, 6))]
        self.rules, self.rings, names = {}, {}, [*self.processors]
        typed = random.random() < 0.4
        for name in (*self.subsystems, TOP):
            of = random.sample(names[-5:], random.randint(2, 4))
            self.rules[name] = (
                of,
                random.randrange(len(of)),
                random.random() < 0.3,
                _clause(random, names),
            )
            if typed:  # which have nothing to do with the rules
                self.rings[name] = [_clause(random, names[-6:]) for _ in range(3)]
            names.append(name)

    @property
    def text(self):
        lines = [f"processors = {json.dumps(self.processors)}"]
        for name, (of, tolerates, no_run, needs) in self.rules.items():
            lines += ["[system]" if name == TOP else f"[subsystems.{name}]"]
            lines += [f"of = {json.dumps(of)}", f"tolerates = {tolerates}"]
            lines += [
                f'needs = "{_written(needs)}"',
                *["fails_when = [{consecutive = 2}]"] * no_run,
            ]
        for name, ring in reversed(self.rings.items()):
            lines += ["[model]" if name == TOP else f"[model.subsystems.{name}]"]
            lines += [f"ring = {json.dumps([*map(_written, ring)])}"]
        lines += ["[components]", f"q = {[float(self.q[name]) for name in self.processors]}"]
        if self.struck:
            lines += [f"common_cause = [{{members = {json.dumps(self.struck)}, beta = 0.25}}]"]
        return "\n".join(lines)

    def works(self, failed, forced=None):
        """Return the state of every name. `forced` gives some subsystems their verdicts."""
        up = {name: name not in failed for name in self.processors}
        for name, (of, tolerates, no_run, needs) in self.rules.items():
            if self.rings:
                verdict = len(self.lost(name, up)) < 2
            else:
                run = no_run and any(not (up[a] or up[b]) for a, b in pairwise(of))
                verdict = sum(not up[n] for n in of) <= tolerates and not run and _holds(needs, up)
            up[name] = (forced or {}).get(name, verdict)
        return up

    def lost(self, name, up):
        return tuple(n for n, edge in enumerate(self.rings[name], 1) if not _holds(edge, up))

    def unreliability(self, name=TOP, forced=None):
        return sum(odds for failed, odds in self._states if not self.works(failed, forced)[name])

    @cached_property
    def _states(self):
        return [*self._each_state()]

    def _each_state(self):
        q = self.q | {name: self.q[name] * 3 / 4 for name in self.struck}
        cause = Fraction(1, 40) if self.struck else 0
        for bits in product((False, True), repeat=len(q)):
            failed = {name for name, bit in zip(q, bits, strict=True) if bit}
            odds = prod(q[name] if name in failed else 1 - q[name] for name in q)
            yield failed, odds * (1 - cause)
            if cause:
                yield failed | {*self.struck}, odds * cause


def _clause(random, names):
    return [(name, random.random() < 0.85) for name in random.sample(names, 2)]


def _written(clause):
    return " | ".join(name if plain else f"!{name}" for name, plain in clause)


def _holds(clause, up):
    return any(up[name] == plain for name, plain in clause)
