package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.data.Passages.Passage;
import io.github.lucenecatapult.benchmarks.data.WordNet.Synset;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.VectorSimilarityFunction;

/**
 * The large corpus: WordNet's glosses, spread evenly among {@link Passages}. So any prefix is a
 * fair sample, WordNet's workloads have answers in it, and the glosses' embeddings are shared.
 */
final class MillionPassages {
  private static final int SIZE = 1_000_000;

  private MillionPassages() {}

  /** Embeds the first {@code limit} passages. */
  static Corpus corpus(Embedder embedder, List<Synset> synsets, int limit) throws IOException {
    List<Passage> others = Passages.load();
    int whole = Math.min(SIZE, synsets.size() + others.size());
    int size = Math.min(limit, whole);
    int glossCount = (int) ((long) size * synsets.size() / whole);
    float[][] glosses =
        embedder.documents(synsets.stream().limit(glossCount).map(Synset::gloss).toList());
    float[][] rest =
        embedder.documents(others.stream().limit(size - glossCount).map(Passage::text).toList());

    float[][] vectors = new float[size][];
    List<String> labels = new ArrayList<>(size);
    for (int row = 0, gloss = 0; row < size; row++) {
      if ((row + 1L) * synsets.size() / whole > gloss) {
        vectors[row] = glosses[gloss];
        labels.add(synsets.get(gloss++).label());
      } else {
        vectors[row] = rest[row - gloss];
        labels.add(others.get(row - gloss).label());
      }
    }
    String name = "Passages with " + embedder.model().title;
    return new Corpus(name, vectors, labels, VectorSimilarityFunction.DOT_PRODUCT);
  }
}
