/**
 * One query, in one segment or many. {@link io.github.lucenecatapult.search.Search} tells its life:
 * prepare, plan, launch, walk, rerank and learn.
 */
@NullMarked
package io.github.lucenecatapult.search;

import org.jspecify.annotations.NullMarked;
