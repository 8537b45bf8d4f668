package io.github.lucenecatapult.benchmarks.data;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.lucene.index.IndexWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that make a user's queries nested or filtered, and the tags that they point to. */
final class TagOptions {
  private static final int MAX_DOUBTS = 5;

  @Option(
      names = {"--parent-column", "--parent-field"},
      paramLabel = "NAME",
      description = "Has the parent of each chunk. Queries then ask for the best k parents.")
  private @Nullable String parentColumn;

  @Option(
      names = "--parents",
      paramLabel = "FILE",
      description = "The same as text: each chunk's parent, one a line.")
  private @Nullable Path parents;

  @Option(
      names = {"--filter-column", "--filter-field"},
      paramLabel = "NAME",
      description = "Has each document's label. A query then accepts only those with its own.")
  private @Nullable String filterColumn;

  @Option(
      names = "--query-filter-column",
      paramLabel = "NAME",
      description = "Has each query's label, or nothing for no filter. Default: --filter-column.")
  private @Nullable String queryFilterColumn;

  @Option(
      names = "--labels",
      paramLabel = "FILE",
      description = "Text: each document's label, one a line.")
  private @Nullable Path labels;

  @Option(
      names = "--query-labels",
      paramLabel = "FILE",
      description = "Text: the label that each query is filtered by, one a line.")
  private @Nullable Path queryLabels;

  boolean isGiven() {
    return Stream.of(parentColumn, parents, filterColumn, queryFilterColumn, labels, queryLabels)
        .anyMatch(Objects::nonNull);
  }

  boolean hasParents() {
    return parents != null || parentColumn != null;
  }

  /** Whether documents that are held out as queries ask for their own label. */
  boolean filtersHeldOut() {
    return filterColumn != null;
  }

  void check() {
    refuse(
        parents != null && parentColumn != null,
        "--parents and --parent-column exclude each other");
    refuse(
        labels != null && filterColumn != null, "--labels and --filter-column exclude each other");
    refuse(
        queryLabels != null && queryFilterColumn != null,
        "--query-labels and --query-filter-column exclude each other");
    boolean hasLabels = labels != null || filterColumn != null;
    refuse(queryLabels != null && !hasLabels, "--query-labels needs --labels or --filter-column");
    refuse(
        queryFilterColumn != null && !hasLabels,
        "--query-filter-column needs --labels or --filter-column");
  }

  Map<Tag, String> documentColumns() {
    Map<Tag, String> columns = new EnumMap<>(Tag.class);
    columns.compute(Tag.PARENT, (_, _) -> parentColumn);
    columns.compute(Tag.LABEL, (_, _) -> filterColumn);
    return columns;
  }

  Map<Tag, String> queryColumns() {
    String column = queryFilterColumn != null ? queryFilterColumn : filterColumn;
    return column == null || queryLabels != null ? Map.of() : Map.of(Tag.LABEL, column);
  }

  /** One for each row, or none at all. */
  List<String> parents(InputFile documents) throws IOException {
    List<String> all = documents.tags(Tag.PARENT, parents);
    refuse(
        all.contains(""),
        "%s: vector %,d has no parent in '%s'"
            .formatted(documents.path(), all.indexOf("") + 1, parentColumn));
    int distinct = Set.copyOf(all).size();
    if (!all.isEmpty() && (distinct == 1 || distinct == all.size())) {
      String fault = (distinct == 1 ? "all" : "no two") + " vectors have one parent";
      throw Source.bad(
          documents.path(), fault + "; a document's chunks, and only they, must share one");
    }
    return all;
  }

  List<String> labels(InputFile documents) throws IOException {
    List<String> all = documents.tags(Tag.LABEL, labels);
    refuse(
        all.stream()
            .anyMatch(l -> l.getBytes(StandardCharsets.UTF_8).length > IndexWriter.MAX_TERM_LENGTH),
        "%s has a label longer than Lucene's limit of %d bytes"
            .formatted(labels != null ? labels : documents.path(), IndexWriter.MAX_TERM_LENGTH));
    doubts(all).forEach(doubt -> Progress.note(documents.path() + ": " + doubt));
    return all;
  }

  /** Labels are matched exactly, as Lucene matches keywords, so a slip makes another label. */
  static List<String> doubts(List<String> labels) {
    Map<String, String> spellings = new HashMap<>();
    List<String> doubts = new ArrayList<>();
    for (String label : new LinkedHashSet<>(labels)) {
      String plain = Normalizer.normalize(label, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
      String alike = spellings.putIfAbsent(plain.replaceFirst("\\.$", ""), label);
      if (label.isEmpty()) {
        doubts.add("vector %,d is the first without a label".formatted(labels.indexOf("") + 1));
      } else if (alike != null) {
        doubts.add("'%s' and '%s' count as two labels".formatted(alike, label));
      }
    }
    return doubts.stream().limit(MAX_DOUBTS).toList();
  }

  List<String> queryLabels(InputFile queries, Set<String> known) throws IOException {
    List<String> all = queries.tags(Tag.LABEL, queryLabels);
    for (String label : all) {
      if (!label.isEmpty() && !known.contains(label)) {
        throw Source.bad(
            queryLabels != null ? queryLabels : queries.path(),
            "no document has the label '" + label + "'");
      }
    }
    return all;
  }
}
