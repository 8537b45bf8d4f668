package io.github.lucenecatapult.quantize;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A fixed pseudo-random rotation. It spreads a vector's energy evenly over the coordinates, so one
 * step size suits them all and each coordinate's sign is a random-hyperplane hash bit.
 *
 * <p>Each round shifts the second half cyclically, flips random signs in it, and replaces the two
 * halves by their sum and difference. That mixes like a Hadamard transform, but for any even length
 * and in loops that the JIT vectorizes. The rotation depends on the length alone and is part of the
 * file format. An instance holds buffers and serves one thread.
 */
public final class Rotation {
  private static final int MIN_LENGTH = 128;
  private static final int LENGTH_STEP = 32;
  private static final int RANDOM_SHIFTS = 3;
  private static final Map<Integer, Round[]> ROUNDS_BY_LENGTH = new ConcurrentHashMap<>();

  private static final class Round {
    final int shift;
    final float[] signs;

    Round(int shift, int half, Random random) {
      this.shift = shift;
      this.signs = new float[half];
      for (int i = 0; i < half; i++) {
        signs[i] = random.nextBoolean() ? 1 : -1;
      }
    }
  }

  private final Round[] rounds;
  private final float gain;
  private final float[] first;
  private final float[] second;
  private final float[] shifted;

  public Rotation(int dimension) {
    int length = paddedLength(dimension);
    rounds = ROUNDS_BY_LENGTH.computeIfAbsent(length, Rotation::rounds);
    gain = (float) StrictMath.pow(0.5, rounds.length / 2.0);
    first = new float[length / 2];
    second = new float[length / 2];
    shifted = new float[length / 2];
  }

  /** The length of a rotated vector. Short vectors are padded, which makes their codes finer. */
  public static int paddedLength(int dimension) {
    return Math.max(MIN_LENGTH, Math.ceilDiv(dimension, LENGTH_STEP) * LENGTH_STEP);
  }

  private static Round[] rounds(int length) {
    // java.util.Random's sequence is fixed by its specification, which a file format needs.
    Random random = new Random(length);
    int half = length / 2;
    int doublings = Integer.SIZE - Integer.numberOfLeadingZeros(half - 1);
    Round[] rounds = new Round[doublings + RANDOM_SHIFTS];
    for (int i = 0; i < rounds.length; i++) {
      int doubling = i - 2;
      int shift = doubling >= 0 && doubling < doublings ? 1 << doubling : random.nextInt(half);
      rounds[i] = new Round(shift, half, random);
    }
    return rounds;
  }

  /** Writes the rotated vector, of {@link #paddedLength}, to {@code out}. */
  public void rotate(float[] vector, float[] out) {
    int half = first.length;
    System.arraycopy(vector, 0, out, 0, vector.length);
    Arrays.fill(out, vector.length, out.length, 0);
    for (int i = 0; i < out.length; i++) {
      out[i] *= gain;
    }
    System.arraycopy(out, 0, first, 0, half);
    System.arraycopy(out, half, second, 0, half);
    for (Round round : rounds) {
      System.arraycopy(second, round.shift, shifted, 0, half - round.shift);
      System.arraycopy(second, 0, shifted, half - round.shift, round.shift);
      Kernels.BEST.butterfly(first, shifted, round.signs, second);
    }
    System.arraycopy(first, 0, out, 0, half);
    System.arraycopy(second, 0, out, half, half);
  }
}
