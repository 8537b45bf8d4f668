package io.github.lucenecatapult;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.Test;

public class PackageCyclesTest {
  private static final Path ROOT = Path.of("target/classes/io/github/lucenecatapult");

  /** A class's name in a constant pool. The group is its package below the root. */
  private static final Pattern REFERENCE =
      Pattern.compile("io/github/lucenecatapult/(?:([a-z/]+)/)?[A-Z]");

  @Test
  public void noPackageDependsOnItselfThroughAnother() throws IOException {
    Map<String, Set<String>> uses = dependencies();
    assertTrue("the scan must see dependencies: " + uses, uses.get("").contains("codec"));

    // Peels off the packages that use none of the others. What cannot be peeled holds a cycle.
    boolean peeled = true;
    while (peeled) {
      peeled = uses.values().removeIf(used -> Collections.disjoint(used, uses.keySet()));
    }
    assertEquals(Map.of(), uses);
  }

  private static Map<String, Set<String>> dependencies() throws IOException {
    Map<String, Set<String>> uses = new TreeMap<>();
    try (Stream<Path> files = Files.walk(ROOT)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String own = ROOT.relativize(file.getParent()).toString().replace('\\', '/');
        Set<String> used = uses.computeIfAbsent(own, unused -> new TreeSet<>());
        Matcher reference = REFERENCE.matcher(Files.readString(file, ISO_8859_1));
        while (reference.find()) {
          used.add(reference.group(1) == null ? "" : reference.group(1));
        }
        used.remove(own);
      }
    }
    return uses;
  }
}
