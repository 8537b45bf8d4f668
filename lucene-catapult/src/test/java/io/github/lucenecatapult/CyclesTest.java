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
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.Test;

/** The library is in layers. A nested class counts as part of the one that it is in. */
public class CyclesTest {
  private static final Path ROOT = Path.of("target/classes/io/github/lucenecatapult");

  /** A class's name in a constant pool, below the root. */
  private static final Pattern REFERENCE =
      Pattern.compile("io/github/lucenecatapult/([a-z/]*[A-Z]\\w*)");

  /** All but the files, the kernels with their twins, and the public names. */
  private static final Pattern CORE = Pattern.compile("(?!codec/|quantize/)[a-z]+/.*");

  @Test
  public void noPackageDependsOnItselfThroughAnother() throws IOException {
    Map<String, Set<String>> uses = dependencies(name -> name.replaceFirst("/?\\w+$", ""));
    assertTrue("the scan must see dependencies: " + uses, uses.get("").contains("codec"));
    assertEquals(Map.of(), inCycles(uses));
  }

  @Test
  public void norDoesAnyClassOfTheCore() throws IOException {
    Map<String, Set<String>> uses = dependencies(name -> name);
    uses.keySet().removeIf(name -> !CORE.matcher(name).matches());
    assertTrue(
        "the scan must see dependencies", uses.get("knn/KnnSearch").contains("search/Search"));
    assertEquals(Map.of(), inCycles(uses));
  }

  /** Peels off whatever uses none of the others. What cannot be peeled holds a cycle. */
  private static Map<String, Set<String>> inCycles(Map<String, Set<String>> uses) {
    boolean peeled = true;
    while (peeled) {
      peeled = uses.values().removeIf(used -> Collections.disjoint(used, uses.keySet()));
    }
    return uses;
  }

  private static Map<String, Set<String>> dependencies(UnaryOperator<String> unitOf)
      throws IOException {
    Map<String, Set<String>> uses = new TreeMap<>();
    try (Stream<Path> files = Files.walk(ROOT)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String name = ROOT.relativize(file).toString().replace('\\', '/');
        String own = unitOf.apply(name.replaceFirst("[$.-].*", ""));
        Set<String> used = uses.computeIfAbsent(own, unused -> new TreeSet<>());
        Matcher reference = REFERENCE.matcher(Files.readString(file, ISO_8859_1));
        while (reference.find()) {
          used.add(unitOf.apply(reference.group(1)));
        }
        used.remove(own);
      }
    }
    return uses;
  }
}
