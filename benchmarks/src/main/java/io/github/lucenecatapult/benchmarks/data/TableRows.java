package io.github.lucenecatapult.benchmarks.data;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Takes the vector and the tags from each row of a table. */
final class TableRows {
  final Rows rows;
  final VectorColumns columns;
  private final List<String> header;
  private final Map<Tag, Integer> tagColumns = new EnumMap<>(Tag.class);

  /**
   * @param header the names of the columns, or none
   * @param sample the first rows, which are of one length
   */
  TableRows(Source source, List<String> header, List<List<String>> sample) {
    this.header = header;
    rows = new Rows(source);
    int width = sample.getFirst().size();
    source.tags().forEach((tag, name) -> tagColumns.put(tag, find(source, tag, name, width)));
    List<List<String>> data = sample.stream().filter(cells -> !cells.equals(header)).toList();
    columns =
        VectorColumns.find(source, header, data.isEmpty() ? sample : data, tagColumns.values());
  }

  private int find(Source source, Tag tag, String name, int width) {
    int column =
        name.matches("\\d{1,9}") ? Integer.parseInt(name) - 1 : VectorColumns.indexOf(name, header);
    if (column < 0 || column >= width) {
      throw source.bad(
          "%s; give a name from the header, or a number from 1 to %d"
              .formatted(source.lacks(tag), width));
    }
    return column;
  }

  /**
   * @param place where it stands, as in "line 7"
   */
  void add(List<String> cells, String place) {
    if (cells.equals(header)) {
      rows.notes.add(place + " repeats the header, and is passed over");
      return;
    }
    int row = rows.size();
    rows.add(columns.numbers(cells), place);
    tagColumns.forEach((tag, column) -> rows.tag(row, tag, cells.get(column)));
    IntStream.concat(
            IntStream.range(0, columns.from()), IntStream.range(columns.to(), cells.size()))
        .mapToObj(cells::get)
        .filter(cell -> !cell.isBlank())
        .findFirst()
        .ifPresent(name -> rows.tag(row, Tag.NAME, name));
  }
}
