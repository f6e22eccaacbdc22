#!/bin/sh
# Mutation testing of the kernel against its own tests. Needs cargo-mutants.
#
# usage: tests/mutants.sh [options of cargo mutants, such as --iterate]
#
# The kernel imports nothing of pieq, so it is copied into a crate of its own, where a mutant builds in seconds.
# The results are left in target/mutants/mutants.out.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
crate=$root/target/mutants

rm -rf "$crate/src"
mkdir -p "$crate/src"
cp -R "$root/src/kernel" "$crate/src/kernel"
echo 'pub mod kernel;' >"$crate/src/lib.rs"
cat >"$crate/Cargo.toml" <<EOF
[package]
name = "kernel"
edition = "2024"

[lib]
doctest = false

[dependencies]
$(grep '^rustc-hash' "$root/Cargo.toml")

[profile.dev]
opt-level = 0
debug = false

[workspace]
EOF

cd "$crate"
# A mutant may loop while it allocates.
# shellcheck disable=SC3045 # dash and bash both have -v
ulimit -v 4000000
exec nice cargo mutants --in-place --timeout 10 "$@"
