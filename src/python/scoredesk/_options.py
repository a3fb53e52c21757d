"""Python's values as the program's options, and as the words of its commands."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._messages import Error

# These take lists, which the program splits at commas.
LISTS = {"bad", "good", "rejected", "ignore", "protected", "keep", "order"}
# These take any value. For another option, True gives it and False leaves it out.
VALUES = LISTS | {"special"}


def many(value: Any) -> list[Any]:
    """One value stands for a list of it, and None for an empty one."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, (str, bytes)) else [value]


def text(value: Any) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # numpy's booleans are no bool.
    return str(value).lower() if type(value).__name__ in ("bool", "bool_") else str(value)


def word(value: Any) -> str:
    """In quotes, so that it stays one word of a command whatever it holds."""
    escapes = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"}
    return '"' + "".join(escapes.get(character, character) for character in text(value)) + '"'


def _item(value: Any) -> str:
    item = text(value)
    if '",' in item:
        raise Error(f"{item} cannot be given in a list; use a command, with do=")
    return f'"{item}"' if "," in item or item.startswith('"') else item


def _setting(value: Any) -> str:
    return ("on" if value else "off") if isinstance(value, bool) else text(value)


def options(**given: Any) -> list[str]:
    """`min_iv=0.05` is `--min-iv=0.05`. With the equals sign, no value can pass for an option."""
    arguments: list[str] = []
    for name, value in given.items():
        option = "--" + name.replace("_", "-")
        if isinstance(value, Mapping):
            arguments += [f"{option}={key}={_setting(each)}" for key, each in value.items()]
        elif isinstance(value, bool) and name not in VALUES:
            arguments += [option] if value else []
        else:
            spelled = _item if name in LISTS else text
            arguments += [f"{option}={spelled(each)}" for each in many(value)]
    return arguments


def commands(given: Any) -> list[str]:
    """One text may hold several lines."""
    return [line for each in many(given) for line in str(each).split("\n")]
