"""The one error that users see: where, why, and what to do."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot give a trustworthy answer. The command line prints it and exits with 2."""

    def __init__(self, cause: str, remedy: str, *, file: str = "", key: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy, self.file, self.key = cause, remedy, file, key

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.key) if part)
        return f"{where}{': ' if where else ''}{self.cause}\n{self.remedy}"


@contextmanager
def located(file: str = "", key: str = "") -> Iterator[None]:
    """Say where an error from deeper down belongs. Keys nest until a file is named."""
    try:
        yield
    except InputError as error:
        if not error.file:
            error.file = file
            error.key = ".".join(part for part in (key, error.key) if part)
        raise


def unknown(what: str, name: object, known: Iterable[str], *, file: str = "", key: str = "") -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = {option.lower(): option for option in known}
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    guess = f'Did you mean "{names[nearest[0]]}"? ' if nearest else ""
    choices = f"Use one of: {', '.join(names.values())}." if names else f"No {what} is defined: add one."
    return InputError(f'unknown {what} "{name}".', guess + choices, file=file, key=key)
