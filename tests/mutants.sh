#!/bin/sh
# Mutation testing of one part of pieq against its own tests. Needs cargo-mutants and cargo-nextest.
#
# usage: tests/mutants.sh [kernel|states|search] [options of cargo mutants, such as --iterate]
#
# The folder under test is copied into a small crate, where a mutant builds in seconds. The rest of pieq is a second
# crate, which is built once and optimised. The results are left in target/mutants/PART/mutants.out.
set -eu

part=kernel
rooms='memory kernel calculus certificate engines language session export api testing'
crates='.'
case ${1:-} in kernel | states | search) part=$1 && shift ;; esac
case $part in
kernel)
  folder=kernel
  # It needs next to nothing of the rest.
  rooms='memory kernel'
  crates='^\[\|^rustc-hash\|^stacker'
  set -- "$@" --timeout 10
  ;;
states)
  folder=engines/run
  set -- "$@" --timeout 30 --file 'src/engines/run/states/**/*.rs' -- run::states run::tests::processes
  ;;
search)
  # Only the code that can refute. What a search finds, the kernel replays.
  folder=engines/search
  set -- "$@" --timeout 12 --file 'src/engines/search/auto/{kind.rs,mod.rs,focus/*.rs,guided/*.rs,holes/*.rs}' \
    --file 'src/engines/search/subtype/**/*.rs' --file 'src/engines/search/infer/*.rs' \
    --exclude-re 'obstacles|needed_for|by_distance|principal|Solver.*::(candidates|least|meet_of_uppers|resolved)'
  ;;
esac

root=$(cd "$(dirname "$0")/.." && pwd)
crate=$root/target/mutants/$part
rest=$root/target/mutants/rest
dependencies=$(sed -n '/^\[dependencies\]/,/^$/p' "$root/Cargo.toml" | grep "$crates" && grep '^fastrand' "$root/Cargo.toml")

rm -rf "$crate/src" "$rest/src"
mkdir -p "$crate/src" "$rest/book"
cp -Rp "$root/src" "$root/stdlib" "$rest"
cp -Rp "$root/book/src" "$rest/book"
mkdir -p "$crate/src/$folder"
cp -Rp "$root/src/$folder/." "$crate/src/$folder"
cp "$root/Cargo.lock" "$crate"

# The tests now stand in another crate than the code that they use, so that code is made public, its test helpers too.
rm -r "$rest/src/main.rs" "$rest/src/apps"
find "$rest/src" -name '*.rs' -exec perl -0pi -e \
  's/pub\(crate\)/pub/g; s/#\[cfg\(test\)\]\n(pub use)/$1/g; s/^mod properties;//m' {} +
echo '#![allow(warnings)]' | tee "$rest/src/lib.rs" >"$crate/src/lib.rs"
for room in $rooms; do
  echo "pub mod $room;" >>"$rest/src/lib.rs"
  case $folder in
  "$room") echo "pub mod $room;" ;;
  "$room"/*) echo "pub mod $room { pub use rest::$room::*; pub mod ${folder#*/}; }" ;;
  *) echo "use rest::$room;" ;;
  esac >>"$crate/src/lib.rs"
done

cat >"$rest/Cargo.toml" <<EOF
[package]
name = "rest"
edition = "2024"

$dependencies

[workspace]
EOF
cat >"$crate/Cargo.toml" <<EOF
[package]
name = "$part"
edition = "2024"

[lib]
doctest = false

$dependencies
rest = { path = "../rest" }

[profile.dev]
debug = false

[profile.dev.package."*"]
opt-level = 1

[workspace]
EOF

# The first failure settles a mutant, so the quickest tests go first.
mkdir -p "$crate/.config"
cat >"$crate/.config/nextest.toml" <<EOF
[profile.default]
fail-fast = { max-fail = 1, terminate = "immediate" }
# These two only take long.
default-filter = "not test(/a_large_numeral|a_deep_difference/)"

[[profile.default.overrides]]
filter = "test(examples)"
priority = 1
EOF

cd "$crate"
export CARGO_TARGET_DIR="$root/target/mutants/build"
cargo test --no-run
# cargo-mutants takes these aliases of `Result` for collections, and such mutants never compile.
aliases=' with (Checked|Outcome|Searched|Walked|Budgeted|Translated)::'
# A mutant may loop while it allocates.
# shellcheck disable=SC3045 # dash and bash both have -v
ulimit -v 6000000
exec nice cargo mutants --in-place --test-tool nextest --exclude-re "$aliases" "$@"
