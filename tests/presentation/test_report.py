"""The report says what the other commands do, in one page that needs nothing else."""

import re
from hashlib import sha256
from random import Random

import large_models
import pytest
from pages import HOSTILE, Page, hostile_problem
from processes import PATIENCE
from programs import in_browser

import gl_bdd
from gl_bdd import Block, Replace, Ring, System


def test_the_report_has_every_part(cli, saved, tmp_path):
    source = saved(gl_bdd.examples()["mistyped-ring"])
    run = cli("report", source, "--rate", "1e-4", "--time", 100, "--output", tmp_path / "r.html")
    assert (run.status, run.err) == (0, "")
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    fails = gl_bdd.reliability(source, rate=1e-4, time=100).unreliability
    for part in (
        "Not adequate: wrong on 7 of the 2^6 vectors.",
        f"Q = {fails:.15g}",
        "Lost edges, red and crossed: 3, 5.",
        "Failed in that state, in red: x3, x4.",
        "2 13 15 0.8667",
        "10 minimal cut sets: 2 of size 2, 8 of size 3.",
        "--rate 1e-4 --time 100",
        f"gl_bdd {gl_bdd.__version__}",
        sha256(source.read_bytes()).hexdigest(),
        '"x4 & x5 | x3",',
    ):
        assert part in page.text
    pictures = [each for each in page.values("id") if each.endswith("-picture")]
    assert pictures == [
        f"{n}-picture" for n in ("model", "grid", "survival", "lifetime", "importance")
    ]


def test_names_stay_text_and_nothing_is_fetched():
    html = gl_bdd.report(hostile_problem(), time=10, title=HOSTILE[0]).html
    page = Page(html)
    assert not {"script", "img", "b", "link", "iframe", "image"} & set(page.tags)
    assert all(name in page.text for name in HOSTILE)
    ids = page.values("id")
    assert len(set(ids)) == len(ids)
    references = [each[1:] for each in page.values("href")] + re.findall(r"url\(#?(.*?)\)", html)
    assert references
    assert set(references) <= set(ids)
    assert not page.values("src")


def test_the_same_inputs_give_the_same_page():
    assert len({gl_bdd.report("example:cooling", time=720).html for _ in range(2)}) == 1


def test_a_thousand_processors_fit_the_page(tmp_path):
    ring = Ring.basic(4, 1000, [Replace(500, "x1")])
    html = gl_bdd.report(ring, System(1000, tolerates=4), rate=1e-6, time=1000).html
    assert len(html) < 500_000
    measures = """{
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
        height: document.body.scrollHeight,
        pictures: [...document.querySelectorAll('svg')].map(svg =>
            [...svg.querySelectorAll('text')].map(text => text.getBoundingClientRect().toJSON())),
    }"""
    found = in_browser(html, measures, tmp_path)
    assert found["overflow"] == 0
    assert found["height"] < 7000
    assert len(found["pictures"]) == 5
    for labels in found["pictures"]:
        assert min(max(each["height"], each["width"]) for each in labels) > 9
        for number, one in enumerate(labels):
            for other in labels[:number]:
                sides = (("left", "right"), ("top", "bottom"))
                assert any(one[a] > other[b] - 1 or other[a] > one[b] - 1 for a, b in sides)


def test_what_cannot_be_had_is_left_out_with_its_reason():
    result = gl_bdd.report("K(2,5)")
    assert set(result.left_out) == {"reliability", "importance", "lifetime"}
    assert "Left out: there are no probabilities." in Page(result.html).text
    assert "Adequate: model and system agree" in Page(result.html).text
    assert "Not verified" in Page(gl_bdd.report("example:chorded-ring").html).text


def test_an_estimate_and_a_hunt_are_never_shown_as_exact(monkeypatch):
    monkeypatch.setattr("gl_bdd.base.deadline._LEAST_SECONDS", PATIENCE)  # for setting up
    system = System(grid=[40, 40], fails_when=[Block(2, 2)])
    # The route rules out a proof by structure, and no machine finishes this diagram.
    options = {"q": 0.01, "seed": 1, "route": "direct", "timeout": 1}
    result = gl_bdd.report(Ring.from_system(system), system, **options)
    text = Page(result.html).text
    assert (result.verification.adequate, result.reliability.method) == (None, "sample")
    for part in ("That is no proof", "Reliability: an estimate", "99.7% interval", "seed 1"):
        assert part in text
    assert "exact" not in text
    assert "Adequate" not in text


def test_a_proof_does_not_make_the_estimate_beside_it_exact():
    system = System(grid=[40, 40], fails_when=[Block(2, 2)])
    result = gl_bdd.report(Ring.from_system(system), system, q=0.01, seed=1)
    assert (result.verification.adequate, result.reliability.method) == (True, "sample")
    for part in ("Adequate", "Reliability: an estimate", "99.7% interval"):
        assert part in Page(result.html).text


@pytest.mark.parametrize(
    "text",
    [
        "processors = 1\nsystem.tolerates = 1",
        'processors = 2\nsystem.fails_when = [{ expression = "1" }]',
        'processors = 2\nsystem.fails_when = [{ expression = "x1 & !x2" }]',
        'processors = 1\nmodel.edges = [["a", "a", "x1"]]',
        "processors = 3\nsystem.tolerates = 0\nmodel.tolerates = [1, 2]",
    ],
)
def test_degenerate_problems_have_reports(text):
    page = Page(gl_bdd.report(gl_bdd.loads(text), rate=1e-3, time=0).html)
    assert "Q = " in page.text
    assert "None" not in page.text


@pytest.mark.parametrize("tolerates", [3, 4])
def test_a_report_on_a_large_typed_ring_gives_the_figure_of_the_model(tolerates):
    source = large_models.typed_ring(4, 60, Random(0)) | {"system": {"tolerates": tolerates}}
    text = Page(gl_bdd.report(gl_bdd.loads(large_models.to_text(source)), q=0.01).html).text
    assert ("Not adequate" in text) == (tolerates == 3)
    assert f"{gl_bdd.reliability('K(4,60)', q=0.01).unreliability:.15g}" in text
