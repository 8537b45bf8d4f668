package io.github.lucenecatapult.view;

import java.util.UUID;
import org.apache.lucene.util.IOSupplier;

/**
 * A segment that was merged into another.
 *
 * @param survivors how many of the merged segment's vectors came from it
 * @param map reads the merged segment's ordinal for each of its own, or -1 where a vector is gone
 */
public record Ancestor(UUID id, int size, int survivors, IOSupplier<int[]> map) {}
