package io.github.lucenecatapult.benchmarks.engine;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.lucene.util.IORunnable;

/**
 * What it took to write an index.
 *
 * @param cpuSeconds of the whole process, so that it compares builds on different numbers of
 *     threads
 * @param heapBytes the peak growth of the old generation, which includes garbage
 * @param hotBytes of the vector files that a walk reads at random, and that should stay in memory
 */
public record BuildCost(
    double seconds, double cpuSeconds, long heapBytes, long bytes, long hotBytes) {
  private static final String CODES_AND_GRAPHS = ".*\\.(cvc|cvg|veq|vex)";
  private static final String FLOATS_AND_GRAPH = ".*\\.(vec|vex)";

  /** Runs a build that leaves its files in {@code folder}. */
  public static BuildCost of(Path folder, IORunnable build) throws IOException {
    System.gc();
    List<MemoryPoolMXBean> old =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getName().matches(".*(Old|Tenured).*"))
            .toList();
    old.forEach(MemoryPoolMXBean::resetPeakUsage);
    long heap = peak(old);
    long cpu = cpuNanos();
    long start = System.nanoTime();
    build.run();
    return new BuildCost(
        (System.nanoTime() - start) / 1e9,
        (cpuNanos() - cpu) / 1e9,
        peak(old) - heap,
        size(folder, ".*"),
        size(folder, hasCodes(folder) ? CODES_AND_GRAPHS : FLOATS_AND_GRAPH));
  }

  public BuildCost plus(BuildCost next) {
    return new BuildCost(
        seconds + next.seconds,
        cpuSeconds + next.cpuSeconds,
        Math.max(heapBytes, next.heapBytes),
        bytes + next.bytes,
        hotBytes + next.hotBytes);
  }

  private static long peak(List<MemoryPoolMXBean> pools) {
    return pools.stream().mapToLong(pool -> pool.getPeakUsage().getUsed()).sum();
  }

  static long cpuNanos() {
    return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime();
  }

  private static boolean hasCodes(Path folder) throws IOException {
    return size(folder, ".*\\.(cvc|veq)") > 0;
  }

  private static long size(Path folder, String names) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.toString().matches(names))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }
}
