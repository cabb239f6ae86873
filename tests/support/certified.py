"""Certificates of small problems of every family, and a checker that we did not write."""

from functools import partial
from random import Random
from typing import NamedTuple

import brute_force
import chosen_rings
import conditional_joins
import dratify
import random_levels
import random_problems as families
from seeded import SEEDS, WITH_MODELS

from gl_bdd.certificates import check


class Case(NamedTuple):
    """`model_up` and `system_up` take a vector, and share no code with the package."""

    text: str
    model_up: object
    system_up: object


def _plain(family, random):
    problem = family(random)
    works = partial(brute_force.system_works, problem)
    is_up = partial(brute_force.model_is_up, problem) if "model" in problem else works
    return Case(families.to_toml(problem), is_up, works)


def _chosen(family, random):
    problem = family(random)
    return Case(
        chosen_rings.in_sections(problem),
        lambda vector: len(chosen_rings.lost_edges(problem, vector)) < 2,
        partial(chosen_rings.works, problem),
    )


def _joined_under_conditions(random):
    model = conditional_joins.join(random, 6)
    problem = {"processors": 6, "system": {"tolerates": 2}, "model": model}
    return Case(
        families.to_toml(problem),
        lambda vector: conditional_joins.outcome(model, vector)[1],
        lambda vector: vector.count("0") <= 2,
    )


def _levels(with_models, random):
    levels = random_levels.hierarchy(random, with_models)
    return Case(
        levels.to_toml(random),
        lambda vector: levels.values(vector, "model")["top"],
        lambda vector: levels.values(vector, "system")["top"],
    )


FAMILIES = {
    **{each.__name__: partial(_plain, each) for each in WITH_MODELS + families.SYSTEMS_ALONE},
    "split_ring": partial(_chosen, chosen_rings.split_ring),
    "built_ring": partial(_chosen, chosen_rings.built_ring),
    "joined_under_conditions": _joined_under_conditions,
    "built_levels": partial(_levels, False),
    "typed_levels": partial(_levels, True),
}


def cases(family, share=1):
    seeds = SEEDS[: int(len(SEEDS) * share)]
    return (FAMILIES[family](Random(f"certified {family} {seed}")) for seed in seeds)


def files_in(folder):
    return check.read_files(folder)


def is_accepted(files):
    try:
        check.check(files)
    except check.RefusedError:
        return False
    return True


def outsider_accepts(files):
    """dratify reads DRAT, which is LRAT without the numbers. It finds each step's reasons anew."""
    clauses = (line.split()[1:] for line in files["proof.lrat"].decode().splitlines())
    proof = "".join(" ".join(words[: words.index("0") + 1]) + "\n" for words in clauses)
    formula = dratify.parse_dimacs(files["claim.cnf"].decode(), strict=True)
    result = dratify.check_proof(formula, proof, check_rat=False)
    return result.ok and result.reached_empty
