"""YAML files to plain data, with every `{from: KEY}` followed."""

from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import YAMLError

from loadpath.errors import InputError, located, unknown
from loadpath.text import read_text


def read_yaml(path: Path) -> Any:
    text = read_text(path).replace("\xa0", " ")  # as pasted from a web page
    try:
        return YAML(typ="safe", pure=True).load(text)
    except (YAMLError, RecursionError, TypeError, ValueError) as error:  # the last two: doubled braces, false dates
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).partition("\n")[0]
        remedy = "Check the indentation (spaces, not tabs), the brackets and the colons there."
        if isinstance(error, DuplicateKeyError):
            problem, remedy = problem.partition(" with value")[0], "Keep one of the two."
        raise InputError(
            f"this is not valid YAML: {problem}.", remedy, key=f"line {mark.line + 1}" if mark else ""
        ) from None


def resolved(value: Any, params: Any, trail: tuple[str, ...] = ()) -> Any:
    """`value` with each `{from: KEY}` replaced by that key of `params`."""
    if _is_reference(value):
        key = value["from"]
        if key in trail:
            raise InputError(
                f"these keys follow each other in a circle: {' → '.join([*trail, key])}.", "Give one of them a value."
            )
        return resolved(_look_up(key, params, (*trail, key)), params, (*trail, key))
    if not isinstance(value, dict | list):
        return value
    items = {}
    for name, item in _entries(value).items():
        with located(key="" if trail else name):
            items[name] = resolved(item, params, trail)
    return items if isinstance(value, dict) else list(items.values())


def _is_reference(value: Any) -> bool:
    return isinstance(value, dict) and list(value) == ["from"] and isinstance(value["from"], str)


def _entries(value: Any) -> dict[str, Any]:
    pairs = value.items() if isinstance(value, dict) else enumerate(value if isinstance(value, list) else [])
    return {str(name): item for name, item in pairs}


def _look_up(key: str, params: Any, trail: tuple[str, ...]) -> Any:
    value, walked = params, ""
    for step in key.replace("[", ".").replace("]", "").split("."):
        entries = _entries(resolved(value, params, trail) if _is_reference(value) else value)
        if step not in entries:
            if not entries:
                raise InputError(f'params.yaml has no key "{key}".', f'Use "{walked.rstrip(".")}".')
            raise unknown("key of params.yaml", walked + step, [walked + name for name in entries])
        value, walked = entries[step], f"{walked}{step}."
    return value
