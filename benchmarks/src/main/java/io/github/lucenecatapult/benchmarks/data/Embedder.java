package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import me.tongfei.progressbar.ProgressBar;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** Turns texts into vectors, through the cache. Equal texts in one call get the same vector. */
public record Embedder(Model model, Cache cache) {
  /** Texts in one cache entry: an interrupted run resumes, and a longer list reuses a shorter. */
  public static final int CHUNK = 8192;

  public float[][] documents(List<String> texts) throws IOException {
    if (model == Model.BOTH) {
      return join(with(Model.MINILM).documents(texts), with(Model.E5).documents(texts));
    }
    return embed("documents", model.documentPrefix, texts);
  }

  public float[][] queries(List<String> texts) throws IOException {
    if (model == Model.BOTH) {
      return join(with(Model.MINILM).queries(texts), with(Model.E5).queries(texts));
    }
    return embed("queries", model.queryPrefix, texts);
  }

  private Embedder with(Model other) {
    return new Embedder(other, cache);
  }

  /** Puts each pair of unit vectors side by side, as one unit vector. */
  private static float[][] join(float[][] left, float[][] right) {
    float[][] joined = new float[left.length][Model.BOTH.dimensions()];
    float factor = (float) Math.sqrt(0.5);
    for (int row = 0; row < joined.length; row++) {
      int half = left[row].length;
      for (int i = 0; i < half; i++) {
        joined[row][i] = factor * left[row][i];
        joined[row][half + i] = factor * right[row][i];
      }
    }
    return joined;
  }

  private float[][] embed(String what, String prefix, List<String> texts) throws IOException {
    List<String> distinct = texts.stream().distinct().map(text -> prefix + text).toList();
    Map<String, float[]> vectors = new HashMap<>();
    try (Job job = new Job("Embedding " + what + " with " + model.title, distinct.size())) {
      for (int from = 0; from < distinct.size(); from += CHUNK) {
        int start = from;
        List<String> chunk = distinct.subList(from, Math.min(distinct.size(), from + CHUNK));
        Path file =
            cache.entry(
                "embeddings/" + model.resource + "-" + Cache.hash(chunk) + ".fbin",
                draft -> VectorFiles.writeFbin(draft, job.encode(chunk, start)));
        float[][] rows = VectorFiles.read(file);
        for (int i = 0; i < rows.length; i++) {
          vectors.put(chunk.get(i), rows[i]);
        }
      }
    }
    return texts.stream().map(text -> vectors.get(prefix + text)).toArray(float[][]::new);
  }

  /** Loads the model and shows a bar only once something is missing from the cache. */
  private final class Job implements Closeable {
    private final String task;
    private final int total;
    private @Nullable Encoder encoder;
    private @Nullable ProgressBar bar;

    Job(String task, int total) {
      this.task = task;
      this.total = total;
    }

    float[][] encode(List<String> texts, int done) throws IOException {
      if (encoder == null || bar == null) {
        encoder = new Encoder(model);
        bar = Progress.bar(task, total);
      }
      return encoder.encode(texts, bar.stepTo(done)::stepBy);
    }

    @Override
    public void close() throws IOException {
      if (bar != null) {
        bar.close();
      }
      IOUtils.close(encoder);
    }
  }
}
