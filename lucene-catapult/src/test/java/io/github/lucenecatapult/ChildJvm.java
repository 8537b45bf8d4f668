package io.github.lucenecatapult;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** For tests that need their own heap limit or system properties, or a process to kill. */
final class ChildJvm {
  private ChildJvm() {}

  /** Starts a main class of the tests in a JVM of its own, with its errors in its output. */
  static Process start(List<String> options, Class<?> main, String... arguments)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("--enable-native-access=ALL-UNNAMED");
    command.add("-Dtests.codeBits=" + TestBits.CODES);
    command.add("-Dtests.vectorBits=" + TestBits.VECTORS);
    command.addAll(options);
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()) {
      command.add("--add-modules=jdk.incubator.vector");
    }
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectErrorStream(true).start();
  }
}
