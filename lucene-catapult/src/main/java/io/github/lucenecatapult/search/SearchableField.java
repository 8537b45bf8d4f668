package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Planner;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.registry.FieldMemory;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One field of one open segment, shared by all its searches.
 *
 * @param graph gives each search its view of the graph; null if the segment is too small for one
 * @param medoidLength under inner product, stands for the greatest length: where lengths differ,
 *     the medoid is among the longest vectors
 */
public record SearchableField(
    String name,
    Quantizer quantizer,
    Codes codes,
    ExactVectors exact,
    @Nullable Supplier<Graph> graph,
    float medoidLength,
    Planner planner,
    FieldMemory memory) {}
