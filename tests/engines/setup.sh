#!/usr/bin/env bash
# Installs the real engines, and the Python libraries that the tests use.
# It needs Debian, Python 3.11 or later, and root or PostgreSQL, MariaDB, QEMU and Java 17 installed already.
set -euo pipefail
cd "$(dirname "$0")/../.."

packages=()
compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || packages+=(postgresql)
[ -x /usr/sbin/mariadbd ] || packages+=(mariadb-server)
command -v qemu-x86_64 >/dev/null || packages+=(qemu-user)
command -v java >/dev/null || packages+=(openjdk-17-jre-headless)
python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3-venv)
if ((${#packages[@]})); then
    apt-get update -q
    DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "${packages[@]}"
fi

venv=${SCOREDESK_VENV:-target/venv}
[ -d "$venv" ] || python3 -m venv "$venv"
"$venv/bin/pip" install -q -r tests/engines/requirements.txt

# scorecardpy needs an older pandas, so the tools whose cards are imported have their own environment.
tools=${SCOREDESK_TOOLS_VENV:-$venv-tools}
[ -d "$tools" ] || python3 -m venv "$tools"
"$tools/bin/pip" install -q --no-compile --no-deps -r tests/engines/other_tools.txt

# The oldest Python that the package runs on. Debian has none so old.
if command -v micromamba >/dev/null && [ ! -d "$venv-oldest" ]; then
    micromamba create -qy -p "$(realpath "$venv")-oldest" -c conda-forge python=3.9 pip
fi
if [ -d "$venv-oldest" ]; then
    "$venv-oldest/bin/python" -m pip install -q -r tests/python/oldest.txt
fi
