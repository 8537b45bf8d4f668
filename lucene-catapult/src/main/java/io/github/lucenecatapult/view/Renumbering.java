package io.github.lucenecatapult.view;

import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.view.Segment.Ancestor;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where the nodes of some segments are in a numbering that has them, or their merges. */
public final class Renumbering {
  /** Stands for a vector that no longer exists. */
  public static final int GONE = -1;

  /**
   * Where one segment's vectors went.
   *
   * @param map null if it is the same segment
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to box.
  public record Move(Member from, Member to, int @Nullable [] map, int survivors) {
    /** The new ordinal for an old one, or {@link #GONE}. */
    public int apply(int ordinal) {
      return map == null ? ordinal : map[ordinal];
    }
  }

  private final Numbering from;
  private final @Nullable Move[] moves;

  /** Takes what each segment of the new numbering was merged from, and reads those maps. */
  public Renumbering(List<Member> old, Numbering to, IntFunction<List<Ancestor>> ancestors)
      throws IOException {
    from = new Numbering(old);
    moves = new Move[old.size()];
    for (int segment = 0; segment < to.members().size(); segment++) {
      for (Ancestor ancestor : ancestors.apply(segment)) {
        int source =
            unmoved(each -> each.id().equals(ancestor.id()) && each.size() == ancestor.size());
        if (source >= 0) {
          Member heir = to.members().get(segment);
          moves[source] =
              new Move(old.get(source), heir, ancestor.map().get(), ancestor.survivors());
        }
      }
    }
    for (Member member : to.members()) {
      int source = unmoved(member::isSameSegment);
      if (source >= 0) {
        moves[source] = new Move(old.get(source), member, null, member.size());
      }
    }
  }

  private int unmoved(Predicate<Member> wanted) {
    IntStream free = IntStream.range(0, moves.length).filter(i -> moves[i] == null);
    return free.filter(i -> wanted.test(from.members().get(i))).findFirst().orElse(-1);
  }

  public List<Move> moves() {
    return Arrays.stream(moves).filter(Objects::nonNull).toList();
  }

  /** The old segments. */
  public Numbering from() {
    return from;
  }

  /** The new numbers of those of the nodes that are left. */
  public int[] apply(int[] nodes) {
    return Arrays.stream(nodes).map(this::apply).filter(node -> node != GONE).toArray();
  }

  /** A node's new number, or {@link #GONE}. One that no old segment has keeps its own. */
  public int apply(int node) {
    int source = from.segmentOf(node);
    if (source == Numbering.NONE) {
      return node;
    }
    Move move = moves[source];
    int ordinal = move == null ? GONE : move.apply(node - move.from.base());
    return move == null || ordinal == GONE ? GONE : move.to.base() + ordinal;
  }
}
