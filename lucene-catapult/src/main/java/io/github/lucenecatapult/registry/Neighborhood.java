package io.github.lucenecatapult.registry;

import java.io.IOException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * An earlier query's signature, the ordinals that it found, and the search behind them. Immutable
 * but for a use stamp and for merges, which renumber the ordinals of a whole index's entries, so it
 * can be published without a lock.
 *
 * <p>The ordinals are: deleted vectors that ranked among the hits (an older reader still sees
 * them), the hits from best to worst, and then the runners-up.
 */
public final class Neighborhood extends Signature {
  private static final long SHALLOW_BYTES =
      RamUsageEstimator.shallowSizeOfInstance(Neighborhood.class);

  /**
   * What was asked.
   *
   * @param hash the hash of the vector
   * @param filter the filter's fingerprint, or 0 for none
   * @param width the beam width at full effort
   * @param clock the {@linkplain IndexView#clock clock} of the index searched, or 0 for a segment
   */
  public record Request(long hash, long filter, int k, int width, long clock) {}

  /**
   * What was found.
   *
   * @param hidden how many deleted ordinals come first
   * @param answer how many ordinals, with those, make up the answer; 0 if it cannot be replayed
   * @param floor the score that no ordinal outside the answer was seen to beat
   * @param nearest the distance of the best hit
   * @param edge about the distance of the last ordinal
   */
  @SuppressWarnings("ArrayRecordComponent") // A parameter object, never compared.
  public record Result(
      int[] ordinals, int hidden, int answer, float floor, float nearest, float edge) {}

  public final long hash;
  public final long filter;
  public final int k;
  public final int width;
  public final long clock;
  public final int[] ordinals;
  public final int hidden;
  public final int answer;
  public final float floor;
  public final float nearest;
  public final float edge;

  /**
   * Found with reduced effort. It serves its own repeats, but is no precedent for reducing again.
   */
  public final boolean cheap;

  /** The share of the segment that was merged in without this query having searched it. */
  public final float unseen;

  /** Written racily; a lost update only blurs the order of eviction. */
  int lastUsed;

  public Neighborhood(
      Signature signature, Request request, Result result, boolean cheap, float unseen) {
    super(signature);
    hash = request.hash();
    filter = request.filter();
    k = request.k();
    width = request.width();
    clock = request.clock();
    ordinals = result.ordinals();
    hidden = result.hidden();
    answer = result.answer();
    floor = result.floor();
    nearest = result.nearest();
    edge = result.edge();
    this.cheap = cheap;
    this.unseen = unseen;
  }

  long bytes() {
    return SHALLOW_BYTES + RamUsageEstimator.sizeOf(ordinals);
  }

  @Override
  void write(DataOutput out) throws IOException {
    super.write(out);
    out.writeLong(hash);
    out.writeLong(filter);
    out.writeVInt(k);
    out.writeVInt(width);
    out.writeVLong(clock);
    Snapshot.writeOrdinals(out, ordinals);
    out.writeVInt(hidden);
    out.writeVInt(answer);
    for (float value : new float[] {floor, nearest, edge, unseen}) {
      out.writeInt(Float.floatToIntBits(value));
    }
    out.writeByte((byte) (cheap ? 1 : 0));
  }

  static Neighborhood read(DataInput in, int version) throws IOException {
    Signature signature = new Signature(in);
    Request request =
        new Request(
            in.readLong(),
            in.readLong(),
            in.readVInt(),
            in.readVInt(),
            version < Snapshot.VERSION_INDEXES ? 0 : in.readVLong());
    int[] ordinals = Snapshot.readOrdinals(in);
    int hidden = Snapshot.readCount(in, ordinals.length);
    int answer = Snapshot.readCount(in, ordinals.length);
    Result result =
        new Result(ordinals, hidden, answer, readFloat(in), readFloat(in), readFloat(in));
    float unseen = readFloat(in);
    return new Neighborhood(signature, request, result, in.readByte() != 0, unseen);
  }

  private static float readFloat(DataInput in) throws IOException {
    return Float.intBitsToFloat(in.readInt());
  }
}
