package io.github.lucenecatapult.registry;

import io.github.lucenecatapult.effort.Goal;
import io.github.lucenecatapult.effort.Kind;
import io.github.lucenecatapult.effort.Way;
import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.entries.Seen;
import io.github.lucenecatapult.entries.Signature;
import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.util.Numbers;
import io.github.lucenecatapult.util.Ranked;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.IndexInput;
import org.jspecify.annotations.Nullable;

/**
 * Migrates the snapshots of releases 1.0.0 and 1.1.0, formats 1 and 2.
 *
 * <p>Their entries cannot prove what they have seen, so they become starting points, until their
 * queries come again. Their measured widths become first guesses.
 */
record OldFormat(IndexInput in, int version, Loader loader) {
  void read() throws IOException {
    for (int left = Numbers.readCount(in); left > 0; left--) {
      List<Memory> memories = loader.ofSegment(readId(), Numbers.readName(in), null);
      loader.fill(memories, in, memory -> readTable(memory, false));
    }
    for (int left = version == 1 ? 0 : Numbers.readCount(in); left > 0; left--) {
      readIndex();
    }
  }

  private UUID readId() throws IOException {
    String hex = Numbers.readName(in);
    if (!hex.matches("[0-9a-f]{32}")) {
      throw new CorruptIndexException("a segment's id is not 16 bytes in hex", in);
    }
    return Member.idOf(HexFormat.of().parseHex(hex));
  }

  private void readIndex() throws IOException {
    String field = Numbers.readName(in);
    float[] centre = Loader.readCentre(in);
    List<Member> members = new ArrayList<>();
    for (int left = Numbers.readCount(in); left > 0; left--) {
      UUID id = readId();
      members.add(Loader.readMember(in, id, loader.bitsOf(id, field), members));
      in.readVLong(); // When it arrived.
    }
    loader.fill(
        loader.ofIndex(field, centre, members),
        in,
        memory -> {
          for (Member member : members) {
            if (Numbers.readFlag(in)) {
              LinkRows rows = Loader.rowsOf(memory, member);
              Loader.readRows(in, member.size(), rows);
              if (rows != null) {
                rows.pending().clear();
                rows.setReady(true);
              }
            }
          }
          for (int left = Numbers.readCount(in); left > 0; left--) {
            Numbers.readName(in); // The owner and the field, again.
            Numbers.readName(in);
            readTable(memory, true);
          }
        });
  }

  private void readTable(@Nullable Memory memory, boolean ofIndex) throws IOException {
    switch (Numbers.readCount(in, 3)) {
      case 0 -> {
        for (int left = Numbers.readCount(in); left > 0; left--) {
          // What narrowed beams lost is measured anew, as no entry may narrow one yet.
          in.readVInt();
          in.skipBytes(version == 1 ? Float.BYTES : 0);
          in.skipBytes((long) Numbers.readCount(in) * Float.BYTES);
        }
        for (int left = Numbers.readCount(in); left > 0; left--) {
          loader.add(memory, readEntry(ofIndex));
        }
      }
      case 1 -> loader.readBestHits(in, memory);
      case 2 -> {
        for (int left = Numbers.readCount(in); left > 0; left--) {
          readModel(memory);
        }
      }
      default -> {
        for (int left = Numbers.readCount(in); left > 0; left--) {
          int[] row = Numbers.readNodes(in, Entry.MAX_NODES);
          if (memory != null && row.length > 1) {
            addEdges(memory, row, ofIndex);
          }
        }
      }
    }
  }

  private Entry readEntry(boolean ofIndex) throws IOException {
    Signature signature = new Signature(in);
    long hash = in.readLong();
    long filter = in.readLong();
    // An index knew a filter by a hash of its text, which no query computes any more. Filed as
    // another query's without a filter, the entry is a starting point under any.
    boolean isRefiled = ofIndex && filter != 0;
    Entry.Request request =
        new Entry.Request(
            isRefiled ? hash ^ filter : hash,
            isRefiled ? 0 : filter,
            Numbers.readCount(in),
            Numbers.readCount(in));
    if (version > 1) {
      in.readVLong(); // The index's clock.
    }
    int[] nodes = Numbers.readNodes(in, Entry.MAX_NODES);
    in.readVInt(); // How many are deleted, and how many make up the answer.
    in.readVInt();
    in.skipBytes(4 * Float.BYTES + 1);
    // Only their order is known, and nothing but their order is used.
    long[] ranked = new long[nodes.length];
    Arrays.setAll(ranked, i -> Ranked.of(i, nodes[i]));
    return new Entry(
        signature, request, new Entry.Answer(ranked, Float.POSITIVE_INFINITY, Seen.NOTHING), true);
  }

  private void readModel(@Nullable Memory memory) throws IOException {
    int k = Numbers.readCount(in);
    boolean filtered = Numbers.readFlag(in);
    float target = Numbers.readFigure(in);
    in.readVInt(); // The first width.
    float[] figures = Numbers.readFigures(in, 6);
    // Under filters, scans and walks shared a model, which may be far too narrow for the walks.
    if (memory != null && !filtered && k > 0 && target < 1) {
      float hardness = figures[0] + k * (1 - target) / 4;
      int width = (int) Math.ceil((figures[2] + figures[3]) / figures[4] * hardness / (1 - target));
      Goal goal = target == Goal.DEFAULT.target() ? Goal.DEFAULT : Goal.ofRecall(target);
      memory.model.guess(Kind.of(goal, k, false, 1, Way.WALK), Math.max(k, width));
    }
  }

  /** Takes a node, and then where its edges lead. */
  private static void addEdges(Memory memory, int[] edges, boolean ofIndex) {
    Numbering numbering = memory.lineage.state().numbering();
    int segment = numbering.segmentOf(edges[0]);
    if (segment == Numbering.NONE) {
      return;
    }
    Member member = numbering.members().get(segment);
    LinkRows rows = Loader.rowsOf(memory, member);
    if (rows != null && !ofIndex && !rows.isReady()) {
      // The segment was walked alone, so it has a graph and needs no links.
      rows.pending().clear();
      rows.setReady(true);
    }
    for (int i = edges.length - 1; rows != null && i > 0; i--) {
      if (edges[i] < Integer.MAX_VALUE) {
        rows.startEdges().addFirst(edges[0] - member.base(), edges[i]);
      }
    }
  }
}
