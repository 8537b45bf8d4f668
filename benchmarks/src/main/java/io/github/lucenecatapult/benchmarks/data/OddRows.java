package io.github.lucenecatapult.benchmarks.data;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Finds the rows of a text file that are not like the others, such as a spreadsheet's totals. A
 * name alone proves nothing, since "total" is also a word of GloVe. So a row is passed over if its
 * numbers sum up other rows, or if it is named as a summary and stands out in a second way. A word
 * among numeric ids is refused. Any other doubtful row is kept, with a note.
 */
final class OddRows {
  private static final Pattern SUMMARY =
      Pattern.compile(
          "(?iU)\\b((sub|grand)[- ]?)?(totals?|totale|sums?|summe|somme|suma|gesamt|means?|averages?|avg|median|min(imum)?|max(imum)?|std(ev)?|count)\\b:?");
  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final Pattern LETTER = Pattern.compile("\\p{L}");

  /** So many rows show how long a vector of this file can be. */
  private static final int MIN_ORDINARY = 10;

  /**
   * A vector stands out if it is so many times longer than the longest ordinary one, or shorter.
   */
  private static final int LENGTH_FACTOR = 2;

  /** The share of the names that must have one shape, such as doc-17, to be taken for ids. */
  private static final double ID_SHARE = 0.75;

  private final Rows rows;
  private final float[][] vectors;
  private final List<String> names;
  private final boolean isSheet;
  private final Optional<String> idShape;
  private final boolean hasNumericIds;
  private final DoubleSummaryStatistics lengths;
  private final BitSet summaries = new BitSet();

  /**
   * @param isSheet false for the form of GloVe, which has any word anywhere
   */
  OddRows(Rows rows, boolean isSheet) {
    this.rows = rows;
    this.isSheet = isSheet;
    vectors = rows.toArray();
    names = rows.tags(Tag.NAME);
    List<String> plain =
        names.stream().filter(name -> !name.isEmpty() && !SUMMARY.matcher(name).find()).toList();
    idShape =
        plain.stream().collect(groupingBy(OddRows::shape, counting())).entrySet().stream()
            .filter(shape -> shape.getValue() >= ID_SHARE * plain.size())
            .map(Map.Entry::getKey)
            .filter(shape -> shape.contains("0") && (isSheet || isNumeric(shape)))
            .findAny();
    hasNumericIds =
        idShape.filter(OddRows::isNumeric).isPresent()
            && Set.copyOf(plain).size() >= ID_SHARE * plain.size();
    lengths =
        IntStream.range(1, vectors.length - 1)
            .filter(row -> !isNamedOddly(row))
            .mapToDouble(this::length)
            .summaryStatistics();
  }

  /** The rows to pass over. It notes each, and each doubtful one that stays. */
  BitSet find() {
    RowSums all = new RowSums(vectors[0].length);
    RowSums group = new RowSums(vectors[0].length);
    for (int row = 0; row < vectors.length; row++) {
      if (isNamedAsSummary(row) || sumsUp(row, group) || sumsUp(row, all)) {
        summaries.set(row);
        group = new RowSums(vectors[0].length);
      } else {
        all.add(vectors[row], 1);
        group.add(vectors[row], 1);
      }
    }
    if (!summaries.get(0)) { // A total may also stand above its rows.
      all.add(vectors[0], -1);
      summaries.set(0, sumsUp(0, all));
    }
    IntStream.range(0, vectors.length).forEach(this::report);
    return summaries;
  }

  private boolean sumsUp(int row, RowSums others) {
    boolean isNamed = isNamedOddly(row);
    return others.areSummedUpBy(vectors[row], isNamed, isNamed || isAtAnEnd(row));
  }

  private boolean isNamedAsSummary(int row) {
    String name = names.get(row);
    if (breaksIds(row)) {
      return SUMMARY.matcher(name).find();
    }
    return SUMMARY.matcher(name).matches()
        && (standsOut(row)
            || (isSheet && isInFooter(row) && Character.isUpperCase(name.charAt(0))));
  }

  private void report(int row) {
    String name = names.get(row);
    String place = rows.places.get(row) + (name.isEmpty() ? "" : " ('%.40s')".formatted(name));
    if (summaries.get(row)) {
      rows.notes.add(place + " is a total or a like summary of other rows, and is passed over");
    } else if (hasNumericIds && breaksIds(row) && !DIGITS.matcher(name).find()) {
      throw rows.bad(
          place + " has a word where the others have a number; remove the row, or give it one");
    } else if (breaksIds(row)
        || (isAtAnEnd(row) && (standsOut(row) || SUMMARY.matcher(name).matches()))
        || (isSheet && name.isEmpty() && hasNumericIds)) {
      rows.notes.add(place + " may not be data, but is read as a vector; remove it if it is not");
    }
  }

  private boolean isNamedOddly(int row) {
    String name = names.get(row);
    return SUMMARY.matcher(name).matches()
        || breaksIds(row)
        || (name.isEmpty() && idShape.isPresent());
  }

  private boolean breaksIds(int row) {
    String name = names.get(row);
    return idShape.isPresent() && LETTER.matcher(name).find() && !shape(name).equals(idShape.get());
  }

  private boolean isAtAnEnd(int row) {
    return row == 0 || row == vectors.length - 1;
  }

  private boolean isInFooter(int row) {
    return names.subList(row, names.size()).stream().allMatch(SUMMARY.asMatchPredicate());
  }

  private boolean standsOut(int row) {
    return lengths.getCount() >= MIN_ORDINARY
        && (length(row) > lengths.getMax() * LENGTH_FACTOR
            || length(row) < lengths.getMin() / LENGTH_FACTOR);
  }

  private double length(int row) {
    return Math.sqrt(RowSums.squaredLength(vectors[row]));
  }

  private static String shape(String name) {
    return DIGITS.matcher(name).replaceAll("0");
  }

  private static boolean isNumeric(String shape) {
    return Cells.kind(shape).isNumber();
  }
}
