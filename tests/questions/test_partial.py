"""A verdict whose vectors cannot be counted."""

import signal
import sys
from random import Random

import large_models as large
import pytest
from processes import PATIENCE, eventually, started

import gl_bdd
from gl_bdd.exact import child_process
from gl_bdd.exact.structure import proof

pytestmark = pytest.mark.usefixtures("brief_hope")

HOPELESS = large.to_text(large.typed_mixed_grid(20, 20, Random(0), "window missing"))
SOUND = large.to_text(large.mixed_grid(20, 20))
# With no verdict in hand, a diagram is started unless it looks as large as this one's.
BEYOND_TRYING = large.to_text(large.mixed_grid(24, 24))
SLOW_TO_COUNT = large.to_text(large.chorded(8, 300, 12, Random("chords")))


def test_the_verdict_comes_with_status_1_and_says_that_it_is_not_counted(cli, saved):
    run = cli("verify", saved(HOPELESS), "--json")
    assert (run.status, run.json["adequate"], run.json["method"]) == (1, False, "exact")
    assert (run.json["false_up"]["partial"], "partial" in run.json["false_down"]) == (True, False)
    words = cli("verify", saved(HOPELESS))
    assert words.status == 1
    assert "not counted" in words.err
    assert "--method exact" in words.err


def test_the_exact_method_insists_on_whole_counts(cli, saved):
    run = cli("verify", saved(HOPELESS), "--method", "exact", "--timeout", "2")
    assert (run.status, run.out) == (3, "")


@pytest.mark.parametrize("forks", {child_process._FORKS, False})
def test_a_budget_of_memory_still_gives_the_verdict(forks, monkeypatch):
    monkeypatch.setattr(child_process, "_FORKS", forks)
    result = gl_bdd.verify(gl_bdd.loads(HOPELESS), max_memory="1G", timeout=PATIENCE)
    assert (result.adequate, result.partial) == (False, ("false_up",))


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
@pytest.mark.parametrize("command", [["verify"], ["diff", "K(8,300)"]])
def test_ctrl_c_while_counting_gives_the_verdict(saved, command):
    with started(command[0], saved(SLOW_TO_COUNT), *command[1:], "--json") as process:
        (counter,) = eventually(process.children)
        eventually(lambda: counter.cpu_times().user > 0.2)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out.count('"partial": true')) == (1, 1)
    assert "it was interrupted" in out + err


def test_with_no_verdict_in_reach_it_says_so_and_claims_nothing(monkeypatch, cli, saved):
    monkeypatch.setattr(proof.Search, "vectors", undecided)
    run = cli("verify", saved(BEYOND_TRYING), "--samples", "1000")
    assert (run.status, run.out) == (3, "")
    assert "no verdict" in run.err
    assert "--method sample" in run.err


def undecided(*_):
    raise proof.UndecidedError


def test_diff_and_repair_say_which_sets_are_partial():
    wrong = gl_bdd.loads(HOPELESS)
    difference = gl_bdd.diff(wrong, gl_bdd.loads(SOUND))
    assert (difference.identical, len(difference.partial)) == (False, 1)
    assert gl_bdd.repair(wrong).partial == ("false_up",)
