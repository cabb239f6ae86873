"""Like the route by modules, with some of them solved by variable elimination."""

from math import log2

from gl_bdd.exact.forecast import Forecast
from gl_bdd.exact.ordering.choose import VariableOrder
from gl_bdd.exact.question import Wanted
from gl_bdd.exact.routes.modules import NOT_A_PROBABILITY, ModulesRoute
from gl_bdd.models.graph import Graph


class EliminationRoute(ModulesRoute):
    name = title = "elimination"
    method = "a narrow module's variables are summed out in turn, along a tree decomposition"
    can_be_forced = True
    _is_prepared = False

    @property
    def order(self) -> VariableOrder:
        divisions = self.question.divisions
        modules = sum(len(each.modules) for each in divisions)
        trees = [scheme.tree for each in divisions for scheme in each.schemes.values()]
        if not trees:
            return super().order
        bits = max(tree.most_bits() for tree in trees)
        share = f"{len(trees):,} of {modules:,} modules" if modules > 1 else "the one module"
        return VariableOrder(
            (), f"a tree of joins for {share}; the largest table has 2^{bits} entries"
        )

    @property
    def needs_backend(self) -> bool:
        return any(len(each.schemes) < len(each.modules) for each in self.question.divisions)

    def lacks(self) -> str | None:
        if not self.is_forced:
            return super().lacks()
        if self.question.wanted is not Wanted.PROBABILITY:
            return NOT_A_PROBABILITY
        return "more than a lone graph" if isinstance(self.question.sole_subject, Graph) else None

    def cost(self) -> Forecast | None:
        """Only a plan tells what it costs, and making one can be slow."""
        if not self._is_prepared:
            return super().cost()
        schemes = [scheme for each in self.question.divisions for scheme in each.schemes.values()]
        if not schemes:
            return None
        entries = sum(scheme.tree.entries() for scheme in schemes)
        seconds = sum(scheme.seconds(self.question.demand) for scheme in schemes)
        return Forecast(log2(entries), log2(seconds))

    def prepare(self) -> None:
        _ = self.question.divisions
        self._is_prepared = True
