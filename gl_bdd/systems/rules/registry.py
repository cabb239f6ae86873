"""The rules that users can state. A new one needs its line here, and one in the public names."""

from gl_bdd.systems.rules.all_of import AllOf
from gl_bdd.systems.rules.any_of import AnyOf
from gl_bdd.systems.rules.block import Block
from gl_bdd.systems.rules.consecutive import Consecutive
from gl_bdd.systems.rules.expression import Expression
from gl_bdd.systems.rules.rule import Holds, KeyedRule
from gl_bdd.systems.rules.weighted import Weighted
from gl_bdd.systems.rules.within import Within

RULES: list[type[KeyedRule]] = [AnyOf, Consecutive, Within, Block, Weighted, Expression, AllOf]


def keys_holding(kind: Holds) -> set[str]:
    return {key for rule in RULES for key, holds in rule.keys.items() if holds is kind}
