package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.data.WordNet.Synset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;

/**
 * A skewed stream of reverse-dictionary questions. A group asks for the word behind one definition;
 * groups are drawn by Zipf's law, and each draw is worded afresh.
 */
public final class Paraphrases {
  private static final int GROUPS = 5000;
  private static final double SKEW = 0.8;
  private static final double SWAP_CHANCE = 0.3;
  private static final double DROP_CHANCE = 0.3;
  private static final int MIN_WORDS = 5;
  private static final int MAX_WORDS = 14;
  private static final int MIN_SWAPPED_LENGTH = 4;
  private static final Set<String> DROPPABLE =
      Set.of("a", "an", "the", "usually", "especially", "often", "typically", "any", "some");
  private static final List<String> OPENINGS =
      List.of(
          "",
          "word for ",
          "term for ",
          "name for ",
          "what is ",
          "what do you call ",
          "what is the word for ",
          "is there a term for ",
          "which word means ",
          "how do you say ",
          "looking for a word meaning ",
          "another way to say ");
  private static final List<String> ENDINGS =
      List.of("", "?", " in english", " in one word", ", please");

  /** A question, and the index of the synset that it asks for. */
  public record Question(String text, int synset) {}

  private final List<Synset> synsets;
  private final List<Integer> askable = new ArrayList<>();
  private final Map<String, List<String>> synonyms = new HashMap<>();

  public Paraphrases(List<Synset> synsets) {
    this.synsets = synsets;
    Map<String, Integer> senses = new HashMap<>();
    synsets.forEach(synset -> synset.words().forEach(word -> senses.merge(word, 1, Integer::sum)));
    for (int i = 0; i < synsets.size(); i++) {
      Synset synset = synsets.get(i);
      int length = words(synset).length;
      if (length >= MIN_WORDS && length <= MAX_WORDS) {
        askable.add(i);
      }
      for (String word : synset.words()) {
        // A word of many senses would mostly be swapped for a synonym of the wrong one.
        if (word.length() >= MIN_SWAPPED_LENGTH && senses.getOrDefault(word, 0) <= 4) {
          synset.words().stream()
              .filter(other -> !other.equals(word))
              .forEach(other -> synonyms.computeIfAbsent(word, _ -> new ArrayList<>()).add(other));
        }
      }
    }
  }

  /**
   * The first {@code length} questions of a stream.
   *
   * @param topics picks the groups; streams with different values share none
   */
  public List<Question> stream(int topics, int length) {
    double[] cumulative = new double[GROUPS];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -SKEW));
    for (int rank = 1; rank < GROUPS; rank++) {
      cumulative[rank] += cumulative[rank - 1];
    }
    Random random = new Random(topics);
    List<Question> stream = new ArrayList<>();
    while (stream.size() < length) {
      int found = Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[GROUPS - 1]);
      int synset = askable.get(topics * GROUPS + (found < 0 ? -found - 1 : found));
      stream.add(new Question(reword(synsets.get(synset), random), synset));
    }
    return stream;
  }

  private String reword(Synset synset, Random random) {
    StringJoiner text = new StringJoiner(" ", pick(OPENINGS, random), pick(ENDINGS, random));
    for (String word : words(synset)) {
      List<String> others = synonyms.get(word);
      if (others != null && random.nextDouble() < SWAP_CHANCE) {
        text.add(pick(others, random));
      } else if (!DROPPABLE.contains(word) || random.nextDouble() >= DROP_CHANCE) {
        text.add(word);
      }
    }
    return text.toString();
  }

  private static String[] words(Synset synset) {
    return synset.definition().split(" ", -1);
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
