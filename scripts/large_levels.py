"""Write systems of about 1,000 processors in three levels. Nothing here uses gl_bdd."""

from collections.abc import Callable
from random import Random
from typing import Any

from large_models import Problem

Statement = dict[str, Any]


def hierarchy(
    random: Random,
    shape: tuple[int, int, int] = (5, 8, 24),
    buses: int = 8,
    rack: Statement | None = None,
    channel: Statement | None = None,
    shared: int = 0,
) -> Problem:
    """The `shape` is channels, racks in each, and processors in each of those.

    A rack needs one of two buses, and may count some `shared` processors of the one before it.
    A channel needs a supply. Names and tables are shuffled.
    """
    channels, racks, size = shape
    count = channels * racks * (size - shared) + shared
    computers = [f"c{number}" for number in random.sample(range(1, count + 1), count)]
    bus_names = [f"bus{number}" for number in range(1, buses + 1)]
    subsystems: dict[str, Statement] = {}
    for number in range(channels * racks):
        start = number * (size - shared)
        needs = {"needs": " | ".join(random.sample(bus_names, 2))} if buses else {}
        stated = rack or {"tolerates": random.randint(2, 4)}
        subsystems[f"rack{number + 1}"] = {"of": computers[start : start + size], **stated, **needs}
    rack_names = random.sample(list(subsystems), len(subsystems))
    for number in range(channels):
        own = rack_names[number * racks : (number + 1) * racks]
        stated = channel or {"tolerates": max(1, racks // 4)}
        subsystems[f"chan{number + 1}"] = {"of": own, **stated, "needs": f"psu{number + 1}"}
    names = [*computers, *bus_names, *(f"psu{number}" for number in range(1, channels + 1))]
    random.shuffle(names)
    return {
        "processors": names,
        "subsystems": dict(random.sample(list(subsystems.items()), len(subsystems))),
        "system": {"of": [f"chan{n}" for n in range(1, channels + 1)], "tolerates": channels // 3},
        "components": {"q": [random.randint(1, 20) / 1000 for _ in names]},
    }


def with_a_wrong_rack(problem: Problem, random: Random) -> Problem:
    """One rack's ring tolerates a failure too many, and has forgotten its buses."""
    name = random.choice([name for name in problem["subsystems"] if name.startswith("rack")])
    wrong = {"tolerates": problem["subsystems"][name]["tolerates"] + 1}
    return problem | {"model": {"modify": [], "subsystems": {name: wrong}}}


def with_an_overall_limit(random: Random) -> Problem:
    problem = hierarchy(random, buses=0)
    problem["system"]["fails_when"] = [{"any": 30, "of": problem["processors"]}]
    return problem


def with_causes_by_type(random: Random) -> Problem:
    """Each rack has eight processors of each of three types, and each type a common cause."""
    problem = hierarchy(random)
    racks = [each["of"] for name, each in problem["subsystems"].items() if name.startswith("rack")]
    types = ([name for rack in racks for name in rack[first::3]] for first in range(3))
    causes = [{"members": members, "beta": 0.05} for members in types]
    return problem | {"components": {"q": 0.005, "common_cause": causes}}


def _shaped(**choices: Any) -> Callable[[Random], Problem]:
    return lambda random: hierarchy(random, **choices)


_RUNS = {"tolerates": 4, "fails_when": [{"consecutive": 2}]}
_BLOCKS = {"grid": [5, 5], "tolerates": 6, "fails_when": [{"block": [2, 2]}]}
_CONDITIONS = {"tolerates": 2, "conditions": [{"when": "bus1 & bus2", "tolerates": 4}]}
HIERARCHIES = {
    "40 racks on 8 buses": _shaped(),
    "40 racks on 20 buses": _shaped(buses=20),
    "250 racks of 4": _shaped(shape=(10, 25, 4), rack={"tolerates": 1}),
    "6 racks of 166": _shaped(shape=(3, 2, 166), buses=3, rack={"tolerates": 20}),
    "racks that share processors across channels": _shaped(shape=(5, 8, 26), buses=4, shared=2),
    "racks with runs": _shaped(rack=_RUNS, channel={"fails_when": [{"consecutive": 2}]}),
    "racks with blocks": _shaped(shape=(5, 8, 25), rack=_BLOCKS),
    "racks with conditions": _shaped(rack=_CONDITIONS),
    "an overall limit as well": with_an_overall_limit,
    "common causes across the racks": with_causes_by_type,
}
