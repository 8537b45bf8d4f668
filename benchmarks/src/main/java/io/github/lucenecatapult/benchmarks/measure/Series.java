package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.measure.Timing.Sample;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Pools the runs of a command in a folder. Each JVM compiles the engines differently, and a busy
 * machine slows them unequally, so runs differ by more than the rounds of one can show.
 */
public record Series(Path folder) {
  /** Times the settings, and returns that together with the earlier runs of the same ones. */
  public List<Timing> add(String name, List<Setting> settings, int rounds) throws IOException {
    List<Timing> all = earlier(name, settings);
    int run = all.getFirst().samples().isEmpty() ? 0 : all.getFirst().repeats();
    List<Timing> now = Turns.run(settings, rounds);
    for (int i = 0; i < all.size(); i++) {
      for (Sample s : now.get(i).samples()) {
        all.get(i)
            .samples()
            .add(new Sample(run, s.turns(), s.times(), s.recall(), s.reported(), s.work()));
      }
    }
    Cache.write(file(name, settings), all.stream().map(Timing::samples).toList());
    return run == 0 ? now : all;
  }

  /** Times the settings only in the first run, so that all runs make the same choice by it. */
  public List<Timing> once(String name, List<Setting> settings) throws IOException {
    return Files.exists(file(name, settings)) ? earlier(name, settings) : add(name, settings, 1);
  }

  private List<Timing> earlier(String name, List<Setting> settings) throws IOException {
    Path file = file(name, settings);
    Sample[][] kept =
        Files.exists(file) ? Cache.read(file, Sample[][].class) : new Sample[settings.size()][0];
    List<Timing> timings = new ArrayList<>();
    for (int i = 0; i < kept.length; i++) {
      timings.add(new Timing(settings.get(i), new ArrayList<>(List.of(kept[i]))));
    }
    return timings;
  }

  /** Other data, widths or code of the library begin another series. */
  private Path file(String name, List<Setting> settings) throws IOException {
    var what = settings.stream().map(s -> List.of(s.name(), s.task().id(), s.width())).toList();
    return folder.resolve(
        "runs-" + Cache.hash(List.of(name, what, Layout.libraryHash())) + ".json");
  }
}
