package io.github.lucenecatapult.filter;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.lucene.util.FixedBitSet;

/**
 * A filter's matches, as a few labels and a short rest; no parts if labels do not cover them.
 *
 * <p>It is worked out from the accepted documents, not from the filter's query. So it serves the
 * stock query and every way of writing a label filter, and it stays right when doc values have been
 * updated since the labels were indexed: whatever the labels miss is in the rest.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record LabelCover(long fingerprint, List<Part> parts, int[] rest) {
  private static final int SAMPLES = 32;
  private static final int MAX_LABELS = 8;

  /** Below this share of accepted members, scanning them is cheaper than walking among them. */
  private static final float MIN_ACCEPTED_SHARE = 0.2f;

  private static final int MAX_REST = 4096;

  /** A label, and how many of its members are accepted. */
  record Part(Label label, int accepted) {
    float share() {
      return accepted / (float) label.size();
    }
  }

  static LabelCover of(List<Label> labels, Matches matches) throws IOException {
    LabelCover none = new LabelCover(matches.fingerprint(), List.of(), new int[0]);
    List<Part> likely = likely(labels, matches);
    if (likely.stream().mapToLong(Part::accepted).sum() < matches.count() / 2) {
      return none;
    }
    FixedBitSet covered = new FixedBitSet(matches.length());
    List<Part> parts = new ArrayList<>();
    int uncovered = matches.count();
    for (int i = 0; i < Math.min(MAX_LABELS, likely.size()) && uncovered > MAX_REST / 4; i++) {
      Label label = likely.get(i).label();
      Label.Members members = label.members().get();
      int[] accepted = new int[label.size()];
      int count = 0;
      for (int index = 0; index < label.size(); index++) {
        accepted[count] = members.get(index);
        count += matches.get(accepted[count]) ? 1 : 0;
      }
      // The sample may have flattered it.
      if (count >= 0.75 * likely.get(i).accepted()) {
        for (int index = 0; index < count; index++) {
          uncovered -= covered.getAndSet(accepted[index]) ? 0 : 1;
        }
        parts.add(new Part(label, count));
      }
    }
    int[] rest = new int[uncovered == 0 ? 0 : MAX_REST + Ordinals.BATCH];
    int restCount = 0;
    Ordinals ordinals = matches.ordinals();
    int[] batch = new int[Ordinals.BATCH];
    for (int count; uncovered > 0 && (count = ordinals.next(batch)) > 0; ) {
      for (int i = 0; i < count; i++) {
        if (!covered.get(batch[i])) {
          rest[restCount++] = batch[i];
        }
      }
      if (restCount > MAX_REST) {
        return none;
      }
    }
    return new LabelCover(none.fingerprint, List.copyOf(parts), Arrays.copyOf(rest, restCount));
  }

  /** The labels in which a sample finds the matches concentrated, most concentrated first. */
  private static List<Part> likely(List<Label> labels, Matches matches) throws IOException {
    float overall = matches.count() / (float) matches.length();
    float needed = Math.max(MIN_ACCEPTED_SHARE, Math.min(0.9f, 2 * overall));
    List<Part> likely = new ArrayList<>();
    for (Label label : labels) {
      Label.Members members = label.members().get();
      int accepted = 0;
      for (int i = 0; i < SAMPLES && (accepted > 0 || i < SAMPLES / 3); i++) {
        // Steps of the golden ratio look all over the label, and fall in with no pattern of ids.
        long position = (Integer.toUnsignedLong((i + 1) * 0x9E37_79B9) * label.size()) >>> 32;
        accepted += matches.get(members.get((int) position)) ? 1 : 0;
      }
      if (accepted >= needed * SAMPLES) {
        likely.add(new Part(label, (int) ((long) accepted * label.size() / SAMPLES)));
      }
    }
    likely.sort(Comparator.comparingDouble(part -> -(double) part.share() * part.accepted()));
    return likely;
  }
}
