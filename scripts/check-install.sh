#!/usr/bin/env bash
# Installs the committed HEAD as a user would, and runs the README's snippet in a new project.
#   MAVEN_CACHE   the local Maven repository to take dependencies from (default ~/.m2/repository)
set -euo pipefail
source "$(dirname "$(readlink -f "$0")")/common.sh"

cache=${MAVEN_CACHE:-$HOME/.m2/repository}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
repository=$work/repository

# Prints a command's output only if it fails. The output stays in $work/log.
quietly() {
  "$@" >"$work/log" 2>&1 || {
    cat "$work/log" >&2
    fail "failed: $*"
  }
}

# The scratch repository links to all of the cache but this project's group. So nothing is fetched
# twice, an earlier install cannot stand in for this one, and this one is not left behind.
link_cache() {
  local parent="" own entry
  for own in io github lucenecatapult; do
    mkdir -p "$repository$parent"
    for entry in "$cache$parent"/*; do
      if [ -e "$entry" ] && [ "${entry##*/}" != "$own" ]; then
        ln -s "$entry" "$repository$parent/"
      fi
    done
    parent=$parent/$own
  done
}

clone() {
  quietly git clone --no-checkout "file://$ROOT" "$1"
  quietly git -C "$1" checkout --detach "$(git -C "$ROOT" rev-parse HEAD)"
}

# Prints a template, with the README's first block in the given language in place of its marker.
fill_in() {
  awk -v fence='```'"$2" '$0 == fence {inside = 1; next} inside && $0 == "```" {exit} inside' \
    "$work/first/README.md" >"$work/snippet"
  [ -s "$work/snippet" ] || fail "README.md has no $2 block"
  sed -e "/@README@/r $work/snippet" -e '/@README@/d' "$work/first/scripts/consumer/$1"
}

# Takes the number of times that the portable kernels should be announced, then java's arguments.
run_consumer() {
  local expected=$1 warnings
  shift
  quietly java "$@" "$(mktemp -d "$work/index.XXXXXX")"
  warnings=$(grep -c 'portable kernels' "$work/log" || true)
  if ! grep -qx '10 hits, best 42, searches 1' "$work/log" || [ "$warnings" != "$expected" ]; then
    cat "$work/log" >&2
    fail "expected document 42 from one search of our format, and $expected portable-kernel warnings: java $*"
  fi
}

echo "Installing from a clone"
link_cache
clone "$work/first"
quietly "$work/first/catapult" install -Dmaven.repo.local="$repository"
sources=("$repository"/io/github/lucenecatapult/lucene-catapult/*/*-sources.jar)
installed=${sources[0]%-sources.jar}

echo "Checking what the jars hold"
for pair in .jar:module-info.class .jar:META-INF/LICENSE .jar:META-INF/NOTICE \
  -sources.jar:/CatapultCodec.java -javadoc.jar:/CatapultCodec.html; do
  quietly jar tf "$installed${pair%%:*}"
  grep -q "${pair#*:}\$" "$work/log" || fail "$installed${pair%%:*} lacks ${pair#*:}"
done
quietly jar tf "$installed-javadoc.jar"
if grep '/package-summary.html$' "$work/log" | grep -v 'io/github/lucenecatapult/package-summary'; then
  fail "the Javadoc shows packages that are not exported"
fi

echo "Building again, in another folder and time zone"
clone "$work/second"
TZ=Asia/Tokyo quietly "$work/second/catapult" mvn package -pl lucene-catapult -Dmaven.test.skip=true \
  -Dmaven.repo.local="$repository"
for kind in "" -sources -javadoc; do
  cmp "$installed$kind.jar" "$work/second/lucene-catapult/target/${installed##*/}$kind.jar" ||
    fail "the build is not reproducible"
done

echo "Building the README's snippet in a new project"
mkdir -p "$work/consumer/src/main/java/consumer"
cd "$work/consumer"
fill_in pom.xml.in xml >pom.xml
fill_in Main.java.in java >src/main/java/consumer/Main.java
echo 'module consumer { requires io.github.lucenecatapult; }' >src/main/java/module-info.java
quietly mvn -B -ntp -Dmaven.repo.local="$repository" compile dependency:copy-dependencies
jars=(target/dependency/*)
[[ ${#jars[@]} = 2 && ${jars[0]} = */lucene-catapult-* && ${jars[1]} = */lucene-core-* ]] ||
  fail "a consumer should get the library and lucene-core only, and got: ${jars[*]}"

echo "Running it on the class path and the module path, without and with the vector module"
class_path=(-cp "target/classes:target/dependency/*" consumer.Main)
module_path=(-p target/classes:target/dependency -m consumer/consumer.Main)
run_consumer 1 "${class_path[@]}"
run_consumer 1 "${module_path[@]}"
run_consumer 0 --add-modules jdk.incubator.vector "${class_path[@]}"
run_consumer 0 --add-modules jdk.incubator.vector "${module_path[@]}"

# The classes left out use the vector module or mapped memory, which --release 21 hides or only
# previews. The tests on a real JDK 21 cover them.
echo "Compiling the library against the Java 21 API"
cd "$work/first/lucene-catapult/src/main/java"
find . -name '*.java' ! -name module-info.java \
  ! -name 'Simd*.java' ! -name 'Mapped*.java' ! -name CopiedCodes.java >"$work/sources"
jspecify=$(sed -n '/<artifactId>jspecify</{n;s|.*<version>\(.*\)</version>.*|\1|p;}' "$work/first/pom.xml")
quietly javac --release 21 -proc:none -d "$work/java21" \
  -cp "$work/consumer/${jars[1]}:$repository/org/jspecify/jspecify/$jspecify/jspecify-$jspecify.jar" "@$work/sources"

echo "The installed library works."
