package io.github.lucenecatapult.link;

import static java.util.Comparator.comparingInt;

import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Links;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Overlay;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Links each new segment of a view to those that are ready, largest first, in short steps. What is
 * left to do is kept with the links, so any job can go on from where another stopped.
 */
public final class LinkJob {
  private static final int NODES_PER_STEP = 64;

  private final View view;
  private final Links links;
  private final List<Integer> largestFirst;
  private @Nullable SegmentLinker linker;

  /** Takes links that have been carried over to the view. */
  public LinkJob(View view, Links links) {
    this.view = view;
    this.links = links;
    Stream<Integer> all = IntStream.range(0, view.count()).boxed();
    this.largestFirst = all.sorted(comparingInt(segment -> -view.segment(segment).size())).toList();
  }

  /**
   * A first segment with a graph needs no links of its own. So this starts afresh from the largest
   * if that leaves less to do than going on would.
   */
  public void start() {
    links.retry();
    long done = 0;
    for (Overlay.Linked each : links.all()) {
      done += each.member().size() - each.rows().pending().cardinality();
    }
    Member first = view.member(largestFirst.getFirst());
    boolean hasGraph = view.segment(largestFirst.getFirst()).graph() != null;
    if (hasGraph && done >= first.size()) {
      return;
    }
    LinkRows rows = links.rowsOf(first, hasGraph ? 0 : links.rowsToLink(first.size()));
    if (hasGraph && rows != null) {
      links.all().forEach(each -> each.rows().startOver());
      rows.pending().clear();
      links.setReady(first);
    }
  }

  /** Tells whether there is more to do. */
  public boolean step() throws IOException {
    if (links.isEmpty()) {
      // There was no room to start, or they have been evicted.
      return false;
    }
    for (int segment : largestFirst) {
      Member member = view.member(segment);
      LinkRows rows = links.rowsOf(member, links.rowsToLink(member.size()));
      if (rows != null && (!rows.isReady() || !rows.pending().scanIsEmpty())) {
        linkSome(segment, rows);
        return true;
      }
    }
    return false;
  }

  private void linkSome(int segment, LinkRows rows) throws IOException {
    if (linker == null || !linker.isFor(rows)) {
      @Nullable LinkRows[] ready = new LinkRows[view.count()];
      for (int other = 0; other < ready.length; other++) {
        LinkRows each = links.of(view.member(other));
        ready[other] = each != null && each.isReady() ? each : null;
      }
      linker = new SegmentLinker(view, segment, rows, ready);
    }
    FixedBitSet pending = rows.pending();
    int ordinal = pending.nextSetBit(0);
    for (int left = NODES_PER_STEP; left > 0 && ordinal != DocIdSetIterator.NO_MORE_DOCS; left--) {
      linker.link(ordinal);
      pending.clear(ordinal);
      ordinal = pending.nextSetBit(ordinal);
    }
    if (pending.scanIsEmpty()) {
      links.setReady(view.member(segment));
    }
  }
}
