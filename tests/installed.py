"""Run by the Python that pip has installed the package for: it must find its own program."""

import os
from importlib import resources

import scoredesk

os.environ.pop("SCOREDESK_BIN", None)
os.environ["PATH"] = ""
card = scoredesk.build("demo:applications", target="bad", bad=1, do="only age")
assert card.variables == ["age"]
assert resources.files("scoredesk").joinpath("py.typed").is_file()
