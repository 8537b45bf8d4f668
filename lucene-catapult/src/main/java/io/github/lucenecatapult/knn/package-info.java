/** A query's life: {@link io.github.lucenecatapult.knn.KnnSearch} tells it from top to bottom. */
@NullMarked
package io.github.lucenecatapult.knn;

import org.jspecify.annotations.NullMarked;
