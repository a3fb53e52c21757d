"""`python -m scoredesk` is the program, for where pip's folder of scripts is not on the PATH."""

import os
import sys

from ._program import find

if __name__ == "__main__":
    program = find()
    os.execv(program, [program, *sys.argv[1:]])
