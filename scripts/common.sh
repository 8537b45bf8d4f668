# Shared by the launcher and the scripts beside this file. Source it; it sets ROOT and JAVA_HOME.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
readonly BUILD_JDK=25

fail() {
  echo "catapult: $*" >&2
  exit 1
}

# Prints the major version of the JDK in a folder, or nothing if it holds none.
jdk_major() {
  if [ -x "$1/bin/javac" ] && [ -r "$1/release" ]; then
    sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$1/release"
  fi
}

is_build_jdk() {
  local major
  major=$(jdk_major "$1")
  [ "${major:-0}" -ge "$BUILD_JDK" ]
}

# Prints the first JDK that the given function accepts. More arguments are more folders to try.
find_jdk() {
  local accepts=$1 on_path="" home
  shift
  if command -v javac >/dev/null; then
    on_path=$(dirname "$(dirname "$(readlink -f "$(command -v javac)")")")
  fi
  for home in "${JAVA_HOME:-}" "$on_path" /usr/lib/jvm/* /usr/java/* /opt/java/* /opt/*jdk* \
    /Library/Java/JavaVirtualMachines/*/Contents/Home \
    /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
    "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/* "$@"; do
    if "$accepts" "$home"; then
      echo "$home"
      return
    fi
  done
  return 1
}

# Runs Maven on the whole project, from any folder.
maven() {
  command -v mvn >/dev/null || fail "Maven 3.8 or later is needed: install it and put mvn on the PATH."
  (cd "$ROOT" && MAVEN_OPTS="--sun-misc-unsafe-memory-access=allow --enable-native-access=ALL-UNNAMED ${MAVEN_OPTS:-}" \
    mvn -B -ntp "$@")
}

JAVA_HOME=$(find_jdk is_build_jdk) ||
  fail "JDK $BUILD_JDK or later is needed to build. Install one (https://adoptium.net) and set JAVA_HOME to it."
export JAVA_HOME
export PATH="$JAVA_HOME/bin:$PATH"
