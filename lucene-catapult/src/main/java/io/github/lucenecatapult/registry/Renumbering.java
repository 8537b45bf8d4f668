package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Where the nodes of segments that have left an index are now, if merges have kept them. */
final class Renumbering {
  /** Stands for a vector that no longer exists. No segment has this node. */
  static final int GONE = Integer.MAX_VALUE;

  /** A segment that was merged into another. */
  record Move(Member from, Member to, Ancestor map) {}

  private final Numbering present;
  private final List<Move> moves = new ArrayList<>();

  /** Takes the segments that the view stands for, in its order. */
  Renumbering(Collection<Member> left, IndexView view, List<? extends Segment> segments) {
    present = view.numbering();
    for (int i = 0; i < segments.size(); i++) {
      for (Ancestor ancestor : segments.get(i).ancestors()) {
        for (Member old : left) {
          if (old.segment().equals(ancestor.segment())) {
            moves.add(new Move(old, view.members().get(i), ancestor));
          }
        }
      }
    }
  }

  List<Move> moves() {
    return moves;
  }

  /** The node's number in the view, or {@link #GONE}. */
  int apply(int node) throws IOException {
    if (present.segmentOf(node) != Numbering.NONE) {
      return node;
    }
    for (Move move : moves) {
      if (move.from.contains(node)) {
        int ordinal = move.map.renumber(node - move.from.base());
        return ordinal < 0 ? GONE : move.to.base() + ordinal;
      }
    }
    return GONE;
  }

  /** Renumbers in place. A search that reads the nodes meanwhile finds fewer of them eligible. */
  void applyToAll(int[] nodes) throws IOException {
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = apply(nodes[i]);
    }
  }
}
