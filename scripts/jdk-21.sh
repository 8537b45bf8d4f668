#!/usr/bin/env bash
# Prints the home of a JDK 21. If there is none, it installs one with micromamba, from conda-forge.
# It exits with 1 if it can do neither.
#   JAVA21_HOME      a JDK 21 to use
#   CATAPULT_CACHE   where to install one (default ~/.cache/lucene-catapult)
set -euo pipefail
source "$(dirname "$(readlink -f "$0")")/common.sh"

prefix=${CATAPULT_CACHE:-$HOME/.cache/lucene-catapult}/jdk-21

is_jdk_21() {
  [ "$(jdk_major "$1")" = 21 ]
}

if [ -n "${JAVA21_HOME:-}" ]; then
  is_jdk_21 "$JAVA21_HOME" || fail "JAVA21_HOME is $JAVA21_HOME, which is not a JDK 21."
  echo "$JAVA21_HOME"
elif ! find_jdk is_jdk_21 "$prefix/lib/jvm"; then
  command -v micromamba >/dev/null ||
    fail "found no JDK 21, and no micromamba to install one. Set JAVA21_HOME to one."
  micromamba create -q -y -p "$prefix" --override-channels -c conda-forge openjdk=21 >&2 ||
    fail "micromamba could not install a JDK 21. Set JAVA21_HOME to one."
  find_jdk is_jdk_21 "$prefix/lib/jvm" || fail "micromamba left no JDK 21 in $prefix."
fi
