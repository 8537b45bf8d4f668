/** Results as Markdown, JSON and one web page. It knows nothing of search. */
@NullMarked
package io.github.lucenecatapult.benchmarks.report;

import org.jspecify.annotations.NullMarked;
