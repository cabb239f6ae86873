"""What the two sweeps share: handing over the layers that they build without a back end."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from gl_bdd.exact.built import Built
from gl_bdd.exact.question import Wanted
from gl_bdd.exact.routes.direct import DirectRoute
from gl_bdd.exact.routes.route import Result
from gl_bdd.measures.probability.modular import BuiltForProbability, whole

if TYPE_CHECKING:
    from gl_bdd.bdd.layered import Layered


class SweepRoute(DirectRoute):
    name = "frontier"

    @property
    def _only_summed(self) -> bool:
        """A probability can be summed over layers as they are, which saves reducing them."""
        question = self.question
        once = not (question.causes or question.demand.long_numbers)
        return question.wanted is Wanted.PROBABILITY and once

    def _hand_over_layers(
        self, layers: "Layered", backend: str | None, work: Callable[[Any], Result]
    ) -> Result:
        causes, memory = self.question.causes, self.question.memory
        if self._only_summed:
            return work(BuiltForProbability(whole(layers, memory), None, self.name, backend))
        built = Built(layers.reduced(memory), None, self.name, backend, causes, memory)
        return self._hand_over(built, work)
