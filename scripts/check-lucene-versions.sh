#!/usr/bin/env bash
# Writes an index on each supported Lucene, oldest first, and checks it on that one and on every
# later one. Then checks that an older Lucene is refused. It compiles nothing: build the tests first.
set -euo pipefail
source "$(dirname "$(readlink -f "$0")")/common.sh"

readonly SUPPORTED=(10.3.2 10.4.0 10.5.0 10.6.0)
readonly TOO_OLD=10.2.2

fixtures=$(mktemp -d)
trap 'rm -rf "$fixtures"' EXIT
cp -R "$ROOT"/lucene-catapult/src/test/fixtures/* "$fixtures"

# Takes the version of Lucene, the tests, then Maven's arguments.
test_on() {
  echo "Lucene $1: $2"
  maven surefire:test -pl lucene-catapult -Dlucene.version="$1" -Dtest="$2" \
    -Dfixture.folder="$fixtures" "${@:3}"
}

for version in "${SUPPORTED[@]}"; do
  test_on "$version" FixtureWriter -Dfixture.version="lucene-$version" "$@"
  test_on "$version" 'FixturesTest,*ConformanceTest,ReadAdviceTest' "$@"
done
test_on $TOO_OLD UnsupportedLuceneIT "$@"
