package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which documents and queries to use. Without any, it is WordNet. */
public final class DataOptions {
  @Option(
      names = "--vectors",
      paramLabel = "FILE",
      description =
          "Your documents: .npy, .fvecs, .fbin, ann-benchmarks .hdf5, or text, one a line.")
  private @Nullable Path vectors;

  @Option(
      names = "--queries",
      paramLabel = "FILE",
      description =
          "Your queries in order of arrival, in the same formats. Repeat it for more workloads.")
  private List<Path> queries = new ArrayList<>();

  @Option(
      names = "--labels",
      paramLabel = "FILE",
      description = "Text: each document's label, one a line.")
  private @Nullable Path labels;

  @Option(
      names = "--query-labels",
      paramLabel = "FILE",
      description = "Text: the label that each query is filtered by, one a line.")
  private @Nullable Path queryLabels;

  @Option(
      names = "--similarity",
      paramLabel = "NAME",
      description =
          "euclidean, dot-product, cosine or maximum-inner-product. Default: picked from the data.")
  private @Nullable VectorSimilarityFunction similarity;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Of text without a byte-order mark. Default: UTF-8.")
  private Charset encoding = StandardCharsets.UTF_8;

  @Option(
      names = "--model",
      paramLabel = "NAME",
      description = "Embeds text: minilm (default), e5, or both side by side.")
  private Model model = Model.MINILM;

  @Option(
      names = "--fashion",
      paramLabel = "DIR",
      arity = "0..1",
      fallbackValue = "/usr/share/datasets/fashion-mnist",
      description = "Use Fashion-MNIST, from DIR or Debian's dataset-fashion-mnist.")
  private @Nullable Path fashion;

  @Option(
      names = "--passages",
      description = "Use a million passages: WordNet, and texts that Debian and the JDK install.")
  private boolean passages;

  @Option(
      names = "--workload",
      paramLabel = "NAME",
      split = ",",
      description =
          "Built-in queries. On WordNet: zipf, shifted, filtered, filtered-unrelated, norepeat, log. On any data: uniform, creep.")
  private List<WorkloadKind> kinds = new ArrayList<>();

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "The text of the workload 'log', one query a line.")
  private @Nullable Path log;

  @Option(
      names = "--length",
      paramLabel = "N",
      converter = Positive.class,
      description = "Queries in a generated workload. Default: 40000.")
  private int length = 40_000;

  @Option(
      names = "--docs",
      paramLabel = "N",
      converter = Positive.class,
      description = "Use only the first N documents.")
  private int docs = Integer.MAX_VALUE;

  @Option(
      names = "--chunks",
      paramLabel = "N",
      converter = Positive.class,
      description = "Replace the documents by as many made-up chunks, N similar ones of each.")
  private int chunks = 1;

  public boolean isOwn() {
    return vectors != null;
  }

  /** Reads the data. {@code defaults} are the workloads on WordNet if the user names none. */
  public Dataset load(Cache cache, List<WorkloadKind> defaults) throws IOException {
    Dataset whole = load(new Embedder(model, cache), defaults);
    if (chunks == 1) {
      return whole;
    }
    refuse(
        whole.workloads().stream()
            .anyMatch(workload -> workload.stream().getFirst().filter() != null),
        "--chunks does not work with filtered queries");
    return new Dataset(whole.corpus().chunked(chunks), whole.workloads(), whole.similarityReason());
  }

  private Dataset load(Embedder embedder, List<WorkloadKind> defaults) throws IOException {
    if (vectors != null) {
      refuse(fashion != null, "--vectors and --fashion exclude each other");
      refuse(log != null, "--log is for WordNet; with --vectors, give the file as --queries");
      return own(vectors, embedder);
    }
    refuse(
        !queries.isEmpty() || labels != null || queryLabels != null || similarity != null,
        "--queries, --labels, --query-labels and --similarity need --vectors");
    if (fashion != null) {
      refuse(log != null, "--log is for WordNet, not for --fashion");
      return fashion(fashion);
    }
    return wordNet(embedder, kinds.isEmpty() ? defaults : kinds);
  }

  private Dataset wordNet(Embedder embedder, List<WorkloadKind> chosen) throws IOException {
    refuse(log == null && chosen.contains(WorkloadKind.LOG), "the workload 'log' needs --log FILE");
    List<String> logged = log == null ? List.of() : TextFiles.read(log, encoding);
    Set<WorkloadKind> all = new LinkedHashSet<>(chosen);
    if (log != null && kinds.isEmpty()) {
      all.add(WorkloadKind.LOG);
    }
    WordNetData wordNet =
        passages ? WordNetData.amongPassages(embedder, docs) : WordNetData.glosses(embedder, docs);
    List<Workload> workloads = new ArrayList<>();
    for (WorkloadKind kind : all) {
      workloads.add(
          kind == WorkloadKind.LOG
              ? Workload.of(kind.title, embedder.queries(logged))
              : wordNet.workload(kind, length));
    }
    return new Dataset(wordNet.corpus(), workloads, "the model gives unit vectors");
  }

  private Dataset fashion(Path folder) {
    Corpus corpus =
        new Corpus(
                "Fashion-MNIST",
                FashionMnist.documents(folder),
                List.of(),
                VectorSimilarityFunction.EUCLIDEAN)
            .first(docs);
    List<Workload> workloads = new ArrayList<>();
    for (WorkloadKind kind : kinds.isEmpty() ? List.of(WorkloadKind.NOREPEAT) : kinds) {
      workloads.add(
          kind == WorkloadKind.NOREPEAT
              ? Workload.of(kind.title, FashionMnist.queries(folder))
              : SyntheticWorkloads.of(kind, corpus, length));
    }
    return new Dataset(corpus, workloads, "it is the usual one for this data");
  }

  /** Everything that can be checked is checked before the first text is embedded. */
  private Dataset own(Path path, Embedder embedder) throws IOException {
    refuse(queryLabels != null && labels == null, "--query-labels needs --labels");
    InputFile documents = new InputFile(path, true, encoding);
    List<String> documentLabels = labelsOf(documents, labels);
    Map<InputFile, List<String>> streams = new LinkedHashMap<>();
    for (Path file : queries.isEmpty() && Hdf5Files.handles(path) ? List.of(path) : queries) {
      InputFile stream = new InputFile(file, false, encoding);
      refuse(
          stream.dimensions() != documents.dimensions(),
          "%s has %d dimensions, but %s has %d"
              .formatted(file, stream.dimensions(), path, documents.dimensions()));
      streams.put(stream, labelsOf(stream, queryLabels));
    }
    refuse(streams.isEmpty() && kinds.isEmpty(), "--vectors needs --queries FILE");
    Set<String> known = new HashSet<>(documentLabels);
    for (String label : streams.values().stream().flatMap(List::stream).toList()) {
      if (!known.contains(label)) {
        throw new BadInputException(queryLabels + ": no document has the label '" + label + "'");
      }
    }

    List<float[][]> embedded = new ArrayList<>();
    for (InputFile stream : streams.keySet()) {
      embedded.add(stream.vectors(embedder));
    }
    Choice choice = chooseSimilarity(path, documents.vectors(embedder), embedded);
    Similarities.check(path, documents.vectors(embedder), choice.similarity);
    Corpus corpus =
        new Corpus(documents.name(), documents.vectors(embedder), documentLabels, choice.similarity)
            .first(docs);
    List<Workload> workloads = new ArrayList<>();
    for (Map.Entry<InputFile, List<String>> entry : streams.entrySet()) {
      InputFile stream = entry.getKey();
      Similarities.check(stream.path(), stream.vectors(embedder), choice.similarity);
      Workload workload = Workload.of(stream.name(), stream.vectors(embedder));
      workloads.add(queryLabels == null ? workload : workload.filtered(corpus, entry.getValue()));
    }
    kinds.forEach(kind -> workloads.add(SyntheticWorkloads.of(kind, corpus, length)));
    return new Dataset(corpus, workloads, choice.reason);
  }

  private record Choice(VectorSimilarityFunction similarity, String reason) {}

  private Choice chooseSimilarity(Path path, float[][] documents, List<float[][]> streams)
      throws IOException {
    if (similarity != null) {
      return new Choice(similarity, "--similarity says so");
    }
    Optional<VectorSimilarityFunction> named =
        Hdf5Files.handles(path) ? Hdf5Files.similarity(path) : Optional.empty();
    if (named.isPresent()) {
      return new Choice(named.get(), "the file says so");
    }
    VectorSimilarityFunction guess = Similarities.guess(documents, streams);
    String not = guess == VectorSimilarityFunction.EUCLIDEAN ? "not " : "";
    return new Choice(
        guess, "the documents are " + not + "unit vectors (--similarity overrides it)");
  }

  private List<String> labelsOf(InputFile rows, @Nullable Path file) throws IOException {
    if (file == null) {
      return List.of();
    }
    List<String> lines = TextFiles.read(file, encoding);
    refuse(
        lines.size() != rows.rows(),
        "%s has %,d labels, but %s has %,d rows (blank lines do not count)"
            .formatted(file, lines.size(), rows.path(), rows.rows()));
    refuse(
        lines.stream()
            .anyMatch(
                line -> line.getBytes(StandardCharsets.UTF_8).length > IndexWriter.MAX_TERM_LENGTH),
        file
            + " has a label longer than Lucene's limit of "
            + IndexWriter.MAX_TERM_LENGTH
            + " bytes");
    return lines;
  }

  private static void refuse(boolean wrong, String message) {
    if (wrong) {
      throw new BadInputException(message);
    }
  }
}
