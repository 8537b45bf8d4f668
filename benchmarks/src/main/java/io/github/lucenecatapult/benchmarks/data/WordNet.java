package io.github.lucenecatapult.benchmarks.data;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.regex.Pattern;

/** WordNet's synsets, read from the data files on the class path. */
public final class WordNet {
  private static final String FOLDER = "/net/sf/extjwnl/data/wordnet/wn31/";
  private static final Pattern EXAMPLE = Pattern.compile("\"([^\"]+)\"");
  private static final Pattern EXAMPLES_START = Pattern.compile("[;:,]?\\s*\"");
  private static final Pattern ADJECTIVE_MARKER = Pattern.compile("\\([a-z]+\\)$");

  /** The lexicographer files, by number. */
  private static final String[] LABELS =
      """
      adj.all adj.pert adv.all noun.Tops noun.act noun.animal noun.artifact noun.attribute
      noun.body noun.cognition noun.communication noun.event noun.feeling noun.food noun.group
      noun.location noun.motive noun.object noun.person noun.phenomenon noun.plant noun.possession
      noun.process noun.quantity noun.relation noun.shape noun.state noun.substance noun.time
      verb.body verb.change verb.cognition verb.communication verb.competition verb.consumption
      verb.contact verb.creation verb.emotion verb.motion verb.perception verb.possession
      verb.social verb.stative verb.weather adj.ppl\
      """
          .split("\\s+", -1);

  /** One meaning, with the words that have it. */
  public record Synset(List<String> words, String definition, List<String> examples, String label) {
    /** The text that is indexed. It leaves out the examples, since they serve as queries. */
    public String gloss() {
      return String.join(", ", words) + ": " + definition;
    }
  }

  private WordNet() {}

  /** All synsets in a fixed random order, so that any prefix or segment is a fair sample. */
  public static List<Synset> load() throws IOException {
    List<Synset> synsets = new ArrayList<>();
    for (String part : List.of("noun", "verb", "adj", "adv")) {
      try (InputStream in =
          Objects.requireNonNull(WordNet.class.getResourceAsStream(FOLDER + "data." + part))) {
        new String(in.readAllBytes(), StandardCharsets.UTF_8)
            .lines()
            .filter(line -> !line.startsWith(" ")) // The licence is indented.
            .forEach(line -> synsets.add(parse(line)));
      }
    }
    Collections.shuffle(synsets, new Random(1));
    return synsets;
  }

  /** A line is: offset, file number, type, word count in hex, (word, id)..., pointers | gloss. */
  private static Synset parse(String line) {
    int bar = line.indexOf('|');
    String[] fields = line.substring(0, bar).split(" ", -1);
    List<String> words = new ArrayList<>();
    for (int i = 0; i < Integer.parseInt(fields[3], 16); i++) {
      words.add(ADJECTIVE_MARKER.matcher(fields[4 + 2 * i]).replaceAll("").replace('_', ' '));
    }
    String gloss = line.substring(bar + 1).strip();
    return new Synset(
        words,
        EXAMPLES_START.split(gloss, 2)[0].strip(),
        EXAMPLE.matcher(gloss).results().map(match -> match.group(1).strip()).toList(),
        LABELS[Integer.parseInt(fields[1])]);
  }
}
