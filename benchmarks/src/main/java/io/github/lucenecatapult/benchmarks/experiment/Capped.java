package io.github.lucenecatapult.benchmarks.experiment;

import com.google.gson.Gson;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.VectorFiles;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Built;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.PageCache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import io.github.lucenecatapult.benchmarks.support.Scratch;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Each engine in a {@link CappedSearch}, whose memory Linux limits, page cache included. */
@Command(name = "capped", description = "Searches under a memory cap.")
public final class Capped extends Experiment {
  /** The shell joins the cgroup, which is its first argument, and becomes the JVM. */
  private static final String JOIN = "echo $$ >\"$0/cgroup.procs\" && exec \"$@\"";

  @Option(
      names = "--cgroup",
      paramLabel = "DIR",
      required = true,
      description = "A Linux memory cgroup that you have made and limited. The searches join it.")
  private Path cgroup = Path.of("");

  @Option(
      names = "--engines",
      paramLabel = "NAME",
      split = ",",
      description = "As for bench, without JVector. Default: hnsw-int1, lean, small.")
  private List<EngineKind> kinds = List.of(EngineKind.HNSW_INT1, EngineKind.LEAN, EngineKind.SMALL);

  private record Entrant(
      EngineKind kind, Built index, int width, double recall, List<CappedSearch.Result> rounds) {
    double median(ToDoubleFunction<CappedSearch.Result> figure) {
      return Point.median(rounds.stream().mapToDouble(figure).toArray());
    }
  }

  public Capped(Cache cache) {
    super(cache, WorkloadKind.NOREPEAT);
    learn = 2000;
    measure = 1000;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    report.fact("Cap", "%,.0f MB, for the JVM and the page cache together".formatted(cap() / 1e6));
    Table table =
        report.table(
            "Under the cap",
            "Each search runs in a new JVM, with the index evicted, at the narrowest width that reaches the recall. The learning part warms what fits. Figures are for a query, the median of the rounds; times are milliseconds.",
            "Workload",
            "Engine",
            "Index MB|%,.0f",
            "Recall|%.3f",
            "Mean|%.2f",
            "p99|%.2f",
            "Major faults|%.1f",
            "KB read|%,.0f");
    for (Workload workload : dataset.workloads()) {
      Task task = task(dataset.corpus(), workload);
      List<Entrant> entrants = tune(dataset, task);
      try (Scratch scratch = Scratch.empty(cache)) {
        Path queries = scratch.folder().resolve("queries.fbin");
        VectorFiles.writeFbin(
            queries,
            Stream.concat(task.learning().stream(), task.measured().stream())
                .map(Request::vector)
                .toArray(float[][]::new));
        for (int round = 0; round < rounds; round++) {
          for (Entrant entrant : round % 2 == 0 ? entrants : entrants.reversed()) {
            entrant.rounds.add(search(entrant, queries, task.learning().size()));
          }
        }
      }
      for (Entrant entrant : entrants) {
        table.row(
            task.name(),
            entrant.kind.title(),
            entrant.index.cost().bytes() / 1e6,
            entrant.recall,
            entrant.median(CappedSearch.Result::meanMillis),
            entrant.median(CappedSearch.Result::p99Millis),
            entrant.median(CappedSearch.Result::faults),
            entrant.median(CappedSearch.Result::bytesRead) / 1e3);
      }
    }
  }

  private long cap() throws IOException {
    for (String name : List.of("memory.max", "memory.limit_in_bytes")) {
      Path file = cgroup.resolve(name);
      String limit = Files.exists(file) ? Files.readString(file).strip() : "";
      if (limit.matches("\\d{1,15}")) {
        return Long.parseLong(limit);
      }
    }
    throw new BadInputException(
        cgroup + " is not a cgroup with a memory limit; without one, bench disk counts pages");
  }

  /** It closes the indexes again, since pages that are mapped here could not be evicted. */
  private List<Entrant> tune(Dataset dataset, Task task) throws IOException {
    if (task.measured().getFirst().filter() != null
        || kinds.stream().anyMatch(kind -> kind.layout().isEmpty())) {
      throw new BadInputException("bench capped runs neither filtered queries nor JVector");
    }
    List<Entrant> entrants = new ArrayList<>();
    try (Engines engines = new Engines(cache, dataset.corpus(), 1)) {
      for (EngineKind kind : kinds) {
        Engine engine = engines.get(kind);
        int width = width(engine, task);
        Built index = engines.built(kind.layout().orElseThrow());
        double reached = Passes.run(engine, task, width).recall();
        entrants.add(new Entrant(kind, index, width, reached, new ArrayList<>()));
      }
    }
    return entrants;
  }

  private CappedSearch.Result search(Entrant entrant, Path queries, int learning)
      throws IOException {
    Progress.note("Under the cap: " + entrant.kind.title());
    for (Path file : Scratch.files(entrant.index.folder())) {
      PageCache.evict(file);
    }
    var search =
        new CappedSearch(
            entrant.index.folder().toString(),
            entrant.kind,
            queries.toString(),
            learning,
            k,
            entrant.width);
    List<String> command = new ArrayList<>(List.of("sh", "-c", JOIN, cgroup.toString()));
    command.addAll(search.command());
    Process process = new ProcessBuilder(command).redirectError(Redirect.INHERIT).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new BadInputException(
          "the search failed in " + cgroup + ": may you join it, and does its limit hold a JVM?");
    }
    return new Gson().fromJson(output, CappedSearch.Result.class);
  }
}
