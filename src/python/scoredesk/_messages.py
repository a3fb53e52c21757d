"""How the program's faults and warnings reach Python."""

from __future__ import annotations

import os
import sys
import warnings
from types import FrameType


class Error(Exception):
    """A fault in the call, the data or the session, with the program's message."""

    __module__ = "scoredesk"


class ScorecardWarning(UserWarning):
    """Something that was guessed, left out or changed, or an alert on the card."""

    __module__ = "scoredesk"


def warn(message: str) -> None:
    """The warning points at the first line outside this package."""
    folder = os.path.dirname(__file__)
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == folder:
        frame = frame.f_back
        level += 1
    warnings.warn(message, ScorecardWarning, stacklevel=level)
