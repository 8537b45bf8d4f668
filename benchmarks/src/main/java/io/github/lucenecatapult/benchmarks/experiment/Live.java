package io.github.lucenecatapult.benchmarks.experiment;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.History;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.Recording;
import io.github.lucenecatapult.benchmarks.measure.Setting;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.lucene.util.IOFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The index that users run: filled with refreshes, merged in tiers, and updated while searched. */
@Command(name = "live", description = "Catapult and its rivals on an index that keeps changing.")
public final class Live extends Compare {
  @Option(
      names = "--shape",
      paramLabel = "NAME",
      split = ",",
      description =
          "How documents arrive: tiered (default), large (one large segment beside small ones) or topics (topic by topic).")
  private List<History.Shape> shapes = List.of(History.Shape.TIERED);

  @Option(
      names = "--rushed",
      description = "Also time the searcher with no pause for linking after a refresh.")
  private boolean rushed;

  public Live(Cache cache) {
    super(cache);
    learn = 10_000;
    measure = 2000;
  }

  @Override
  void run(Corpus corpus, List<Workload> workloads, String suffix, Findings findings)
      throws IOException {
    refuse(
        selectivity || !segmentCounts.isEmpty(),
        "--segments and --selectivity are not for a live index");
    for (History.Shape shape : shapes) {
      String index = suffix + ", " + shape.name().toLowerCase(Locale.ROOT);
      Map<Layout, Recording> recordings = new EnumMap<>(Layout.class);
      for (Workload workload : workloads) {
        boolean isNested = workload.stream().getFirst().form() == Request.Form.NESTED;
        History history = new History(corpus, shape, isNested ? Math.max(2, corpus.chunks()) : 1);
        int length = threads > 1 ? Integer.MAX_VALUE : Task.length(workload, learn, measure);
        Task changing = task(corpus, history.during(workload, length));
        IOFunction<EngineKind, Task> tasks =
            kind -> kind == EngineKind.FORCE_MERGED ? merged(corpus, history, workload) : changing;
        try (Engines engines = new Engines(cache, corpus, 1, history)) {
          compare(workload.name() + index, engines, tasks, findings);
          recordings.putAll(engines.recordings);
        }
      }
      recordings.forEach(
          (layout, recording) -> findings.addUpkeep(layout.title() + index, recording.log()));
    }
  }

  private Task merged(Corpus corpus, History history, Workload workload) throws IOException {
    refuse(workload.isApplied(), "force-merged cannot run the workload '" + workload.name() + "'");
    return task(corpus.first(history.size), workload);
  }

  @Override
  List<Setting> guests(Engines engines, IOFunction<Engine, Setting> tuner) throws IOException {
    List<Setting> guests = new ArrayList<>(super.guests(engines, tuner));
    if (rushed) {
      // Segments that wait for links get more effort, so a width tuned in a rush is too narrow.
      Setting calm = tuner.apply(engines.get(EngineKind.SEARCHER));
      guests.add(new Setting(engines.rushed(), calm.task(), calm.width()));
    }
    return guests;
  }
}
