"""What monitoring found."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Monitoring:
    """The verdict on new data. Any field of `scoredesk monitor --json` can be had by name, as in `found["groups"]`."""

    verdict: str
    psi: float | None
    gini: float | None
    grounds: list[Any]
    fields: dict[str, Any] = field(repr=False)

    @classmethod
    def of(cls, fields: dict[str, Any]) -> Monitoring:
        return cls(fields["verdict"], fields["psi"], fields["gini"], fields["grounds"], fields)

    def __getitem__(self, name: str) -> Any:
        return self.fields[name]
