#!/usr/bin/env bash
# Installs from a git URL and from a source package, with cargo and with pip, and runs the demo outside the checkout.
# The builds are unoptimised and share the checkout's dependencies, since only the packaging is in question.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo package --locked --no-verify --allow-dirty
tar -xzf target/package/scoredesk-*.crate -C "$scratch"
install() { cargo install --locked --debug --target-dir "$checkout/target" --root "$scratch/$1" "${@:2}"; }
install from-git --git "file://$checkout"
install from-crate --path "$scratch"/scoredesk-*

pip_install() {
    python3 -m venv "$scratch/$1"
    CARGO_TARGET_DIR=$checkout/target MATURIN_PEP517_ARGS="--profile dev" "$scratch/$1/bin/pip" install -q "$2"
    "$scratch/$1/bin/python" -W ignore tests/installed.py
}
pip_install pip-from-git "git+file://$checkout"
"$scratch/pip-from-git/bin/pip" install -q maturin==1.16.0
"$scratch/pip-from-git/bin/maturin" sdist --out "$scratch/sdist"
pip_install pip-from-source "$scratch"/sdist/scoredesk-*.tar.gz

cd "$scratch"
for origin in from-git from-crate pip-from-git pip-from-source; do
    bash "$checkout/tests/demo.sh" $origin/bin/scoredesk
    echo "$origin: the demo runs"
done
