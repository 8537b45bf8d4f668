package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.data.Cells.Kind;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Reads vectors from delimited text: CSV, TSV, and the text forms of GloVe and word2vec. */
final class TableFiles {
  /** The layout is told from so many rows, or from fewer if they have so many characters. */
  static final int SAMPLE_ROWS = 100;

  private static final int SAMPLE_CHARS = 200_000;

  /** The first wins a tie. A space stands for any blanks, and has no quoting. */
  private static final List<Character> DELIMITERS = List.of('\t', ';', ',', '|', ' ');

  private static final Pattern BLANKS = Pattern.compile("[\\s\\u00A0]+");

  private record Line(long number, List<String> cells) {
    /** How many numbers it holds. One cell with all of them means that the delimiter is wrong. */
    int values() {
      int values = 0;
      for (String cell : cells) {
        Kind kind = Cells.kind(cell);
        if (kind == Kind.LIST && (cells.size() > 1 || Cells.isBracketed(cell))) {
          values += Cells.items(cell).size();
        }
        values += kind.isNumber() ? 1 : 0;
      }
      return values;
    }

    boolean isBlankOrComment() {
      return cells.stream().allMatch(String::isBlank)
          || (cells.getFirst().startsWith("#")
              && Cells.kind(cells.getLast()) == Kind.OTHER
              && values() < 2);
    }
  }

  private final Source source;
  private final char delimiter;
  private final List<Line> sample = new ArrayList<>();
  private long sampledChars;

  /** The numbers in a typical row. */
  private final int values;

  private TableFiles(Source source, char delimiter) throws IOException {
    this.source = source;
    this.delimiter = delimiter;
    try {
      scan(this::addToSample);
    } catch (BadInputException _) {
      // The wrong delimiter may be to blame. If not, reading meets the fault again.
    }
    int[] counts = sample.stream().mapToInt(Line::values).sorted().toArray();
    values = counts.length == 0 ? 0 : counts[counts.length / 2];
  }

  /** Takes the delimiter that finds the most numbers in the first rows. */
  static TableFiles of(Source source) throws IOException {
    List<TableFiles> readings = new ArrayList<>();
    for (char delimiter : DELIMITERS) {
      readings.add(new TableFiles(source, delimiter));
    }
    // Blanks also find the numbers in a column of prose, so they count for less.
    return Collections.max(
        readings, Comparator.comparingInt(each -> each.values * (each.delimiter == ' ' ? 1 : 2)));
  }

  private boolean addToSample(Line line) {
    sample.add(line);
    sampledChars += line.cells.stream().mapToInt(String::length).sum();
    return sample.size() < SAMPLE_ROWS && sampledChars < SAMPLE_CHARS;
  }

  /** Whether numbers are most of what its rows hold, so that it cannot be meant as sentences. */
  boolean isMostlyNumbers() {
    double words =
        sample.stream()
            .flatMap(line -> line.cells.stream())
            .filter(cell -> Cells.kind(cell) == Kind.OTHER)
            .mapToInt(cell -> BLANKS.split(cell, -1).length)
            .sum();
    return values > 1 && values > words / sample.size();
  }

  Rows read() throws IOException {
    List<Line> data = sample.stream().filter(line -> 2 * line.values() > values).toList();
    if (data.isEmpty()) {
      TextFiles.read(source); // For the fault that ended the sample, if one did.
      throw source.bad("no column holds numbers. " + InputFile.textHint(source));
    }
    int width = data.get(data.size() / 2).cells.size();
    long announced = announcedRows();
    int first = announced > 0 ? 1 : 0;
    while (isPreamble(sample.get(first), width) && first + 1 < sample.size()) {
      first++;
    }
    long start = sample.get(first).number;
    List<String> header = first == 0 ? List.of() : sample.get(first - 1).cells;
    List<List<String>> body =
        sample.subList(first, sample.size()).stream()
            .map(Line::cells)
            .filter(cells -> cells.size() == width)
            .toList();
    // A spreadsheet pads a title with empty cells.
    boolean isHeader =
        header.size() == width
            && announced == 0
            && Collections.frequency(header, "") < Math.max(2, width / 2);
    TableRows taken = new TableRows(source, isHeader ? header : List.of(), body);
    Rows rows = taken.rows;
    scan(
        line -> {
          if (line.number >= start) {
            taken.add(fitted(line, width, taken.columns), "line " + line.number);
          }
          return !rows.isFull();
        });
    if (announced > 0 && !rows.isFull() && rows.size() != announced) {
      throw source.bad(
          "truncated or too long: line 1 announces %,d vectors, but %,d follow"
              .formatted(announced, rows.size()));
    }
    Progress.note(
        "%s: vectors from %s, from line %d on".formatted(source.path(), taken.columns, start));
    return rows.withoutOdd(delimiter != ' ');
  }

  /** word2vec's first line has the number of rows and their dimension. Otherwise 0. */
  private long announcedRows() {
    List<String> top = sample.getFirst().cells;
    boolean announces =
        sample.size() > 1
            && top.size() == 2
            && top.getFirst().matches("\\d{1,18}")
            && sample.get(1).cells.size() > 2
            && top.getLast().equals("" + (sample.get(1).cells.size() - 1));
    return announces ? Long.parseLong(top.getFirst()) : 0;
  }

  /** A title or a header. pandas names the columns of a vector 0, 1, 2 and so on. */
  private boolean isPreamble(Line line, int width) {
    List<String> numbers = line.cells.stream().filter(cell -> cell.matches("\\d+")).toList();
    if (line.cells.size() == width
        && VectorColumns.counts(numbers)
        && numbers.getFirst().matches("[01]")) {
      return numbers.size() == line.values() && numbers.size() >= values - 2;
    }
    boolean hasFraction = line.cells.stream().anyMatch(cell -> cell.matches(".*\\d\\.\\d{3}.*"));
    return line.values() == 0
        || (2 * line.values() <= values && !hasFraction && line.cells.size() != width);
  }

  /** Where blanks separate the cells, the word before a vector may have blanks in it, or be one. */
  private List<String> fitted(Line line, int width, VectorColumns columns) {
    int extra = line.cells.size() - width;
    boolean hasWord = delimiter == ' ' && columns.from() == 1;
    if (hasWord && extra > 0 && Cells.kind(line.cells.get(extra)) == Kind.OTHER) {
      String word = String.join(" ", line.cells.subList(0, extra + 1));
      return Stream.concat(Stream.of(word), line.cells.stream().skip(extra + 1L)).toList();
    }
    if (hasWord && extra == -1 && Cells.kind(line.cells.getFirst()) == Kind.FRACTION) {
      return Stream.concat(Stream.of(""), line.cells.stream()).toList();
    }
    if (delimiter == '\t'
        && line.cells.stream().anyMatch(c -> c.contains("\n") && c.contains("\t"))) {
      throw source.bad(
          "line " + line.number + " opens a quote that swallows the next rows; quote or remove it");
    }
    if (extra != 0) {
      throw source.bad(
          "line %d has %d cells, but the others have %d"
              .formatted(line.number, line.cells.size(), width));
    }
    return line.cells;
  }

  /** Offers the rows that are neither blank nor comments, for as long as the taker wants more. */
  private void scan(Predicate<Line> taker) throws IOException {
    TextInput.read(source, in -> scan(in, taker));
  }

  private long scan(TextInput in, Predicate<Line> taker) throws IOException {
    CSVFormat.Builder format = CSVFormat.DEFAULT.builder().setDelimiter(delimiter);
    format.setIgnoreEmptyLines(false).setIgnoreSurroundingSpaces(true).setTrailingData(true);
    if (delimiter == ' ') {
      format.setDelimiter('\0').setQuote(null); // Each line is one cell, since text has no NUL.
    }
    CSVParser parser = CSVParser.parse(in, format.get());
    long number = 1;
    try {
      for (CSVRecord record : parser) {
        Line line = new Line(number, delimiter == ' ' ? words(record.get(0)) : record.toList());
        number = parser.getCurrentLineNumber() + 1;
        in.endRecord(number);
        if (!line.isBlankOrComment() && !taker.test(line)) {
          break;
        }
      }
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw source.bad("line " + number + " opens a quote that is never closed", e);
      }
      throw e.getCause();
    }
    return number;
  }

  private static List<String> words(String line) {
    return BLANKS.splitAsStream(BLANKS.matcher(line).replaceAll(" ").strip()).toList();
  }
}
