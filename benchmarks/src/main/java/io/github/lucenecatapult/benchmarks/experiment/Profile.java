package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordingFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Samples one engine with Java Flight Recorder, over the stream after the learning part. */
@Command(name = "profile", description = "Where a search spends its time.")
public final class Profile extends Experiment {
  private static final int METHODS = 25;

  @Option(
      names = "--engine",
      paramLabel = "NAME",
      description = "As in bench --engines. Default: neighborhood.")
  private EngineKind kind = EngineKind.NEIGHBORHOOD;

  @Option(
      names = "--segments",
      paramLabel = "N",
      converter = Positive.class,
      description = "Segments in the index. Default: 1.")
  private int segments = 1;

  public Profile(Cache cache) {
    super(cache, WorkloadKind.ZIPF);
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    try (Engines engines = new Engines(cache, dataset.corpus(), segments)) {
      Engine engine = engines.get(kind);
      for (Workload workload : dataset.workloads()) {
        Task task = task(dataset.corpus(), workload);
        int width = width(engine, task);
        Passes.compile(engine, task, width);
        Map<String, Integer> samples = new HashMap<>();
        for (int round = 1; round <= rounds; round++) {
          Passes.prepare(engine, task, width);
          Path file =
              folder()
                  .resolve(
                      "search-%d-%d.jfr"
                          .formatted(dataset.workloads().indexOf(workload) + 1, round));
          try (Recording recording = new Recording()) {
            recording.enable("jdk.ExecutionSample").withPeriod(Duration.ofMillis(1));
            recording.start();
            Passes.replay(engine, rest(workload, task), k, width);
            recording.stop();
            recording.dump(file);
          }
          RecordingFile.readAllEvents(file)
              .forEach(event -> samples.merge(method(event), 1, Integer::sum));
        }
        int total = samples.values().stream().mapToInt(n -> n).sum();
        Table table =
            report.table(
                "%s at width %d: %s".formatted(engine.name(), width, task.name()),
                "%,d samples, each counted for its innermost method outside the JDK. The .jfr files are beside this report."
                    .formatted(total),
                "Method",
                "Share|%.1f%%");
        samples.entrySet().stream()
            .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
            .limit(METHODS)
            .forEach(entry -> table.row(entry.getKey(), 100.0 * entry.getValue() / total));
      }
    }
  }

  private static String method(RecordedEvent sample) {
    return sample.getStackTrace().getFrames().stream()
        .map(frame -> frame.getMethod())
        .filter(method -> !method.getType().getName().matches("(java|jdk|sun)\\..*"))
        .findFirst()
        .map(Profile::shortName)
        .orElse("JDK");
  }

  private static String shortName(RecordedMethod method) {
    String type = method.getType().getName();
    return type.substring(type.lastIndexOf('.') + 1) + "." + method.getName();
  }
}
