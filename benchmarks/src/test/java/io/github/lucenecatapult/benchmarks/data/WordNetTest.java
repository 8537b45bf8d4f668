package io.github.lucenecatapult.benchmarks.data;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.Test;

public class WordNetTest {
  @Test
  public void paraphrasesAreSkewedAndSeldomExactRepeats() throws IOException {
    List<WordNet.Synset> synsets = WordNet.load();
    assertEquals(45, synsets.stream().map(WordNet.Synset::label).distinct().count());

    Paraphrases paraphrases = new Paraphrases(synsets);
    List<Paraphrases.Question> stream = paraphrases.stream(0, 20_000);
    Map<Integer, Long> groups =
        stream.stream()
            .collect(Collectors.groupingBy(Paraphrases.Question::synset, Collectors.counting()));
    assertEquals(0.043, Collections.max(groups.values()) / 20_000.0, 0.005);
    assertTrue(stream.stream().distinct().count() > 17_000);
    assertEquals(stream.subList(0, 100), paraphrases.stream(0, 100));
    assertTrue(paraphrases.stream(1, 1000).stream().noneMatch(q -> groups.containsKey(q.synset())));
  }
}
