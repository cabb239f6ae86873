"""The processors' probabilities or lifetimes, their types and their common causes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from gl_bdd.base.arithmetic import Number, exact_number
from gl_bdd.base.checks import items, quote
from gl_bdd.base.labelled import is_blank
from gl_bdd.base.processors import Names, abridge, require_known, values_by_name
from gl_bdd.components.common_cause import Causes, Chances, Group, independent_laws
from gl_bdd.components.laws import Chance, Fixed, Law, Share, Weibull
from gl_bdd.errors import InputError

Numbers: TypeAlias = Number | Iterable[Number] | Mapping[str, Number]

PROBABILITIES = ("p", "q")
QUANTITIES = (*PROBABILITIES, "rate", "shape", "scale", "location")
CHOICE_OF_QUANTITIES = "p, q, rate, or shape with scale"
# Up to here, sharing out a probability is within a few percent of sharing out a failure rate.
_LARGEST_SOUND_SHARING = Fraction(1, 10)
SHARED_PROBABILITY = (
    "Open-PSA shares out a common-cause group's probability, and not its failure rate. That lets a "
    "member survive for ever, so figures for late times err on the hopeful side"
)


@dataclass(frozen=True)
class Components:
    """A law for every processor by name, or for none. `notes` say how they were arrived at.

    `quantity` is "p" or "q" where the user gave that, and so a mission time would be a mistake.
    """

    laws: Mapping[str, Law] = field(default_factory=dict)
    quantity: str | None = None
    groups: tuple[Group, ...] = ()
    types: Mapping[str, Names] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def timed(self) -> bool:
        return any(law.timed for law in self.laws.values())

    @cached_property
    def causes(self) -> Causes:
        return {name: struck for group in self.groups for name, struck, _ in group.causes()}

    @cached_property
    def event_laws(self) -> dict[str, Law]:
        return independent_laws(self.laws, self.groups)

    def among(self, processors: Names) -> "Components":
        kept = set(processors)
        types = {kind: (*filter(kept.__contains__, each),) for kind, each in self.types.items()}
        groups = (replace(each, absent=frozenset(each.members) - kept) for each in self.groups)
        return replace(
            self,
            laws={name: law for name, law in self.laws.items() if name in kept},
            groups=tuple(group for group in groups if group.present),
            types={kind: members for kind, members in types.items() if members},
        )

    def chances(self, time: Number | None) -> Chances:
        notes = self.notes
        if time is None and self.timed:
            raise InputError("failure rates need a mission time, as do other lifetimes", "time")
        if time is not None and not self.timed:
            if self.quantity is not None:
                cause = f"a mission time needs failure rates, but {self.quantity} is given"
                raise InputError(cause, "time")
            notes += ("no probability depends on the mission time, so it had no effect",)
        duration = exact_number(0 if time is None else time, "time")
        laws = self.event_laws
        # By identity first: most processors share one law, and hashing fractions is slow.
        distinct = {id(law): law for law in laws.values()}
        by_law = {law: law.at(duration) for law in dict.fromkeys(distinct.values())}
        by_id = {key: by_law[law] for key, law in distinct.items()}
        shared = {law.whole for law in by_law if isinstance(law, Share) and law.timed}
        if any(whole.at(duration).fails > _LARGEST_SOUND_SHARING for whole in shared):
            notes += (SHARED_PROBABILITY,)
        return Chances({name: by_id[id(law)] for name, law in laws.items()}, self.causes, notes)


def read_components(processors: Names, **given: Any) -> Components | None:
    """Read the quantities that are not None: each a number, a list, or a table by name."""
    present = [quantity for quantity in QUANTITIES if given.get(quantity) is not None]
    if not present:
        return None
    require_compatible(present)
    columns = {quantity: read_column(processors, given[quantity], quantity) for quantity in present}
    return components_of(processors, columns, present[0])


def require_compatible(quantities: list[str], key: str = "") -> None:
    for one, other in (("shape", "scale"), ("scale", "shape"), ("location", "shape")):
        if one in quantities and other not in quantities:
            raise InputError(f"a Weibull {one} needs a {other} as well", key)
    if not quantities or {"p", "q"} <= set(quantities) or len(set(quantities)) < len(quantities):
        got = " and ".join(quantities) or "none"
        raise InputError(f"give only one of {CHOICE_OF_QUANTITIES}; got {got}", key)


def components_of(
    processors: Names, columns: Mapping[str, Mapping[str, Fraction]], key: str
) -> Components:
    """Make laws of compatible quantities. Each may serve only some of the processors."""
    require_each_processor(processors, (name for each in columns.values() for name in each), key)
    made: dict[tuple[int, ...], Law] = {}
    laws = {}
    for name in processors:
        values = {quantity: column[name] for quantity, column in columns.items() if name in column}
        same = tuple(map(id, values.values()))
        if same not in made:
            made[same] = _law(name, values)
        laws[name] = made[same]
    return Components(laws, next((each for each in columns if each in PROBABILITIES), None))


def require_each_processor(processors: Names, named: Iterable[str], key: str) -> None:
    given = dict.fromkeys(named)
    require_known(processors, given, key)
    if missing := [name for name in processors if name not in given]:
        raise InputError(f"no value for {abridge(missing)}", key)


def read_value(value: object, quantity: str, key: str) -> Fraction:
    number = exact_number(value, key, share=quantity in PROBABILITIES)
    if quantity in PROBABILITIES and number > 1:
        raise InputError(f"a probability is at most 1, got {quote(value)}", key)
    if quantity in ("shape", "scale") and not number:
        raise InputError(f"a Weibull {quantity} must be above 0", key)
    return number


def read_column(processors: Names, numbers: Any, quantity: str) -> dict[str, Fraction]:
    """Read one number for all, a list, or values by label, which may leave some out."""
    if (by_name := values_by_name(processors, numbers, quantity)) is not None:
        # Where a table mixes laws, each column has blanks. A blank weight would pass for 0.
        return {
            name: read_value(each, quantity, f"{quantity}.{name}")
            for name, each in by_name.items()
            if not (quantity in QUANTITIES and is_blank(each))
        }
    if not isinstance(numbers, Iterable) or isinstance(numbers, str):
        return dict.fromkeys(processors, read_value(numbers, quantity, quantity))
    listed = items(numbers, quantity)
    if len(listed) != len(processors):
        cause = f"expected {len(processors)} values, one a processor, got {len(listed)}"
        raise InputError(cause, quantity)
    return {
        name: read_value(each, quantity, f"{quantity}[{number}]")
        for number, (name, each) in enumerate(zip(processors, listed, strict=True), 1)
    }


def _law(name: str, values: Mapping[str, Fraction]) -> Law:
    location = values.get("location", Fraction(0))
    match [quantity for quantity in values if quantity != "location"]:
        case ["shape", "scale"] | ["scale", "shape"]:
            return Weibull(1 / values["scale"], values["shape"], location)
        case quantities if location or not quantities:
            raise InputError(f"{name} has a location, which needs a Weibull shape and scale")
        case ["p"]:
            return Fixed(Chance.of_failing(1 - values["p"]))
        case ["q"]:
            return Fixed(Chance.of_failing(values["q"]))
        case ["rate"]:
            return Weibull(values["rate"])
    got = " and ".join(values)
    raise InputError(f"give only one of {CHOICE_OF_QUANTITIES}; {name} has {got}")
