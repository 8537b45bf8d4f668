package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Carries links over merges. A merged segment takes over its sources' rows, less the links that its
 * own graph has replaced. A node whose first link led to a deleted vector is to be linked again.
 */
final class LinkCarrier {
  /** With more of its nodes awaiting repair, a segment is not relied on until that is done. */
  private static final double MAX_DAMAGED_SHARE = 0.25;

  private final Links links;
  private final Renumbering renumbering;
  private final int[] row = new int[LinkRows.WIDTH];

  LinkCarrier(Links links, Renumbering renumbering) {
    this.links = links;
    this.renumbering = renumbering;
  }

  void carry(IndexView view, List<? extends Segment> segments) throws IOException {
    List<LinkRows> whole = new ArrayList<>();
    for (int i = 0; i < segments.size(); i++) {
      Member member = view.members().get(i);
      LinkRows rows = links.of(member);
      if (rows != null) {
        for (int ordinal = 0; ordinal < member.size(); ordinal++) {
          copy(rows, ordinal, rows, ordinal, member, false);
        }
        rows.setReady(rows.isReady() && !isDamaged(rows));
      } else {
        inherit(member, segments.get(i).hasGraph(), whole);
      }
    }
    // Only now do the links that lead to them have their new numbers.
    whole.forEach(rows -> rows.setReady(true));
  }

  private void inherit(Member heir, boolean hasGraph, List<LinkRows> whole) throws IOException {
    LinkRows rows = null;
    int inherited = 0;
    for (Renumbering.Move move : renumbering.moves()) {
      LinkRows source = move.to().equals(heir) ? links.of(move.from()) : null;
      if (source == null || !source.isReady()) {
        continue;
      }
      if (rows == null) {
        rows = links.add(heir);
        rows.pending().set(0, heir.size());
      }
      for (int old = 0; old < source.size(); old++) {
        int ordinal = move.map().renumber(old);
        if (ordinal >= 0) {
          inherited++;
          if (!source.pending().get(old)) {
            rows.pending().clear(ordinal);
          }
          copy(source, old, rows, ordinal, heir, hasGraph);
        }
      }
    }
    if (rows != null && inherited == heir.size() && !isDamaged(rows)) {
      whole.add(rows);
    }
  }

  private void copy(LinkRows from, int old, LinkRows to, int ordinal, Member own, boolean skipOwn)
      throws IOException {
    int count = from.read(old, row, 0);
    int kept = 0;
    for (int i = 0; i < count; i++) {
      int node = renumbering.apply(row[i]);
      if (node == Renumbering.GONE) {
        if (i == 0) {
          to.pending().set(ordinal);
        }
      } else if (!(skipOwn && own.contains(node))) {
        if (from != to || kept != i || node != row[i]) {
          to.set(ordinal, kept, node, from.length(old, i));
        }
        kept++;
      }
    }
    if (kept < count) {
      to.truncate(ordinal, kept);
    }
  }

  private static boolean isDamaged(LinkRows rows) {
    return rows.pending().cardinality() > MAX_DAMAGED_SHARE * rows.size();
  }
}
