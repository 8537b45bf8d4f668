package io.github.lucenecatapult.memory;

import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The links that walks may rely on, as the maintainer last published them. Which segments have rows
 * never changes. A row may, and then leads to other nodes that are as near.
 *
 * @param linked in an order in which each segment's nodes can be reached without those after it
 * @param leaving the number of nodes that links are being taken away from
 */
public record Overlay(List<Linked> linked, long leaving) {
  public static final Overlay NONE = new Overlay(List.of(), 0);

  /** Links that lead to absent segments are lost to a walk. It can do without this share. */
  private static final double MAX_ABSENT_SHARE = 0.2;

  /** A segment and the links that leave it. */
  public record Linked(Member member, LinkRows rows) {}

  /**
   * For each of a reader's segments, its rows if a walk can rely on them, or else null. A segment
   * without a graph has nothing but links to reach its nodes by, so it is left out, and scanned, if
   * any that it was linked to is absent.
   */
  public @Nullable LinkRows[] rowsOf(Numbering numbering, IntPredicate hasGraph) {
    @Nullable LinkRows[] rows = new LinkRows[numbering.members().size()];
    long all = leaving;
    long absent = leaving;
    for (Linked each : linked) {
      int segment = numbering.indexOf(each.member);
      all += each.member.size();
      if (segment != Numbering.NONE && (absent == 0 || hasGraph.test(segment))) {
        rows[segment] = each.rows;
      } else {
        absent += each.member.size();
      }
    }
    return absent > MAX_ABSENT_SHARE * all ? new LinkRows[rows.length] : rows;
  }
}
