#!/usr/bin/env bash
# Checks the exports and the statistics against real engines, and tests the Python package.
# SCOREDESK may name the program to test. Arguments go to pytest, for the engines.
set -euo pipefail
cd "$(dirname "$0")/../.."
bash tests/engines/setup.sh

if [ -z "${SCOREDESK:-}" ]; then
    # With the tests' features, so that the dependencies are not built a second time.
    cargo test --locked --no-run
    export SCOREDESK=$PWD/target/debug/scoredesk
fi
venv=${SCOREDESK_VENV:-target/venv}
export SCOREDESK_TOOLS_VENV=${SCOREDESK_TOOLS_VENV:-$venv-tools}
export SCOREDESK_BIN=$SCOREDESK PYTHONPATH=$PWD/src/python PYTHONDONTWRITEBYTECODE=1
pytest=(-m pytest -q -p no:cacheprovider)

"$venv/bin/python" "${pytest[@]}" tests/engines "$@"
"$venv/bin/python" "${pytest[@]}" tests/python
if [ -d "$venv-oldest" ]; then
    "$venv-oldest/bin/python" "${pytest[@]}" tests/python
else
    echo "without micromamba, the package is not tested on Python 3.9"
fi
