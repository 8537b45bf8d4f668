package io.github.lucenecatapult.benchmarks.data;

import org.apache.lucene.util.FixedBitSet;

/**
 * A changing index after one of its refreshes.
 *
 * @param name tells it from all other moments of its corpus, also in the cache
 * @param refresh how many refreshes have passed since the index was filled
 * @param live the rows that are in the index
 */
public record Moment(String name, int refresh, FixedBitSet live) {}
