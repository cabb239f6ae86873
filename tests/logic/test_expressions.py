"""Reading and writing expressions."""

from random import Random

import brute_force as brute
import pytest
import random_problems as families

from gl_bdd import InputError, Ring, VectorSet, verify


@pytest.mark.parametrize("seed", range(60))
def test_an_expression_and_its_printed_form_mean_what_python_says(seed):
    text = families.expression(Random(seed), families.names(4), depth=4)
    true = {bits for bits in brute.all_vectors(4) if brute.value(text, brute.named("x", bits))}
    printed = Ring.from_functions([text], 4).edge_function(1)
    assert set(VectorSet.where(text, 4)) == set(VectorSet.where(printed, 4)) == true


def test_names_that_need_quotes_survive_printing():
    names = ["main bus", "O'Neil", "ЦП-1", "1"]
    ring = Ring.from_functions(["""'main bus' & !"O'Neil" | ЦП-1 & '1' & true"""], names)
    assert ring.edge_function(1) == "'main bus' & !'O''Neil' | ЦП-1 & '1' & true"
    assert VectorSet.where(ring.edge_function(1), names).count == 7


def test_deep_nesting_needs_no_recursion():
    text = "!(x1 & " * 20000 + "x2" + ")" * 20000
    ring = Ring.from_functions([text, "0"], 2)
    assert ring.edge_function(1) == text
    assert ring.lost_edges("10") == (1, 2)
    assert list(verify(ring, "K(2,2)").false_down) == ["10"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "column 1: expected a name, 0, 1, '!' or '\\(', but the expression ends"),
        ("x1 &", "column 5: .* the expression ends"),
        ("x1 x2 & x3", "column 4: expected '&' or '\\|', got 'x2'"),
        ("x1)", "column 3: this '\\)' closes nothing"),
        ("x1 & (x2", "column 6: this '\\(' is never closed"),
        ("()", "column 2: expected a name"),
        ("x1 | 2", "column 6: expected a name"),
        ("x1 | xx2", "column 6: unknown processor 'xx2' \\(did you mean 'x2'\\?\\)"),
        ("x1 |\n  x2 @", "line 2, column 6: expected '&'"),
    ],
)
def test_a_mistake_is_placed_by_column(text, message):
    with pytest.raises(InputError, match=message):
        VectorSet.where(text, 3)


def test_the_message_points_at_the_column():
    with pytest.raises(InputError) as caught:
        VectorSet.where("x1 & | x2", 3)
    assert str(caught.value).splitlines()[1:] == ["    x1 & | x2", "         ^"]


def test_the_reader_of_plain_text_agrees_with_the_parser_even_on_damaged_text(monkeypatch):
    def outcome(text):
        try:
            return Ring.from_functions([text], 4).edge_function(1)
        except InputError as error:
            return str(error)

    texts = []
    for seed in range(600):
        random = Random(seed)
        text = families.expression(random, families.names(4), depth=3)
        at = random.randrange(len(text))
        damage = random.choice(["", *"()!&| x1'"])
        texts += [text, text[:at] + damage + text[at + random.randint(0, 1) :]]
    with_the_reader = list(map(outcome, texts))
    monkeypatch.setattr("gl_bdd.logic.parser.read_plain", lambda *_: None)
    assert with_the_reader == list(map(outcome, texts))
