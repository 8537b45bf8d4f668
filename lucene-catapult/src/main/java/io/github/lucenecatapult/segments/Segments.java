package io.github.lucenecatapult.segments;

import io.github.lucenecatapult.registry.IndexView;
import io.github.lucenecatapult.registry.Member;
import io.github.lucenecatapult.registry.Numbering;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One field in the segments that are searched together. A <em>node</em> is a vector's ordinal plus
 * the base of its segment. Immutable.
 */
public final class Segments {
  /** Fewer vectors are scanned in less time than a catapult or a link could save. */
  public static final int MIN_SIZE_TO_REMEMBER = 512;

  private final List<SearchableField> fields;
  private final int[] bases;
  private final int limit;
  private final @Nullable IndexView view;

  /** Null for one segment whose nodes are its ordinals. */
  private final @Nullable Numbering numbering;

  private Segments(
      List<SearchableField> fields,
      int[] bases,
      @Nullable Numbering numbering,
      @Nullable IndexView view) {
    this.fields = fields;
    this.bases = bases;
    this.numbering = bases.length == 1 && bases[0] == 0 ? null : numbering;
    this.limit = numbering == null ? fields.getFirst().size() : numbering.limit();
    this.view = view;
  }

  /** Segments that are numbered one after the other, with no memory of their index. */
  public static Segments inSequence(List<SearchableField> fields) {
    if (fields.size() == 1) {
      return new Segments(fields, new int[1], null, null);
    }
    List<Member> members = new ArrayList<>();
    int base = 0;
    for (SearchableField field : fields) {
      members.add(new Member("", base, field.size(), 0));
      base += field.size();
    }
    return new Segments(fields, bases(members), new Numbering(members), null);
  }

  /** The segments of one index, numbered as the registry remembers them, if it can. */
  public static Segments ofIndex(List<SearchableField> fields) throws IOException {
    int size = 0;
    for (SearchableField field : fields) {
      size += field.size();
    }
    IndexView view =
        size >= MIN_SIZE_TO_REMEMBER ? fields.getFirst().memory().registry().view(fields) : null;
    return view == null
        ? inSequence(fields)
        : new Segments(fields, bases(view.members()), view.numbering(), view);
  }

  private static int[] bases(List<Member> members) {
    int[] bases = new int[members.size()];
    for (int i = 0; i < bases.length; i++) {
      bases[i] = members.get(i).base();
    }
    return bases;
  }

  /** Their place in the memory of their index, if they have one. */
  public @Nullable IndexView view() {
    return view;
  }

  public List<SearchableField> fields() {
    return fields;
  }

  public int count() {
    return bases.length;
  }

  public SearchableField field(int segment) {
    return fields.get(segment);
  }

  public int base(int segment) {
    return bases[segment];
  }

  /** Every node is below this. */
  public int limit() {
    return limit;
  }

  /** Whether there is one segment, and its nodes are its ordinals. */
  public boolean isPlain() {
    return numbering == null;
  }

  /** The segment that has a node, or {@link Numbering#NONE}. */
  public int segmentOf(int node) {
    return numbering != null ? numbering.segmentOf(node) : node < limit ? 0 : Numbering.NONE;
  }

  /** Whether a segment has vectors that arrived after the index's clock showed this. */
  public boolean isNewerThan(int segment, long clock) {
    return view != null && view.members().get(segment).arrival() > clock;
  }
}
