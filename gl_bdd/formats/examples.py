"""The example problems that ship inside the package."""

from importlib.resources import files

from gl_bdd.checks import quote, suggestion
from gl_bdd.errors import InputError

PREFIX = "example:"


def examples() -> dict[str, str]:
    """Map each example's name to the text of its problem file."""
    texts = {
        entry.name.removesuffix(".toml"): entry.read_text(encoding="utf-8")
        for entry in files("gl_bdd").joinpath("examples").iterdir()
        if entry.name.endswith(".toml")
    }
    return dict(sorted(texts.items()))


def example_text(name: str) -> str:
    texts = examples()
    name = name.removeprefix(PREFIX).removesuffix(".toml")
    if name not in texts:
        hint = suggestion(name, texts)
        raise InputError(f"no example is called {quote(name)}{hint}; `gl-bdd examples` lists them")
    return texts[name]
