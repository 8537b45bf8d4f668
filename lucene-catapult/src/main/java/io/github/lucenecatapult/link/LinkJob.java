package io.github.lucenecatapult.link;

import io.github.lucenecatapult.registry.IndexView;
import io.github.lucenecatapult.registry.LinkRows;
import io.github.lucenecatapult.registry.Links;
import io.github.lucenecatapult.registry.Member;
import io.github.lucenecatapult.segments.Segments;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Brings the links up to date with one view of an index, in short steps. It carries them over the
 * merges that led there, and then links each new segment to those that are ready, largest first.
 * What is left to do is kept with the links, so any job can go on from where another stopped.
 */
final class LinkJob {
  private static final int NODES_PER_STEP = 64;

  private final Segments segments;
  private final IndexView view;
  private final Links links;
  private final List<Integer> largestFirst;
  private boolean started;
  private @Nullable SegmentLinker linker;

  LinkJob(Segments segments, IndexView view) {
    this.segments = segments;
    this.view = view;
    this.links = view.index().links();
    this.largestFirst =
        IntStream.range(0, segments.count())
            .boxed()
            .sorted(Comparator.comparingInt(segment -> -segments.field(segment).size()))
            .toList();
  }

  void finish() throws IOException {
    boolean more = true;
    while (more) {
      more = step();
    }
  }

  boolean hasClosedSegment() {
    return segments.fields().stream().anyMatch(field -> field.lease().isClosed());
  }

  /** Tells whether there is more to do. */
  boolean step() throws IOException {
    links.writeLock().lock();
    try {
      if (!view.isCurrent() || hasClosedSegment()) {
        return false;
      }
      boolean more = !links.isDropped() && work();
      links.settle();
      if (!more) {
        view.finishLinking();
      }
      return more;
    } finally {
      links.writeLock().unlock();
    }
  }

  private boolean work() throws IOException {
    if (!started) {
      links.carry(view, segments.fields());
      if (!chooseStart()) {
        return false;
      }
      started = true;
    }
    for (int segment : largestFirst) {
      Member member = view.members().get(segment);
      LinkRows rows = links.of(member);
      if (rows == null && links.hasRoomFor(member)) {
        rows = links.add(member);
        rows.pending().set(0, member.size());
      }
      if (rows != null && (!rows.isReady() || !rows.pending().scanIsEmpty())) {
        linkSome(segment, rows);
        return true;
      }
    }
    return false;
  }

  /**
   * A first segment with a graph needs no links of its own. So this starts afresh from the largest
   * if that leaves less to do than going on would. Tells whether the budget has room to start.
   */
  private boolean chooseStart() {
    long done = 0;
    for (Member member : view.members()) {
      LinkRows rows = links.of(member);
      done += rows == null ? 0 : member.size() - rows.pending().cardinality();
    }
    int largest = largestFirst.getFirst();
    Member first = view.members().get(largest);
    return !segments.field(largest).hasGraph() || done >= first.size() || links.restartFrom(first);
  }

  private void linkSome(int segment, LinkRows rows) throws IOException {
    FixedBitSet pending = rows.pending();
    if (linker == null || linker.segment != segment) {
      linker = new SegmentLinker(segments, segment, rows, links.ready(view));
    }
    for (int left = NODES_PER_STEP, ordinal = pending.nextSetBit(0); left > 0; left--) {
      if (ordinal == DocIdSetIterator.NO_MORE_DOCS) {
        break;
      }
      linker.link(ordinal);
      pending.clear(ordinal);
      ordinal = pending.nextSetBit(ordinal);
    }
    if (pending.scanIsEmpty()) {
      rows.setReady(true);
    }
  }
}
