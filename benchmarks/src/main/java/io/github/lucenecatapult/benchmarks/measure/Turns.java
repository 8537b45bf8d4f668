package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import me.tongfei.progressbar.ProgressBar;

/**
 * The runner. Settings take turns of about a hundred queries, so that a machine whose speed drifts
 * slows them all alike.
 *
 * <p>The JVM has one registry, so two settings that learn cannot run side by side: the second would
 * find the first's answers. Each gets a heat of its own, against all the rivals, which learn
 * nothing. The rivals' time in a heat tells how fast the machine was, and puts the heats of a round
 * on one scale.
 */
public final class Turns {
  private static final int JIT_REPEATS = 20;
  private static final Duration JIT_QUIET = Duration.ofSeconds(1);
  private static final Duration JIT_LIMIT = Duration.ofSeconds(20);
  private static final long JIT_NOISE_MILLIS = 50;

  private Turns() {}

  /** The settings' tasks must be of one length. */
  public static List<Timing> run(List<Setting> settings, int rounds) throws IOException {
    return run(Collections.nCopies(rounds, settings));
  }

  /** Takes each round's settings. Those at the same place in their lists make one timing. */
  public static List<Timing> run(List<List<Setting>> rounds) throws IOException {
    List<Setting> first = rounds.getFirst();
    List<Timing> timings = first.stream().map(s -> new Timing(s, new ArrayList<>())).toList();
    Map<Boolean, List<Integer>> places =
        IntStream.range(0, first.size())
            .boxed()
            .collect(Collectors.partitioningBy(place -> first.get(place).engine().learns()));
    List<Integer> rivals = places.getOrDefault(false, List.of());
    List<List<Integer>> heats =
        rivals.size() == first.size()
            ? List.of(rivals)
            : places.getOrDefault(true, List.of()).stream()
                .map(learner -> Stream.concat(rivals.stream(), Stream.of(learner)).toList())
                .toList();
    String title = "Timing: " + first.getFirst().task().name();
    try (ProgressBar bar = Progress.bar(title, (long) rounds.size() * heats.size())) {
      for (int round = 0; round < rounds.size(); round++) {
        List<List<Pass>> passes = new ArrayList<>();
        for (List<Integer> heat : heats) {
          passes.add(heat(heat.stream().map(rounds.get(round)::get).toList(), round));
          bar.step();
        }
        double[] paces =
            passes.stream().mapToDouble(heat -> time(heat.subList(0, rivals.size()))).toArray();
        double usual = Arrays.stream(paces).average().orElseThrow();
        for (int heat = 0; heat < heats.size(); heat++) {
          double scale = rivals.isEmpty() ? 1 : usual / paces[heat];
          for (int lane = 0; lane < heats.get(heat).size(); lane++) {
            Timing timing = timings.get(heats.get(heat).get(lane));
            timing.samples().add(passes.get(heat).get(lane).sample(round, scale));
          }
        }
      }
    }
    return timings;
  }

  private static double time(List<Pass> passes) {
    return passes.stream().flatMapToDouble(pass -> Arrays.stream(pass.turns)).sum();
  }

  /** A setting that learns comes last, since preparing another may clear the registry. */
  private static List<Pass> heat(List<Setting> settings, int round) throws IOException {
    if (round == 0) {
      compile(settings);
    }
    List<Pass> passes = new ArrayList<>();
    for (Setting setting : settings) {
      setting.prepare();
      // The others run ahead of the last, or two on one index would find each other's data in the
      // processor's cache. On an index that changes they cannot, as they would have to go back in
      // time.
      double head = setting.task().holdsStill() ? 1 - (passes.size() + 1.0) / settings.size() : 0;
      passes.add(new Pass(setting, Pass.turnLength(settings), head));
    }
    List<Pass> order = new ArrayList<>(passes);
    Random random = new Random(round);
    for (int turn = 0; turn < passes.getFirst().turns.length; turn++) {
      Collections.shuffle(order, random);
      for (Pass pass : order) {
        pass.takeTurn(turn);
      }
    }
    return passes;
  }

  /**
   * Runs the learning part over and over, until the compiler has been all but idle for a while. The
   * settings run together, since one engine's first queries can undo what was compiled for another.
   */
  public static void compile(List<Setting> settings) throws IOException {
    int size = settings.getFirst().task().learning().size();
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    long start = System.nanoTime();
    long quietSince = start;
    long compiled = compiler.getTotalCompilationTime();
    for (int i = 0; i / JIT_REPEATS < size; i++) {
      for (Setting setting : settings) {
        if (i % size == 0) { // Or only the code for exact repeats would run from here on.
          setting.engine().forget();
          setting.engine().await(setting.task().learning().getLast());
        }
        Request request = setting.task().learning().get(i % size);
        setting.engine().search(request, setting.task().k(), setting.widthFor(request));
      }
      long now = System.nanoTime();
      if (compiler.getTotalCompilationTime() > compiled + JIT_NOISE_MILLIS) {
        compiled = compiler.getTotalCompilationTime();
        quietSince = now;
      }
      if (now - quietSince > JIT_QUIET.toNanos() || now - start > JIT_LIMIT.toNanos()) {
        break;
      }
    }
  }
}
