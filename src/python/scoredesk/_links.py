"""The further tables of a call, by name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._messages import Error


@dataclass
class Link:
    """A further table, with the terms of the command `link`. Without `on`, the key and the date are suggested."""

    data: Any
    on: str | None = None
    their_key: str | None = None
    dated: str | None = None
    same_day: bool = False
    known_ahead: str | Iterable[str] | None = None


def links_in(given: Any) -> dict[str, Link]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise Error('links has each table under its name, as in links={"accounts": frame}')
    return {name: link if isinstance(link, Link) else Link(link) for name, link in given.items()}


def tables_in(given: Any) -> dict[str, Any]:
    """A finished card knows the terms of its links."""
    return {name: link.data for name, link in links_in(given).items()}
