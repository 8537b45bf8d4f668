import io.github.lucenecatapult.benchmarks.data.Embedder;
import io.github.lucenecatapult.benchmarks.data.Model;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.VectorFiles;
import io.github.lucenecatapult.benchmarks.data.WordNetData;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.support.Cache;

/**
 * Writes the benchmarks' WordNet embeddings to a folder, for the three-node test and the latency
 * benchmark. It runs from source on the benchmarks' class path (see docs/opensearch.md), so that
 * building the plugin does not fetch the embedding models.
 */
void main(String[] arguments) throws IOException {
  if (arguments.length != 1) {
    System.err.println("Usage: ExportVectors.java FOLDER");
    System.exit(2);
  }
  Path folder = Files.createDirectories(Path.of(arguments[0]));
  var wordNet = WordNetData.glosses(new Embedder(Model.MINILM, Cache.standard()), Integer.MAX_VALUE);
  VectorFiles.writeFbin(folder.resolve("docs.fbin"), wordNet.corpus().vectors());
  for (WorkloadKind kind : List.of(WorkloadKind.ZIPF, WorkloadKind.NOREPEAT)) {
    List<Request> stream = wordNet.workload(kind, 40_000).stream();
    VectorFiles.writeFbin(
        folder.resolve(kind.name().toLowerCase(Locale.ROOT) + ".fbin"),
        stream.stream().map(Request::vector).toArray(float[][]::new));
  }
}
