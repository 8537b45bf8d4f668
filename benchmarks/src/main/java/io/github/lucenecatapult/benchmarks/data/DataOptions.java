package io.github.lucenecatapult.benchmarks.data;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say which documents and queries to use. Without any, it is WordNet. */
public final class DataOptions {
  @Mixin private OwnData own = new OwnData();

  @Option(
      names = "--model",
      paramLabel = "NAME",
      description = "Embeds text: minilm (default), e5, or both side by side.")
  private @Nullable Model model;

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
          "Built-in queries. On WordNet: zipf, shifted, filtered, filtered-unrelated, log. On any data: norepeat (on your own, documents that are held out), uniform, creep. For the live index, norepeat as applications send it: fresh-range, fresh-range-10, fresh-range-1, access-list, wrapped, and with --chunks nested.")
  private List<WorkloadKind> kinds = new ArrayList<>();

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "The text of the workload 'log', one query a line.")
  private @Nullable Path log;

  @Option(
      names = "--length",
      paramLabel = "N",
      description = "Queries in a generated workload. Default: 40000.")
  private int length = 40_000;

  @Option(names = "--docs", paramLabel = "N", description = "Read only the first N documents.")
  private int docs = Integer.MAX_VALUE;

  @Option(
      names = "--chunks",
      paramLabel = "N",
      description = "Replace the documents by as many made-up chunks, N similar ones of each.")
  private int chunks = 1;

  /** Reads the data. {@code defaults} are the workloads on WordNet if the user names none. */
  public Dataset load(Cache cache, List<WorkloadKind> defaults) throws IOException {
    refuse(
        chunks == 1 && kinds.contains(WorkloadKind.NESTED),
        "the workload 'nested' needs --chunks N; with --parent-column, every workload is nested");
    refuse(
        chunks > 1 && own.tags.hasParents(), "--chunks makes up parents, so it excludes your own");
    Dataset whole = load(new Embedder(model == null ? Model.MINILM : model, cache), defaults);
    if (chunks == 1) {
      return whole;
    }
    refuse(
        whole.workloads().stream()
            .flatMap(workload -> workload.stream().stream())
            .anyMatch(request -> request.filter() != null),
        "--chunks does not work with filtered queries");
    Corpus chunked = whole.corpus().chunked(chunks);
    if (!kinds.contains(WorkloadKind.NESTED)) {
      chunked = chunked.with(chunked.labels(), chunked.similarity());
    }
    return new Dataset(chunked, whole.workloads(), whole.similarityReason(), whole.format());
  }

  private Dataset load(Embedder embedder, List<WorkloadKind> defaults) throws IOException {
    if (own.isGiven()) {
      refuse(fashion != null || passages, "your own data excludes --fashion and --passages");
      refuse(log != null, "--log is for WordNet; with your own data, give the file as --queries");
      return own.load(embedder, model != null, docs, kinds, length);
    }
    own.requireNoFlags();
    if (fashion != null) {
      refuse(log != null, "--log is for WordNet, not for --fashion");
      return fashion(fashion);
    }
    return wordNet(embedder, kinds.isEmpty() ? defaults : kinds);
  }

  private Dataset wordNet(Embedder embedder, List<WorkloadKind> chosen) throws IOException {
    refuse(log == null && chosen.contains(WorkloadKind.LOG), "the workload 'log' needs --log FILE");
    Source file = log == null ? null : new Source(log, own.encoding, null, Integer.MAX_VALUE);
    List<String> logged = file == null ? List.of() : TextFiles.read(file);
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
    return new Dataset(wordNet.corpus(), workloads, "the model gives unit vectors", null);
  }

  private Dataset fashion(Path folder) throws IOException {
    float[][] images = images(folder.resolve("train-images-idx3-ubyte.gz"));
    Corpus corpus =
        new Corpus("Fashion-MNIST", images, List.of(), VectorSimilarityFunction.EUCLIDEAN)
            .first(docs);
    List<Workload> workloads = new ArrayList<>();
    for (WorkloadKind kind : kinds.isEmpty() ? List.of(WorkloadKind.NOREPEAT) : kinds) {
      workloads.add(
          kind == WorkloadKind.NOREPEAT
              ? Workload.of(kind.title, images(folder.resolve("t10k-images-idx3-ubyte.gz")))
              : Workloads.synthetic(kind, corpus, length));
    }
    return new Dataset(corpus, workloads, "it is the usual one for this data", null);
  }

  private static float[][] images(Path file) throws IOException {
    refuse(
        !Files.isRegularFile(file),
        file
            + ": no such file. Install Debian's dataset-fashion-mnist, or give --fashion=DIR the folder of Fashion-MNIST's .gz files");
    Source source = Source.of(file);
    return source.read(in -> VectorFiles.idx(source, in)).toArray();
  }
}
