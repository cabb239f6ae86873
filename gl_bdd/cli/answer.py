"""What a command hands back, so that all put out warnings, files, JSON and text in one way."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gl_bdd.cli.json_output import Document
from gl_bdd.cli.statuses import DONE
from gl_bdd.cli.terminal import Terminal


class Answer(NamedTuple):
    """Only one of `json` and `text` is called. `tabled` is the result that `--csv` saves.

    A `shortfall` is an error to report after the answer, about something asked for beside it.
    """

    json: Callable[[], Document]
    text: Callable[[Terminal], None]
    warnings: Sequence[str] = ()
    status: int = DONE
    save: Callable[[], None] | None = None
    tabled: object = None
    shortfall: str | None = None

    @classmethod
    def of(
        cls,
        result: Any,
        json: Callable[..., Document],
        text: Callable[..., None],
        *settings: object,
        status: int = DONE,
    ) -> "Answer":
        """Answer with `json(result, *settings)` or `text(terminal, result, *settings)`."""
        return cls(
            lambda: json(result, *settings),
            lambda terminal: text(terminal, result, *settings),
            result.warnings,
            status,
            tabled=result,
        )
