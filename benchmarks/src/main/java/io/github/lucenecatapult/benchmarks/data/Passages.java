package io.github.lucenecatapult.benchmarks.data;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** Short English passages from dictionaries and manuals that Debian and the JDK install. */
final class Passages {
  /** A text, and the name of its source. */
  record Passage(String text, String label) {}

  private static final int MIN_CHARS = 14;
  private static final int MAX_CHARS = 160;
  private static final Pattern SPACES = Pattern.compile("\\s+");
  private static final Pattern SENTENCE_END = Pattern.compile("(?<=[a-z)][.!?])\\s+(?=[A-Z])");
  private static final Pattern PARAGRAPH_END = Pattern.compile("\\n\\s*\\n");
  private static final Pattern PROSE = Pattern.compile("[A-Za-z][A-Za-z0-9 ,;:.!?'\"()/-]+");
  private static final Pattern DICTIONARY_MARKUP =
      Pattern.compile("\\[[^\\]]*]|\\\\[^\\\\]*\\\\|<[^>]*>|--[A-Z][\\w. ]*|\\b\\d+\\. |[{}]");
  private static final Pattern GLOSSARY_MARKUP =
      Pattern.compile("\\[[^\\]]*]|\\{[^}]*}|<[^>]*>|\\([^)]*\\)");
  private static final Pattern JAVADOC = Pattern.compile("/\\*\\*(.*?)\\*/", Pattern.DOTALL);
  private static final Pattern JAVADOC_MARKUP =
      Pattern.compile("(?m)^\\s*\\*|\\{@\\w+|}|<[^>]*>|#");
  private static final Pattern JAVADOC_TAG = Pattern.compile("@(param|throws) +\\w+|@\\w+");

  private final Set<String> seen = new HashSet<>();
  private final List<Passage> passages = new ArrayList<>();

  private Passages() {}

  /** The distinct passages of all sources, in a fixed random order. */
  static List<Passage> load() throws IOException {
    Passages all = new Passages();
    all.add("gcide", dictionary(installed("/usr/share/dictd/gcide.dict.dz", "dict-gcide")));
    all.add("foldoc", dictionary(installed("/usr/share/dictd/foldoc.dict.dz", "dict-foldoc")));
    all.add("ding", ding(installed("/usr/share/trans/de-en", "trans-de-en")));
    all.add("edict", edict(installed("/usr/share/edict/edict", "edict")));
    all.add("linux", manual(installed("/usr/share/doc/linux-doc/html/_sources", "linux-doc")));
    String sources = System.getProperty("java.home") + "/lib/src.zip";
    all.add("javadoc", javadoc(installed(sources, "openjdk-25-source, or another JDK")));
    Collections.shuffle(all.passages, new Random(1));
    return all.passages;
  }

  private void add(String label, Stream<String> texts) {
    texts
        .map(text -> SPACES.matcher(text).replaceAll(" ").strip())
        .filter(text -> text.length() >= MIN_CHARS && text.length() <= MAX_CHARS)
        .filter(text -> PROSE.matcher(text).matches())
        .filter(seen::add)
        .forEachOrdered(text -> passages.add(new Passage(text, label)));
  }

  private static Path installed(String file, String debianPackage) {
    Path path = Path.of(file);
    refuse(
        Files.notExists(path),
        "--passages needs " + file + ", from Debian's package " + debianPackage);
    return path;
  }

  private static Stream<String> dictionary(Path file) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return PARAGRAPH_END
          .splitAsStream(new String(in.readAllBytes(), StandardCharsets.ISO_8859_1))
          .map(entry -> DICTIONARY_MARKUP.matcher(entry).replaceAll(""))
          .flatMap(SENTENCE_END::splitAsStream);
    }
  }

  /** A line is German, "::", and English phrases between bars. */
  private static Stream<String> ding(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .filter(line -> line.contains("::"))
        .map(line -> GLOSSARY_MARKUP.matcher(line.substring(line.indexOf("::") + 2)).replaceAll(""))
        .flatMap(Pattern.compile("\\|")::splitAsStream);
  }

  /** A line is Japanese, and English meanings between slashes. */
  private static Stream<String> edict(Path file) throws IOException {
    return new String(Files.readAllBytes(file), Charset.forName("EUC-JP"))
        .lines()
        .map(line -> GLOSSARY_MARKUP.matcher(line.substring(line.indexOf('/') + 1)).replaceAll(""))
        .map(meanings -> meanings.replaceAll("[/ ]+$", "").replace("/", "; "));
  }

  private static Stream<String> manual(Path folder) throws IOException {
    return read(folder, ".txt").stream()
        .flatMap(PARAGRAPH_END::splitAsStream)
        .map(paragraph -> paragraph.replaceAll("[`*]", ""))
        .flatMap(SENTENCE_END::splitAsStream);
  }

  private static Stream<String> javadoc(Path zip) throws IOException {
    try (FileSystem sources = FileSystems.newFileSystem(zip)) {
      return read(sources.getPath("/"), ".java").stream()
          .flatMap(source -> JAVADOC.matcher(source).results())
          .map(comment -> JAVADOC_MARKUP.matcher(comment.group(1)).replaceAll(""))
          .flatMap(JAVADOC_TAG::splitAsStream)
          .flatMap(PARAGRAPH_END::splitAsStream)
          .flatMap(SENTENCE_END::splitAsStream);
    }
  }

  private static List<String> read(Path folder, String suffix) throws IOException {
    List<String> texts = new ArrayList<>();
    try (Stream<Path> files = Files.walk(folder.toRealPath())) {
      for (Path file : files.filter(path -> path.toString().endsWith(suffix)).sorted().toList()) {
        texts.add(Files.readString(file, StandardCharsets.ISO_8859_1));
      }
    }
    return texts;
  }
}
