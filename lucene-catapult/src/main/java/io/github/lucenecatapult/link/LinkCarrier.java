package io.github.lucenecatapult.link;

import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Links;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.view.Renumbering;
import io.github.lucenecatapult.view.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Carries links over merges. A merged segment takes over its sources' rows, less the links that its
 * own graph has replaced. A node whose first link led to a deleted vector is to be linked again.
 */
public final class LinkCarrier {
  /** With more of its nodes awaiting repair, a segment is not relied on until that is done. */
  private static final double MAX_DAMAGED_SHARE = 0.25;

  private final Links links;
  private final Renumbering renumbering;
  private final int[] row = new int[LinkRows.WIDTH];

  public LinkCarrier(Links links, Renumbering renumbering) {
    this.links = links;
    this.renumbering = renumbering;
  }

  /** Brings the links to the view that the renumbering leads to. They are still to be published. */
  public void carry(View view) {
    Map<Member, LinkRows> departed = links.withdraw(renumbering.from().members());
    if (departed.isEmpty()) {
      return;
    }
    List<Member> graphless = new ArrayList<>();
    for (int segment = 0; segment < view.count(); segment++) {
      Member member = view.member(segment);
      boolean hasGraph = view.segment(segment).graph() != null;
      LinkRows rows = links.of(member);
      if (rows == null) {
        rows = inherit(member, hasGraph, departed);
      } else {
        for (int ordinal = 0; ordinal < member.size(); ordinal++) {
          copy(rows, ordinal, rows, ordinal, null);
        }
        copyEdges(rows, rows, new Renumbering.Move(member, member, null, member.size()));
      }
      if (rows != null && rows.isReady()) {
        // Without a graph, a node may have had nothing but its first link to be reached by.
        rows.setReady(
            rows.pending().cardinality() <= (hasGraph ? MAX_DAMAGED_SHARE * rows.size() : 0));
        if (rows.isReady() && !hasGraph) {
          graphless.add(member);
        }
      }
    }
    graphless.forEach(links::setReady);
    inheritEdges(departed::get);
  }

  /** Gives merged segments the learned edges of their sources, even of those within them. */
  public void inheritEdges(Function<Member, @Nullable LinkRows> sources) {
    for (Renumbering.Move move : renumbering.moves()) {
      LinkRows source = sources.apply(move.from());
      LinkRows rows = source == null || source.edges() == null ? null : links.rowsOf(move.to(), 0);
      if (source != null && rows != null) {
        copyEdges(source, rows, move);
      }
    }
  }

  private void copyEdges(LinkRows from, LinkRows to, Renumbering.Move move) {
    LinkRows edges = from.edges();
    for (int old = 0; edges != null && old < edges.size(); old++) {
      if (move.apply(old) != Renumbering.GONE) {
        copy(edges, old, to.startEdges(), move.apply(old), null);
      }
    }
  }

  /** The rows of a merged segment, which are ready if all of its sources' were; or null. */
  private @Nullable LinkRows inherit(
      Member heir, boolean hasGraph, Map<Member, LinkRows> departed) {
    LinkRows rows = null;
    int inherited = 0;
    for (Renumbering.Move move : renumbering.moves()) {
      LinkRows source = move.to().equals(heir) ? departed.get(move.from()) : null;
      if (source == null || !source.isReady()) {
        continue;
      }
      if (rows == null) {
        rows = new LinkRows(heir.size());
        links.put(heir, rows);
      }
      for (int old = 0; old < source.size(); old++) {
        int ordinal = move.apply(old);
        if (ordinal != Renumbering.GONE) {
          inherited++;
          if (!source.pending().get(old)) {
            rows.pending().clear(ordinal);
          }
          copy(source, old, rows, ordinal, hasGraph ? heir : null);
        }
      }
      rows.setReady(inherited == heir.size());
    }
    return rows;
  }

  /** Copies a row under the new numbers, without the links into a segment that needs none. */
  private void copy(LinkRows from, int old, LinkRows to, int ordinal, @Nullable Member needless) {
    int count = from.read(old, row, 0);
    int kept = 0;
    for (int i = 0; i < count; i++) {
      int node = renumbering.apply(row[i]);
      if (node == Renumbering.GONE) {
        if (i == 0) {
          to.pending().set(ordinal);
        }
      } else if (needless == null || node < needless.base() || node >= needless.end()) {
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
}
