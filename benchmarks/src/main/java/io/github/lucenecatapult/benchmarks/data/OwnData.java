package io.github.lucenecatapult.benchmarks.data;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags for a user's own index or files, and the data set that they come to. */
final class OwnData {
  /** Documents that are held out as queries: a tenth of all, and at most so many. */
  private static final int MAX_HELD_OUT = 8000;

  @Option(
      names = "--index",
      paramLabel = "DIR",
      description = "Your documents: a Lucene index, which is only read.")
  private @Nullable Path index;

  @Option(
      names = "--vectors",
      paramLabel = "FILE",
      description =
          "Your documents: .npy, .npz, .parquet, .hdf5, .fvecs, .fbin, JSON, CSV, GloVe, or text, one a line. Each may be gzipped.")
  private @Nullable Path vectors;

  @Option(
      names = "--queries",
      paramLabel = "FILE",
      description =
          "Your queries in order of arrival, in the same formats. Repeat it for more workloads.")
  private List<Path> queries = new ArrayList<>();

  @Option(
      names = {"--column", "--field"},
      paramLabel = "NAME",
      description =
          "The field, key, array or column of the vectors, if there are several. Columns also go by number, as in 2 or 2-385.")
  private @Nullable String column;

  @Option(names = "--query-column", paramLabel = "NAME", description = "The same for --queries.")
  private @Nullable String queryColumn;

  @Option(
      names = "--text",
      paramLabel = "FILE",
      description =
          "Embed the lines of this file of documents or queries, whatever they look like.")
  private List<Path> texts = new ArrayList<>();

  @Mixin TagOptions tags = new TagOptions();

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
  Charset encoding = StandardCharsets.UTF_8;

  private record Choice(VectorSimilarityFunction similarity, String reason) {}

  boolean isGiven() {
    return index != null || vectors != null;
  }

  void requireNoFlags() {
    refuse(
        !queries.isEmpty()
            || !texts.isEmpty()
            || tags.isGiven()
            || Stream.of(similarity, column, queryColumn).anyMatch(Objects::nonNull),
        "--queries, --labels, --similarity and their like need --vectors or --index");
  }

  /** Everything that can be checked is checked before the first text is embedded. */
  Dataset load(
      Embedder embedder, boolean modelIsNamed, int limit, List<WorkloadKind> kinds, int length)
      throws IOException {
    refuse(index != null && vectors != null, "--index and --vectors exclude each other");
    tags.check();
    Path path = Objects.requireNonNull(index != null ? index : vectors);
    Source source = new Source(path, encoding, column, false, limit, tags.documentColumns());
    Rows read = new Rows(source);
    UserIndex user = index == null ? null : UserIndex.read(source, read);
    Corpus indexed = user == null ? null : user.corpus();
    InputFile documents = indexed != null ? new InputFile(source, read) : open(source);
    List<String> documentLabels = tags.labels(documents);
    List<String> parents = tags.parents(documents);
    Map<InputFile, List<String>> streams = new LinkedHashMap<>();
    for (Path file : queryFiles()) {
      InputFile stream =
          open(
              new Source(
                  file, encoding, queryColumn, true, Integer.MAX_VALUE, tags.queryColumns()));
      requireComparable(documents, stream, embedder.model(), modelIsNamed);
      streams.put(stream, tags.queryLabels(stream, Set.copyOf(documentLabels)));
    }
    refuse(
        streams.isEmpty() && kinds.isEmpty() && index == null,
        "--vectors needs --queries FILE, or --workload norepeat to hold documents out as queries");

    List<float[][]> embedded = new ArrayList<>();
    for (InputFile stream : streams.keySet()) {
      embedded.add(stream.vectors(embedder));
    }
    float[][] rows = documents.vectors(embedder);
    Choice choice = chooseSimilarity(path, indexed, rows, embedded);
    Similarities.check(path, rows, choice.similarity);
    Corpus corpus =
        indexed != null
            ? indexed.with(documentLabels, choice.similarity)
            : new Corpus(documents.name(), rows, documentLabels, choice.similarity);
    corpus = parents.isEmpty() ? corpus : corpus.withParents(parents);
    List<Workload> workloads = new ArrayList<>();
    if (kinds.contains(WorkloadKind.NOREPEAT) || (streams.isEmpty() && kinds.isEmpty())) {
      corpus = holdOut(corpus, workloads);
    }
    for (Map.Entry<InputFile, List<String>> entry : streams.entrySet()) {
      InputFile stream = entry.getKey();
      Similarities.check(stream.path(), stream.vectors(embedder), choice.similarity);
      Workload workload = Workload.of(stream.name(), stream.vectors(embedder));
      workloads.add(
          entry.getValue().isEmpty() ? workload : workload.filtered(corpus, entry.getValue()));
    }
    for (WorkloadKind kind : kinds) {
      if (kind != WorkloadKind.NOREPEAT) {
        workloads.add(Workloads.synthetic(kind, corpus, length));
      }
    }
    if (corpus.hasParents()) {
      workloads.replaceAll(Workload::nested);
    }
    return new Dataset(corpus, workloads, choice.reason, user == null ? null : user.format());
  }

  private InputFile open(Source source) throws IOException {
    Path file = source.path().toAbsolutePath().normalize();
    boolean isText =
        texts.stream().anyMatch(text -> text.toAbsolutePath().normalize().equals(file));
    return new InputFile(source, isText);
  }

  private List<Path> queryFiles() throws IOException {
    return queries.isEmpty() && vectors != null && Hdf5Files.hasQueries(Source.of(vectors))
        ? List.of(vectors)
        : queries;
  }

  private static void requireComparable(
      InputFile documents, InputFile stream, Model model, boolean modelIsNamed) {
    InputFile text = stream.isText() ? stream : documents;
    InputFile other = stream.isText() ? documents : stream;
    refuse(
        text.isText() && !other.isText() && !modelIsNamed,
        "%s is text, and %s has vectors from an unknown model. Give vectors for both, or name the model with --model minilm or e5"
            .formatted(text.path(), other.path()));
    int ours = stream.dimensions(model);
    int theirs = documents.dimensions(model);
    refuse(
        ours != theirs,
        "%s has %d dimensions, but %s has %d"
            .formatted(stream.path(), ours, documents.path(), theirs));
  }

  /** Adds random documents to the workloads as queries, and returns the others. */
  private Corpus holdOut(Corpus corpus, List<Workload> workloads) {
    refuse(corpus.size() < 20, "fewer than 20 documents are too few to hold some out as queries");
    int[] rows =
        new Random(1)
            .ints(0, corpus.size())
            .distinct()
            .limit(Math.min(MAX_HELD_OUT, corpus.size() / 10))
            .toArray();
    BitSet held = new BitSet();
    Arrays.stream(rows).forEach(held::set);
    Corpus rest = corpus.without(held);
    Workload workload =
        Workload.of(
            Dataset.HELD_OUT,
            Arrays.stream(rows).mapToObj(row -> corpus.vectors()[row]).toArray(float[][]::new));
    workloads.add(
        tags.filtersHeldOut()
            ? workload.filtered(rest, Arrays.stream(rows).mapToObj(corpus.labels()::get).toList())
            : workload);
    return rest;
  }

  private Choice chooseSimilarity(
      Path path, @Nullable Corpus indexed, float[][] documents, List<float[][]> streams)
      throws IOException {
    if (similarity != null) {
      return new Choice(similarity, "--similarity says so");
    }
    if (indexed != null) {
      return indexed.similarity() == VectorSimilarityFunction.DOT_PRODUCT
              && !Similarities.allUnit(documents)
          ? new Choice(
              VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT,
              "the index has DOT_PRODUCT, but not only unit vectors")
          : new Choice(indexed.similarity(), "the index says so");
    }
    Optional<VectorSimilarityFunction> named = Hdf5Files.similarity(path);
    if (named.isPresent()) {
      return new Choice(named.get(), "the file says so");
    }
    VectorSimilarityFunction guess = Similarities.guess(path, documents, streams);
    String not = guess == VectorSimilarityFunction.EUCLIDEAN ? "not " : "";
    return new Choice(
        guess, "the documents are " + not + "unit vectors (--similarity overrides it)");
  }
}
