"""Subsystems and counted definitions, in files and in Python."""

from fractions import Fraction
from math import comb

import pytest
from tolerance import approx

import gl_bdd
from gl_bdd import AnyOf, Graph, InputError, Joined, MultiLevel, Ring, Subsystem, System

RACKS = """
processors = "c1..c8, bus1, bus2"

[subsystems.Rack1]  # the first
of = ["c1..c4"]
tolerates = 1
needs = "bus1 | bus2"

[subsystems.rack2]
of = "c5..c8"
fails_when = [{ consecutive = 2 }]

[system]
of = ["Rack1", "rack2"]
tolerates = 1
"""
IN_PYTHON = System(
    "c1..c8, bus1, bus2",
    subsystems={
        "Rack1": Subsystem("c1..c4", tolerates=1, needs="bus1 | bus2"),
        "rack2": Subsystem("c5..c8", fails_when=[gl_bdd.Consecutive(2)]),
    },
    of=["Rack1", "rack2"],
    tolerates=1,
)
TOO_TOLERANT = RACKS + "[model.subsystems.Rack1]\ntolerates = 2\n"


def test_the_reliability_is_that_of_the_closed_form():
    q = Fraction(1, 10)
    first = sum(comb(4, k) * q**k * (1 - q) ** (4 - k) for k in (0, 1)) * (1 - q**2)
    second = sum(comb(5 - k, k) * q**k * (1 - q) ** (4 - k) for k in (0, 1, 2))
    for target in (gl_bdd.loads(RACKS), IN_PYTHON, Ring.from_system(IN_PYTHON)):
        exact = gl_bdd.reliability(target, q=q, exact=True).exact
        assert exact.unreliability == (1 - first) * (1 - second)


def test_the_built_model_has_a_ring_for_each_and_no_copy_of_the_system():
    result = gl_bdd.verify(gl_bdd.loads(RACKS))
    assert (result.adequate, result.warnings) == (True, ())
    assert [each.subsystem for each in result.levels] == ["Rack1", "rack2", None]
    rings = result.model.subsystems
    assert (rings["Rack1"].edge_count, rings["rack2"].edge_count) == (4, 3)
    assert [result.model.top.edge_function(edge) for edge in (1, 2)] == ["Rack1", "rack2"]
    assert result.model.lost_edges("0011111111") == (1,)


def test_build_keeps_the_file_and_writes_every_ring():
    text = gl_bdd.build(gl_bdd.loads(RACKS)).text
    assert RACKS[RACKS.index("[subsystems") :] in text
    assert text.count("ring = [") == 3
    assert gl_bdd.verify(gl_bdd.loads(text), IN_PYTHON)


def test_a_counterexample_says_what_is_down_and_why(cli, saved):
    run = cli("verify", saved(TOO_TOLERANT), "--json")
    assert run.status == 1
    assert {each["subsystem"]: each["adequate"] for each in run.json["levels"]} == {
        "Rack1": False,
        "rack2": True,
        None: True,
    }
    example = run.json["counterexamples"][0]
    assert example["failed"] == ["c1", "c2", "c5", "c6"]
    assert "Rack1 is down: 2 failures (c1, c2), more than the 1 tolerated" in example["reason"]
    assert [(s["name"], s["system_up"], s["model_up"]) for s in example["subsystems"]] == [
        ("Rack1", False, True),
        ("rack2", False, False),
    ]
    assert "wrong: Rack1" in cli("verify", saved(TOO_TOLERANT)).out


def test_repair_changes_only_the_level_at_fault():
    written = gl_bdd.build(gl_bdd.loads(RACKS)).text
    mended = gl_bdd.repair(gl_bdd.loads(written.replace('"c4",', '"c3",')))
    assert [(fix.subsystem, fix.edge, fix.after) for fix in mended.fixes] == [("Rack1", 4, "c4")]
    assert mended.text.endswith(written[written.index("processors") :])


def test_a_wrong_level_that_never_shows_is_adequate_with_a_warning():
    text = TOO_TOLERANT.replace(
        '["Rack1", "rack2"]\ntolerates = 1', '"Rack1, rack2"\ntolerates = 2'
    )
    result = gl_bdd.verify(gl_bdd.loads(text))
    assert result.adequate
    assert "the model of Rack1 does not match" in " ".join(result.warnings)


def test_a_model_in_levels_can_be_held_to_a_flat_system_and_the_reverse():
    flat = System(6, fails_when=[AnyOf(2, of="x1..x3"), AnyOf(2, of="x4..x6")])
    halves = {"a": Ring.basic(1, "x1..x3"), "b": Ring.basic(1, "x4..x6")}
    model = MultiLevel(Graph([(1, 2, "a"), (2, 3, "b")]), halves)
    assert model.processors == flat.processors
    assert gl_bdd.verify(model, flat, route="structural")
    stated = {name: Subsystem(ring.processors, tolerates=1) for name, ring in halves.items()}
    assert gl_bdd.verify(Joined(halves.values()), System(6, subsystems=stated, needs="a & b"))
    wrong = MultiLevel(Graph([(1, 2, "a"), (2, 3, "b | x1")]), halves)
    assert gl_bdd.working(gl_bdd.repair(wrong, flat).problem) == gl_bdd.working(flat)


@pytest.mark.parametrize(
    "logic",
    [
        'system = { of = ["pumps", "x3", "x4"], tolerates = 1 }',
        'system.fails_when = [{ any = 2, of = "pumps, x3..x4" }]',
        'subsystems.s = { of = "x3, x4, pumps", tolerates = 1 }\nsystem.needs = "s"',
        'model = { of = "pumps, x3, x4", tolerates = 1 }',
        'model.join = [{ of = "pumps, x3, x4", tolerates = 1 }, { tolerates = 4 }]',
    ],
)
def test_a_definition_may_stand_in_any_of(logic):
    problem = gl_bdd.loads(f'processors = 4\ndefine.pumps = "x1 | x2"\n{logic}')
    expected = gl_bdd.VectorSet.where("kappa(2, x1 | x2, x3, x4)", 4)
    assert gl_bdd.working(problem) == expected
    assert gl_bdd.working(gl_bdd.build(problem).problem) == expected
    assert gl_bdd.working(gl_bdd.build(problem.subject).problem) == expected


def test_a_model_with_no_of_is_over_the_processors():
    problem = gl_bdd.loads(RACKS + "[model]\ntolerates = 3")
    assert problem.model.description == "K(3,10)"
    assert "[model] has no `of`" in gl_bdd.verify(problem).warnings[0]


@pytest.mark.parametrize(
    ("logic", "message"),
    [
        (
            'subsystems.a = { of = "x1, b", tolerates = 0 }\n'
            'subsystems.b = { of = "x2", tolerates = 0, needs = "a" }',
            "subsystems.a: it depends on itself: a → b → a",
        ),
        ('subsystems.a = { of = "a, x1", tolerates = 1 }', "subsystems.a: it depends on itself"),
        (
            'define.d = "!a"\nsubsystems.a = { of = "d", tolerates = 0 }',
            "subsystems.a: it depends on itself: a → d → a",
        ),
        ("subsystems.a = {}", "subsystems.a: it is empty"),
        ("subsystems.a = { of = [], tolerates = 0 }", "subsystems.a.of: it is empty"),
        ('subsystems.a = { of = "x1" }', "subsystems.a: give at least one of tolerates"),
        ('subsystems.x2 = { of = "x1", tolerates = 0 }', "subsystems.x2: a processor has that"),
        ('define.a = "x1"\nsubsystems.a.tolerates = 0', "define.a: a subsystem has that name"),
        ('subsystems.a = { of = "x1, x9", tolerates = 0 }', "subsystems.a.of: unknown processor"),
        ('subsystems.a = { of = "x1", tolerates = 2 }', "subsystems.a.tolerates: must be"),
        ('subsystems.a = { of = "x1", needs = "x2 &" }', "subsystems.a.needs: "),
        ("subsystems.a = { tolerate = 1 }", "subsystems.a.tolerate: unknown key"),
        ("subsystems.a.works_when = []", "subsystems.a.works_when: give at least one rule"),
        ('subsystems."r1..r2".tolerates = 0', "subsystems.'r1..r2': a range cannot name"),
        ("subsystems.a.split = 0.3", "subsystems.a.split: this belongs to a model"),
        (
            'model = { of = "x1, x2", split = "1/3" }',
            "model.of: this ring is built from the system",
        ),
        ("subsystems.a = 3", "subsystems.a: expected a table"),
        ("subsystems = [1]", "subsystems: expected a table by name"),
        (
            'model = { ring = ["m"], subsystems.m = { ring = ["x1", "m"] } }',
            "model.subsystems.m: it depends on itself",
        ),
        ('model = { ring = ["m"], subsystems.m = {} }', "model.subsystems.m: give exactly one"),
    ],
)
def test_a_mistake_is_refused_with_its_place(cli, saved, logic, message):
    run = cli("verify", saved(f"processors = 3\nsystem.tolerates = 1\n{logic}"))
    assert run.status == 2
    assert f".toml: {message}" in run.err


def test_python_refuses_the_same():
    with pytest.raises(InputError, match=r"subsystems\.a: expected a Subsystem"):
        System(3, subsystems={"a": System(2)}, tolerates=1)
    with pytest.raises(InputError, match=r"subsystems\.a\.of: name at least one"):
        System(3, subsystems={"a": Subsystem([], tolerates=0)}, tolerates=1)
    with pytest.raises(InputError, match="top: unknown processor 'b'"):
        MultiLevel(Ring.basic(0, ["a", "b"]), {"a": Ring.basic(1, 3)}, 3)
    with pytest.raises(InputError, match=r"join\[1\]: it has levels"):
        Joined([Ring.from_system(IN_PYTHON), Ring.basic(1, 3)])


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ('of = ["Rack1", "rack2"]\n', "", "does not depend on Rack1, rack2"),
        ('needs = "bus1 | bus2"', "", "no level has bus1, bus2"),
        ('of = ["c1..c4"]', "", "Rack1 has no `of`, so it counts all the processors"),
    ],
)
def test_a_likely_slip_draws_a_warning(old, new, warning):
    result = gl_bdd.reliability(gl_bdd.loads(RACKS.replace(old, new)), q=0.1)
    assert warning in " ".join(result.warnings)


def test_top_takes_one_subsystem_with_its_common_causes(cli, saved):
    causes = '[components]\nq = 0.1\ncommon_cause = [{ members = "c4, c5, c6", beta = 0.5 }]\n'
    alone = RACKS.replace('["Rack1", "rack2"]\ntolerates = 1', '"rack2"\ntolerates = 0')
    expected = cli("reliability", saved(alone + causes), "--json").json["unreliability"]
    file = saved(RACKS + causes)
    assert cli("reliability", file, "--top", "rack2", "--json").json["unreliability"] == expected
    assert "did you mean 'rack2'" in cli("reliability", file, "--top", "rack3").err


def test_a_whole_system_in_needs_is_no_real_check():
    result = gl_bdd.verify(System(12, needs="kappa(4, x1..x12)"))
    assert "the model holds the system's own function for needs" in result.warnings[0]


@pytest.mark.parametrize("tolerates", [1, 2])
def test_a_ring_over_a_subsystem_and_processors_is_mended_to_a_flat_system(tolerates):
    own = {"a": Subsystem("x1, x2", tolerates=tolerates)}
    mended = gl_bdd.repair(System(3, subsystems=own, of="a, x1..x3", tolerates=2), "K(1,3)")
    assert gl_bdd.working(mended.problem) == gl_bdd.working("K(1,3)")


def test_one_subsystem_is_mended_though_its_model_reads_another():
    text = RACKS.replace('"bus1 | bus2"', '"spare"') + (
        '[subsystems.spare]\nneeds = "bus1"\n[model.subsystems.Rack1]\nring = ["rack2", "spare"]'
    )
    own = gl_bdd.loads(text, top="Rack1")
    assert gl_bdd.working(gl_bdd.repair(own).problem) == gl_bdd.working(own.system)


def test_a_model_under_a_mistyped_name_is_not_passed_over_in_silence():
    result = gl_bdd.verify(gl_bdd.loads(RACKS + "[model.subsystems.rack1]\ntolerates = 0"))
    assert "the model of rack1 was not checked" in result.warnings[0]


def test_a_stages_input_that_hides_a_processor_draws_a_warning():
    problem = gl_bdd.loads(
        'processors = "x1..x5, y1"\n[model]\nof = "x1..x5"\ntolerates = [2, 2]\n'
        'modify = [{ stage = 2, edge = 1, function = "y1 | y2" }]'
    )
    assert "y1 means its input, and not the processor" in gl_bdd.show(problem).warnings[0]


def test_a_definition_that_nothing_counts_goes_through_build():
    needing = {"a": Subsystem("x3, x4", tolerates=1, needs="d")}
    system = System(4, define={"d": "x1 | x2"}, subsystems=needing, needs="a")
    assert gl_bdd.working(gl_bdd.build(system).problem) == gl_bdd.working(system)


def test_suggest_takes_one_ring_and_says_which():
    of_top = gl_bdd.suggest("example:aircraft")
    assert of_top.processors == ("flight", "navigation", "engines", "power")
    assert "this is for the top level" in of_top.warnings[0]
    assert "flight and navigation share bus1" in of_top.warnings[1]
    assert of_top.unreliability is None
    assert gl_bdd.suggest(gl_bdd.load("example:aircraft", top="lane1")).raises
    apart = gl_bdd.suggest(IN_PYTHON, rate=0.01, time=2).unreliability
    whole = gl_bdd.reliability(IN_PYTHON, rate=0.01, time=2).unreliability
    assert float(apart) == approx(float(whole), rel=1e-12)
    of_one = gl_bdd.suggest(gl_bdd.load("example:aircraft", top="power"))
    assert (of_one.tolerates, of_one.processors) == (2, ("psu1", "psu2", "psu3"))
