package io.github.lucenecatapult.graph;

/**
 * Vamana's parameters.
 *
 * @param maxDegree the most neighbors of a node, R
 * @param beamWidth the width of the search that finds a new node's candidates
 * @param alpha how much nearer, in squared distance, a kept neighbor must be to a candidate to
 *     stand in for it
 */
public record GraphShape(int maxDegree, int beamWidth, float alpha) {}
