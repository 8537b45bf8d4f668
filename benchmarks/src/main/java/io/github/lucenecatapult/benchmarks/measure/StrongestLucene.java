package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.LuceneSearch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The ways in which stock Lucene reaches a recall: on floats, and in 8, 7 and 4 bits with more or
 * less rescoring, each by both filter strategies if there is a filter. A short race picks the
 * fastest of either kind, and those two are then timed afresh, so a lucky heat flatters nobody.
 */
public record StrongestLucene(List<Setting> candidates) {
  private static final List<Layout> QUANTIZED =
      List.of(Layout.HNSW_INT8, Layout.HNSW_INT7, Layout.HNSW_INT4);

  /** How many of the best hits to rescore, in multiples of k. */
  private static final double[] DEPTHS = {0, 1.5, 2, 4, 8};

  /** Rescoring less cannot make up for a beam that must be this many times as wide. */
  private static final double MAX_WIDENING = 1.5;

  /** With a beam that is no wider than this, rescoring more has nothing left to gain. */
  private static final double NO_WIDENING = 1.03;

  private static final int QUALIFYING_QUERIES = 600;

  public static StrongestLucene tune(WidthSearch widths, Engines engines, Task task)
      throws IOException {
    List<Setting> candidates = new ArrayList<>();
    for (boolean acorn : task.isFiltered() ? List.of(false, true) : List.of(false)) {
      Setting floats = widths.tune(engines.get(new LuceneSearch(Layout.HNSW, acorn, 0)), task);
      if (!acorn || widths.tune(floats.engine(), task, task.k(), Double.MAX_VALUE).isPresent()) {
        candidates.add(floats);
      }
      for (Layout layout : QUANTIZED) {
        Engine all = engines.get(new LuceneSearch(layout, acorn, LuceneSearch.ALL));
        Optional<Setting> full = widths.tune(all, task, floats.width(), Double.MAX_VALUE);
        if (full.isPresent()) {
          candidates.addAll(rescorings(widths, engines, full.get()));
        }
      }
    }
    return new StrongestLucene(candidates);
  }

  /** The depths that may be the fastest, given the setting that rescores the whole beam. */
  private static List<Setting> rescorings(WidthSearch widths, Engines engines, Setting full)
      throws IOException {
    LuceneSearch search = full.engine().stock().orElseThrow();
    List<Setting> found = new ArrayList<>();
    for (int depth :
        Arrays.stream(DEPTHS)
            .mapToInt(times -> (int) Math.ceil(times * full.task().k()))
            .filter(hits -> hits < full.width())
            .distinct()
            .toArray()) {
      Engine engine = engines.get(new LuceneSearch(search.layout(), search.acorn(), depth));
      Optional<Setting> tuned =
          widths.tune(engine, full.task(), full.width(), MAX_WIDENING * full.width());
      tuned.ifPresent(found::add);
      if (tuned.isPresent() && tuned.get().width() <= NO_WIDENING * full.width()) {
        return found;
      }
    }
    found.add(full);
    return found;
  }

  /** The candidates, set up for a race on the first of the measured queries. */
  public List<Setting> entrants() {
    Task brief = candidates.getFirst().task().first(QUALIFYING_QUERIES);
    return candidates.stream()
        .map(each -> new Setting(each.engine(), brief, each.width()))
        .toList();
  }

  /** Takes the race, fastest first. Sets the best on floats and on codes up for the whole task. */
  public List<Setting> finalists(List<Timing> qualifying) {
    Map<Boolean, Setting> fastest = new LinkedHashMap<>();
    for (Timing timing : qualifying) {
      Engine engine = timing.setting().engine();
      fastest.putIfAbsent(
          engine.stock().orElseThrow().layout() == Layout.HNSW,
          new Setting(engine, candidates.getFirst().task(), timing.setting().width()));
    }
    return List.copyOf(fastest.values());
  }
}
