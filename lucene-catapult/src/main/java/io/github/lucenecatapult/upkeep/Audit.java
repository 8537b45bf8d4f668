package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.budget.BufferPool;
import io.github.lucenecatapult.effort.Kind;
import io.github.lucenecatapult.effort.LossTable;
import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.filter.Accepted;
import io.github.lucenecatapult.memory.Counters.Count;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.search.Effort;
import io.github.lucenecatapult.search.Found;
import io.github.lucenecatapult.search.Plan;
import io.github.lucenecatapult.search.Scope;
import io.github.lucenecatapult.search.Search;
import io.github.lucenecatapult.search.Steering;
import io.github.lucenecatapult.search.Target;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.TopKnnCollector;

/**
 * Measures what one search has missed, by running it again from the same entry points. A much wider
 * walk finds nearly all of that, and a scan shows what even that walk misses. A narrowed search may
 * instead be held against the full width, for the kind of its closeness.
 *
 * <p>It has the bits of the query's filter, and so runs none of the application's code. It holds no
 * reader: if one is closed under it, it is given up.
 */
public record Audit(Memory memory, Kind kind, Subject subject, BufferPool buffers) implements Task {
  private static final int WIDENING = 8;
  private static final int MIN_WIDTH = 128;

  /** A scan of more vectors would keep the maintainer from all else for too long. */
  private static final int MAX_SCAN = 1 << 21;

  /**
   * The search that is audited.
   *
   * @param width that it had
   * @param fullWidth that it would have had, but for an earlier query
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Subject(
      View view,
      List<Accepted> accepted,
      Target target,
      int k,
      int[] entryPoints,
      int width,
      int fullWidth,
      Found found) {}

  @Override
  public long bytes() {
    long numbers =
        subject.view.metric().dimension()
            + subject.entryPoints.length
            + 3L * subject.found.nodes().length;
    return numbers * Integer.BYTES + subject.accepted.stream().mapToLong(Accepted::bytes).sum();
  }

  @Override
  public boolean step(Evictor evictor) throws IOException {
    LossTable table = hasClosedSegment() ? null : memory.model.table(kind, subject.width);
    if (table == null) {
      return false;
    }
    KnnCollector collector = new TopKnnCollector(subject.k, Integer.MAX_VALUE);
    try (Scope scope = new Scope(subject.view, subject.accepted);
        Search search = new Search(scope, subject.target, collector, Steering.NONE, buffers)) {
      long wide = Math.min(scope.size(), Math.max(MIN_WIDTH, (long) WIDENING * subject.fullWidth));
      int width = kind.isNear() ? subject.fullWidth : (int) Math.max(subject.fullWidth, wide);
      Plan plan = search.plan(subject.fullWidth);
      search.finish(search.enter(plan, width, subject.entryPoints, false), Effort.full(width));
      Losses walked = subject.found.against(search.found(), subject.k, subject.width);
      table.audited(kind.isNear() ? walked.within(width) : walked, search.scored());
      Lesson lesson =
          scope.isFiltered()
              ? null
              : Lesson.of(memory, subject.view, search.beam(), subject.fullWidth);
      if (lesson != null) {
        lesson.step(evictor);
      }
      if (!kind.isNear() && scope.count() <= MAX_SCAN && table.wantsScan(scope.count())) {
        search.scanAll();
        Losses all = subject.found.against(search.found(), subject.k, subject.width);
        table.scanned(subject.width, Math.max(0, all.share() - walked.share()));
      }
    }
    memory.model.publish(kind);
    memory.counters.add(Count.AUDITS, 1);
    return false;
  }

  @Override
  public boolean hasClosedSegment() {
    return subject.view.hasClosedSegment();
  }
}
