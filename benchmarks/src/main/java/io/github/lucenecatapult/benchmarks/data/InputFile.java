package io.github.lucenecatapult.benchmarks.data;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file of documents or queries, read and checked but not yet embedded, which can take long. */
final class InputFile {
  private static final int MODEL_DIMENSIONS = 384;
  private static final Pattern NUMBERS = Pattern.compile("[-+0-9.eE,; \\[\\]]{15,}");

  private final Path path;
  private final boolean documents;
  private final List<String> texts;
  private float @Nullable [][] vectors;

  InputFile(Path path, boolean documents, Charset encoding) throws IOException {
    this.path = path;
    this.documents = documents;
    if (Hdf5Files.handles(path)) {
      vectors = Hdf5Files.read(path, documents ? "train" : "test");
    } else if (VectorFiles.handles(path)) {
      vectors = VectorFiles.read(path);
    }
    texts = vectors == null ? TextFiles.read(path, encoding) : List.of();
    if (vectors == null
        && texts.stream().filter(NUMBERS.asMatchPredicate()).count() > 0.9 * texts.size()) {
      throw VectorFiles.bad(
          path, "its lines are numbers, not text. Save vectors as .npy, .fvecs, .fbin or .hdf5");
    }
  }

  Path path() {
    return path;
  }

  String name() {
    return String.valueOf(path.getFileName());
  }

  int rows() {
    return vectors == null ? texts.size() : vectors.length;
  }

  int dimensions() {
    return vectors == null ? MODEL_DIMENSIONS : vectors[0].length;
  }

  float[][] vectors(Embedder embedder) throws IOException {
    if (vectors == null) {
      vectors = documents ? embedder.documents(texts) : embedder.queries(texts);
    }
    return vectors;
  }
}
