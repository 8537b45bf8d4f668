import io.github.lucenecatapult.benchmarks.data.Embedder;
import io.github.lucenecatapult.benchmarks.data.Model;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.VectorFiles;
import io.github.lucenecatapult.benchmarks.data.WordNetData;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * Writes the benchmarks' glosses, or a number of their passages, and their queries to a folder, for
 * the plugins' latency benchmarks. It runs from source on the benchmarks' class path (see
 * docs/contributing.md), so that building a plugin does not fetch the embedding models.
 */
void main(String[] arguments) throws IOException {
  if (arguments.length < 1 || arguments.length > 2) {
    System.err.println("Usage: ExportVectors.java FOLDER [PASSAGES]");
    System.exit(2);
  }
  Path folder = Files.createDirectories(Path.of(arguments[0]));
  var embedder = new Embedder(Model.MINILM, Cache.standard());
  var wordNet =
      arguments.length == 1
          ? WordNetData.glosses(embedder, Integer.MAX_VALUE)
          : WordNetData.amongPassages(embedder, Integer.parseInt(arguments[1]));
  VectorFiles.writeFbin(folder.resolve("docs.fbin"), wordNet.corpus().vectors());
  for (WorkloadKind kind : List.of(WorkloadKind.ZIPF, WorkloadKind.NOREPEAT)) {
    List<Request> stream = wordNet.workload(kind, 12_000).stream();
    VectorFiles.writeFbin(
        folder.resolve(kind.name().toLowerCase(Locale.ROOT) + ".fbin"),
        stream.stream().map(Request::vector).toArray(float[][]::new));
  }
}
