"""Numerical expressions: read from their elements, and worked out at a mission time."""

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from gl_bdd.base.arithmetic import Real, as_decimal, finite_decimal
from gl_bdd.base.checks import quote
from gl_bdd.components.laws import Chance, Fixed, Law, Share, Unknown, Weibull
from gl_bdd.errors import InputError, reading
from gl_bdd.formats.files.xml_tree import Element
from gl_bdd.formats.open_psa.definitions import Definitions
from gl_bdd.formats.open_psa.gates import read_boolean
from gl_bdd.formats.open_psa.names import Definition, Scope
from gl_bdd.formats.open_psa.operations import DEVIATES, OPERATIONS, apply
from gl_bdd.logic.walk import post_order, solve

TIME = "system-mission-time"
_CONSTANTS = ("float", "int", "bool")
_UNSUPPORTED = (
    "periodic-test",
    "extern-function",
    "test-initiating-event",
    "test-functional-event",
)
# Any other unit would have to be converted.
_PLAIN_UNITS = (
    *("", "bool", "int", "float", "demands"),
    *("hours", "hour", "h", "hours-1", "hour-1", "h-1", "1/h"),
)


@dataclass(frozen=True)
class Instruction:
    """A constant, the time, or an operation on the values of earlier steps."""

    tag: str
    args: tuple[int, ...] = ()
    value: Real = Fraction(0)
    place: tuple[str, str] = field(default=("", ""), compare=False)


@dataclass(frozen=True)
class Formula(Law):
    """A probability that is the value of the last step. Flat, so that any depth will pickle."""

    steps: tuple[Instruction, ...]

    def at(self, time: Fraction) -> Chance:
        last = len(self.steps) - 1
        return _chance(solve(last, _Evaluation(self.steps, time).steps, {}), self.steps[last].place)


class _Evaluation(NamedTuple):
    program: "tuple[Instruction, ...] | list[Instruction]"
    time: Fraction

    def steps(self, index: int) -> Generator[int, Real, Real]:
        step = self.program[index]
        if step.tag in ("float", TIME):
            return self.time if step.tag == TIME else step.value
        if step.tag == "ite":  # the branch not taken may have no value
            return (yield step.args[1 if (yield step.args[0]) else 2])
        values = []
        for arg in step.args:
            values.append((yield arg))
        try:
            return apply(step.tag, values)
        except ArithmeticError as error:
            reason = f": {error}" if type(error) is ArithmeticError else ""
            shown = ", ".join(f"{as_decimal(value):.6g}" for value in values[:4])
            raise InputError(f"<{step.tag}> has no value at {shown}{reason}", *step.place) from None


class _UnsupportedError(InputError):
    pass


_Goal: TypeAlias = Definition | tuple[Element, Scope]


class Formulas:
    """Reads expressions into one shared list of steps, noting what the user should be told."""

    def __init__(self, definitions: Definitions) -> None:
        self._parameters = definitions.parameters
        self._steps = [Instruction(TIME)]
        self._timed = [True]
        self._read: dict[_Goal, int] = {}
        self._values: dict[int, Real] = {}
        self._open: set[Definition] = set()
        self._plain: dict[tuple[tuple[str, str], ...], Law] = {}
        self.deviates: set[str] = set()
        self.odd_units: set[str] = set()

    def law(self, expression: Element, scope: Scope) -> Law:
        if expression.tag == "float" and not expression.children:
            return self._plain_law(expression)
        try:
            index = solve((expression, scope), self._reading, self._read)
        except _UnsupportedError as error:
            self._open.clear()
            return Unknown(error.cause, error.key, error.source)
        if (known := self._as_lifetime(index) or self._as_share(index)) is not None:
            return known
        if self._timed[index]:
            return Formula(self._only_those_under(index))
        return Fixed(_chance(self._value(index), (expression.place, expression.source)))

    def _plain_law(self, number: Element) -> Law:
        """Most laws are a bare number, and many the same one."""
        written = tuple(number.attributes.items())
        if written not in self._plain:
            self._plain[written] = Fixed(_chance(_constant(number), (number.place, number.source)))
        return self._plain[written]

    def _as_lifetime(self, index: int) -> Law | None:
        """Recognise a lifetime at a fixed time, or at a multiple of the mission time."""
        step = self._steps[index]
        if step.tag not in ("exponential", "Weibull") or any(
            self._timed[a] for a in step.args[:-1]
        ):
            return None
        *fixed, time = step.args
        pace = self._pace(time) if self._timed[time] else Fraction(1)
        if pace is None or pace <= 0:
            return None
        self._value(index)  # checks the arguments
        first, *rest = map(self._value, fixed)
        law = Weibull(apply("mul", [first, pace]))
        if rest:
            law = Weibull(apply("div", [pace, first]), rest[0], apply("div", [rest[1], pace]))
        return law if self._timed[time] else Fixed(law.at(Fraction(self._value(time))))

    def _as_share(self, index: int) -> Law | None:
        """Recognise a share of a lifetime, which is how a common cause is exported."""
        varying, share = self._factored(index)
        if varying == index or not 0 <= share <= 1 or not (whole := self._as_lifetime(varying)):
            return None
        return Share(whole, share)

    def _pace(self, index: int) -> Real | None:
        varying, factor = self._factored(index)
        return factor if self._steps[varying].tag == TIME else None

    def _factored(self, index: int) -> tuple[int, Real]:
        """Return a step and a constant whose product is the step `index`."""
        factor: Real = Fraction(1)
        while (step := self._steps[index]).tag in ("mul", "div"):
            timed = [arg for arg in step.args if self._timed[arg]]
            constants = [self._value(arg) for arg in step.args if not self._timed[arg]]
            if len(timed) != 1 or (
                step.tag == "div" and (timed[0] != step.args[0] or 0 in constants)
            ):
                break
            index, factor = timed[0], apply(step.tag, [factor, *constants])
        return index, factor

    def constant(self, expression: Element, scope: Scope) -> Real:
        index = solve((expression, scope), self._reading, self._read)
        if self._timed[index]:
            raise expression.error("a factor that depends on the mission time is not supported")
        return self._value(index)

    def _value(self, index: int) -> Real:
        return solve(index, _Evaluation(self._steps, Fraction(0)).steps, self._values)

    def _only_those_under(self, last: int) -> tuple[Instruction, ...]:
        needed = post_order([last], lambda index: self._steps[index].args)
        number = {old: new for new, old in enumerate(sorted(needed))}
        steps = map(self._steps.__getitem__, number)
        return tuple(
            replace(step, args=tuple(map(number.__getitem__, step.args))) for step in steps
        )

    def _add(self, element: Element, tag: str, *args: int, value: Real = Fraction(0)) -> int:
        self._steps.append(Instruction(tag, args, value, (element.place, element.source)))
        self._timed.append(any(self._timed[arg] for arg in args))
        return len(self._steps) - 1

    def _reading(self, goal: _Goal) -> Generator[_Goal, int, int]:
        if isinstance(goal, Definition):
            if goal in self._open:
                raise goal.element.error(f"the parameter {quote(goal.name)} depends on itself")
            self._note_unit(goal.element)
            self._open.add(goal)
            index = yield sole_expression(goal.element, goal.body), goal.scope
            self._open.remove(goal)
            return index
        element, scope = goal
        if element.tag in (*_CONSTANTS, TIME, "parameter") and element.children:
            raise element.error(f"<{element.tag}> takes no arguments")
        if element.tag in _CONSTANTS:
            return self._add(element, "float", value=_constant(element))
        if element.tag == TIME:
            element.allow("unit")
            self._note_unit(element)
            return 0
        if element.tag == "parameter":
            return (yield self._parameter(element, scope))
        args = []
        for child in _arguments(element):
            args.append((yield child, scope))
        if element.tag in ("ite", "switch"):
            index = args.pop()
            while args:
                then, condition = args.pop(), args.pop()
                index = self._add(element, "ite", condition, then, index)
            return index
        if element.tag in DEVIATES:
            self.deviates.add(element.tag)
        return self._add(element, element.tag, *args)

    def _parameter(self, reference: Element, scope: Scope) -> Definition:
        reference.allow("name", "unit")
        found = self._parameters.resolve(reference, scope)
        if found is None:
            raise self._parameters.undefined("parameter", reference)
        wanted, has = reference.attributes.get("unit"), found.element.attributes.get("unit")
        if wanted and has and wanted.lower() != has.lower():
            raise reference.error(f"{quote(found.name)} is in {has}, and is used as {wanted}")
        self._note_unit(reference)
        return found

    def _note_unit(self, element: Element) -> None:
        if element.attributes.get("unit", "").lower() not in _PLAIN_UNITS:
            self.odd_units.add(element.attributes["unit"])


def sole_expression(holder: Element, body: list[Element]) -> Element:
    if len(body) != 1:
        raise holder.error(f"<{holder.tag}> needs one expression, got {len(body)}")
    return body[0]


def _constant(element: Element) -> Fraction:
    if element.tag == "bool":
        return Fraction(read_boolean(element))
    element.allow("value")
    with reading(element.source):
        value = element.required("value")
        number = Fraction(finite_decimal(value, element.place, share=value.endswith("%")))
    if element.tag == "int" and number.denominator != 1:
        raise element.error(f"<int> holds a whole number, got {element.attributes['value']}")
    return number


def _arguments(element: Element) -> list[Element]:
    """Return an operation's arguments, with the pairs of a switch or a histogram laid flat."""
    tag, args = element.tag, element.children
    if tag in _UNSUPPORTED:
        raise _UnsupportedError(f"<{tag}> is not supported", element.place, element.source)
    if tag not in OPERATIONS and tag not in ("ite", "switch"):
        raise element.unknown("expression", [*OPERATIONS, *_CONSTANTS, TIME, "parameter"])
    element.allow()
    if tag == "switch" and args:
        return [*_pairs(args[:-1], "case"), args[-1]]
    if tag == "histogram" and args:
        args = [args[0], *_pairs(args[1:], "bin")]
    fewest, most = OPERATIONS[tag][:2] if tag in OPERATIONS else (3, 3)
    if not fewest <= len(args) <= most:
        wanted = fewest if fewest == most else f"{fewest} or more" if most > 3 else "2 or 3"
        raise element.error(f"<{tag}> takes {wanted} arguments, got {len(args)}")
    return args


def _pairs(holders: list[Element], tag: str) -> list[Element]:
    for holder in holders:
        if holder.tag != tag or len(holder.children) != 2:
            raise holder.error(f"expected a <{tag}> with two expressions")
    return [child for holder in holders for child in holder.children]


def _chance(fails: Real, place: tuple[str, str]) -> Chance:
    if not 0 <= fails <= 1:
        raise InputError(f"a probability is from 0 to 1, got {as_decimal(fails):.6g}", *place)
    return Chance.of_failing(fails)
