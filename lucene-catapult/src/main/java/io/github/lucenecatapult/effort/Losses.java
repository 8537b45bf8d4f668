package io.github.lucenecatapult.effort;

import java.util.Arrays;

/**
 * What one search would have lost at each width. A narrow walk is the start of a wide one, so a
 * wide walk tells that for all narrower ones, by the <em>depth</em> at which it finds each hit.
 *
 * @param width of the search itself, where its loss is known for certain
 * @param found the depths of the hits that it found
 * @param missed the depths of those that it missed
 * @param wanted the number of hits
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Losses(int width, int[] found, int[] missed, int wanted) {
  /** The depth of a hit that no walk on codes has found. */
  public static final int DEEP = Integer.MAX_VALUE;

  /** The same, if a beam of this width is known to miss none. */
  public Losses within(int fullWidth) {
    int[] depths = missed.clone();
    Arrays.setAll(depths, i -> depths[i] > width && depths[i] < fullWidth ? depths[i] : fullWidth);
    return new Losses(width, found, depths, wanted);
  }

  /** The share of the hits that are lost at a width. */
  float at(int other) {
    float lost = 0;
    for (int depth : found) {
      // One that the search found in another way than by this walk tells nothing.
      lost += floorOf(depth) >= width ? 0 : beyond(other, floorOf(depth), Math.min(depth, width));
    }
    for (int depth : missed) {
      // Where the depth does not explain the miss, loss is taken to fall as the width grows.
      float explained = beyond(other, Math.max(floorOf(depth), width), depth);
      lost += depth == DEEP || depth <= width ? (width + 1f) / (other + 1f) : explained;
    }
    return Math.min(1, lost / Math.max(1, wanted));
  }

  /** Depths come in steps of about the root of two, so the true one is above this. */
  private static int floorOf(int depth) {
    return depth <= 4 ? depth - 1 : (int) (0.71 * depth);
  }

  /** The chance that a depth above one bound, and up to another, is beyond a width. */
  private static float beyond(int width, int above, int upTo) {
    return Math.clamp((upTo - width) / (float) (upTo - above), 0, 1);
  }
}
