"""Credit scorecards from Python, in the session files that the scoredesk workbench opens.

    card = scoredesk.build(frame, target="bad", bad=1, out="card.json")
    card.score(new_frame, reasons=3)

The package computes nothing itself. It runs the program that came with it, or the one that the
environment variable SCOREDESK_BIN names.
"""

from typing import TYPE_CHECKING, Any

from ._building import build
from ._card import Card, open
from ._links import Link
from ._messages import Error, ScorecardWarning
from ._monitoring import Monitoring

if TYPE_CHECKING:
    from ._classifier import ScorecardClassifier as ScorecardClassifier

# ScorecardClassifier is not among them, since a star would then need scikit-learn.
__all__ = ["Card", "Error", "Link", "Monitoring", "ScorecardWarning", "build", "open"]


def __getattr__(name: str) -> Any:
    if name == "ScorecardClassifier":
        from ._classifier import ScorecardClassifier

        return ScorecardClassifier
    raise AttributeError(f"module 'scoredesk' has no attribute {name!r}")
