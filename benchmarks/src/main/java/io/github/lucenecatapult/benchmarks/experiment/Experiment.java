package io.github.lucenecatapult.benchmarks.experiment;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.DataOptions;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.UserFormat;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Setting;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.measure.Turns;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What every subcommand shares: the flags for data and method, and the writing of the report. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Machine.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 110)
public abstract class Experiment implements Callable<Integer> {
  @Spec private @Nullable CommandSpec spec;

  @Mixin private DataOptions data = new DataOptions();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where index.html and results.json go. Default: target/bench/COMMAND.")
  private @Nullable Path out;

  @Option(
      names = "--k",
      paramLabel = "N",
      description = "Hits for each query. Default: ${DEFAULT-VALUE}.")
  int k = 10;

  @Option(
      names = "--recall",
      paramLabel = "R",
      description = "The recall at which engines are compared. Default: ${DEFAULT-VALUE}.")
  double recall = 0.95;

  @Option(
      names = "--learn",
      paramLabel = "N",
      description = "Queries to learn from, at most half the stream. Default: ${DEFAULT-VALUE}.")
  int learn = 25_000;

  @Option(
      names = "--measure",
      paramLabel = "N",
      description = "Queries to measure, after those. Default: ${DEFAULT-VALUE}.")
  int measure = 4000;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description =
          "Times that all engines go through the measured queries. Default: ${DEFAULT-VALUE}.")
  int rounds = 3;

  private static final int MAX_K = 5000;

  final Cache cache;

  /** The format that is nearest to that of the user's index, if one is given. */
  Optional<Layout> today = Optional.empty();

  /** The workloads on WordNet if the user names none. Only aliases set it. */
  @Option(names = "--usual", split = ",", hidden = true)
  private List<WorkloadKind> defaultWorkloads;

  Experiment(Cache cache, WorkloadKind... defaultWorkloads) {
    this.cache = cache;
    this.defaultWorkloads = List.of(defaultWorkloads);
  }

  abstract void run(Dataset dataset, Report report) throws IOException;

  @Override
  public final Integer call() throws IOException {
    refuse(!(recall > 0 && recall <= 1), "--recall must be above 0 and at most 1, got " + recall);
    refuse(k > MAX_K, "--k must be from 1 to " + MAX_K + ", got " + k);
    CommandSpec command = Objects.requireNonNull(spec);
    Path folder = folder();
    refuse(
        Files.exists(folder) && !Files.isDirectory(folder),
        "--out must be a folder, but " + folder + " is a file");
    Dataset dataset = data.load(cache, defaultWorkloads);
    for (Workload workload : this instanceof Live ? List.<Workload>of() : dataset.workloads()) {
      // Only the live index has the fields that these filter by.
      refuse(
          workload.isApplied() && workload.stream().getFirst().filter() != null,
          "the workload '" + workload.name() + "' is for bench live");
    }
    Files.createDirectories(folder);
    String similarity = dataset.corpus().similarity() + ", since " + dataset.similarityReason();
    Progress.note(dataset.corpus() + "\nSimilarity: " + similarity);

    Report report = new Report(command.usageMessage().description()[0].replaceAll("\\.$", ""));
    List<String> arguments = command.root().commandLine().getParseResult().originalArgs();
    report.fact("Command", "./catapult " + String.join(" ", arguments));
    report.fact("Documents", dataset.corpus().toString());
    report.fact("Similarity", similarity);
    Machine.describe(report);
    UserFormat format = dataset.format();
    if (format != null) {
      today = Layout.nearest(format);
      String fate =
          today
              .map(near -> "timed as '" + near.title() + "', built anew by this Lucene")
              .orElse("not one of Lucene's graph formats, and is not timed");
      String degree = format.maxConn() > 0 ? ", M=" + format.maxConn() : "";
      report.say("Your index's format is %s%s. It is %s.", format.name(), degree, fate);
    }
    run(dataset, report);
    if (dataset.workloads().stream().anyMatch(each -> each.name().startsWith(Dataset.HELD_OUT))) {
      report.say(
          "The queries are documents that were held out. They never repeat, so what Catapult learns from real queries cannot be judged here: give yours with --queries.");
    }
    command.commandLine().getOut().print(report.markdown());
    command.commandLine().getOut().flush();
    report.write(folder);
    Progress.note("\nThe report is " + folder.resolve("index.html").toAbsolutePath());
    return 0;
  }

  final Path folder() {
    return out != null ? out : Path.of("target", "bench", Objects.requireNonNull(spec).name());
  }

  final Task task(Corpus corpus, Workload workload) throws IOException {
    return Task.of(cache, corpus, workload, learn, measure, k);
  }

  /** Lets the settings take turns. The target is the recall that they were tuned to, or 0. */
  final Comparison time(String name, double target, List<Setting> settings) throws IOException {
    return new Comparison(name, target, Turns.run(settings, rounds));
  }
}
