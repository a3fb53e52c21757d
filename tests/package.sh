#!/usr/bin/env bash
# Builds the wheel and the tarball, and uses them as someone would who has neither Rust nor the checkout.
# An argument names another cargo profile: dev builds in a third of the time.
set -euo pipefail
cd "$(dirname "$0")/.."
.ci/package "$@"
checkout=$PWD
packages=$PWD/target/packages
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
fail() {
    echo "$1" >&2
    exit 1
}

python3 -m venv fresh
fresh/bin/pip install -q --no-index "$packages"/scoredesk-*-py3-none-*manylinux_2_17_*.whl
bash "$checkout/tests/demo.sh" fresh/bin/scoredesk || fail "the wheel's demo does not run"
fresh/bin/python -W ignore "$checkout/tests/installed.py" || fail "the wheel's package does not run"

newest=$(objdump -T fresh/bin/scoredesk | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -1)
[ "$(printf '%s\n' "$newest" GLIBC_2.17 | sort -V | tail -1)" = GLIBC_2.17 ] || fail "it needs $newest"
if objdump -p fresh/bin/scoredesk | grep NEEDED | grep -Ev ' (lib(c|m|dl|pthread|rt|util)\.so|ld-linux)'; then
    fail "it needs a library that is no part of glibc"
fi

mkdir home
tar -xf "$packages"/scoredesk-*.tar.xz -C home --strip-components 1
cmp home/bin/scoredesk fresh/bin/scoredesk
grep -q '^\.TH' home/share/man/man1/scoredesk.1 || fail "the tarball has no man page"
bash -c 'source home/share/bash-completion/completions/scoredesk && complete -p scoredesk'

# The notices name every crate that is linked, and hold those of the C libraries that crates bundle.
notices=home/share/doc/scoredesk/THIRD-PARTY-NOTICES
for file in THIRD-PARTY-NOTICES RUST-NOTICES.html; do
    cmp "home/share/doc/scoredesk/$file" fresh/lib/python*/site-packages/scoredesk-*.dist-info/licenses/$file
done
(cd "$checkout" && cargo tree --locked --edges normal,no-proc-macro --prefix none) | tail -n +2 >crates
while read -r name version _; do
    grep -qF "$name ${version#v} (" $notices || fail "the notices lack $name"
done <crates
grep -q 'For Zstandard software' $notices || fail "the notices lack that of zstd"

# Another compiler and other options built its C libraries, which read and write Parquet.
home/bin/scoredesk build demo:applications --edition 3 --target bad --ignore later_bureau_score --out card.json >/dev/null 2>&1
home/bin/scoredesk score card.json demo:recent --out scores.parquet 2>/dev/null
home/bin/scoredesk check scores.parquet --json 2>/dev/null | grep -q '"rows": *6000' || fail "Parquet does not come back"
echo "the packages work, and need $newest"
