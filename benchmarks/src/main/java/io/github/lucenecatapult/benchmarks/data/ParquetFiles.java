package io.github.lucenecatapult.benchmarks.data;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Properties;

/** Reads Parquet through DuckDB, as a table of text cells, so that columns are found as in CSV. */
final class ParquetFiles {
  private ParquetFiles() {}

  static Rows read(Source source) throws IOException {
    Properties settings = new Properties();
    settings.setProperty("jdbc_stream_results", "true");
    settings.setProperty("autoinstall_known_extensions", "false");
    return source.readAsFile(
        file -> {
          try (Connection database = DriverManager.getConnection("jdbc:duckdb:", settings)) {
            return read(source, database, file);
          } catch (SQLException e) {
            String cause = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
            throw source.bad("truncated, or not Parquet (" + cause + ")", e);
          }
        });
  }

  private static Rows read(Source source, Connection database, Path file) throws SQLException {
    try (PreparedStatement query =
        database.prepareStatement(
            "SELECT COLUMNS(*)::VARCHAR FROM read_parquet(?, hive_partitioning = false)")) {
      query.setString(1, file.toString());
      try (ResultSet table = query.executeQuery()) {
        List<String> names = new ArrayList<>();
        for (int column = 1; column <= table.getMetaData().getColumnCount(); column++) {
          names.add(table.getMetaData().getColumnName(column));
        }
        List<List<String>> sample = new ArrayList<>();
        while (sample.size() < TableFiles.SAMPLE_ROWS && table.next()) {
          sample.add(cells(table, names.size()));
        }
        if (sample.isEmpty()) {
          return new Rows(source);
        }
        TableRows taken = new TableRows(source, names, sample);
        Rows rows = taken.rows;
        for (int row = 0; !rows.isFull() && (row < sample.size() || table.next()); row++) {
          taken.add(
              row < sample.size() ? sample.get(row) : cells(table, names.size()), "row " + row);
        }
        return rows.withoutOdd(true);
      }
    }
  }

  private static List<String> cells(ResultSet table, int count) throws SQLException {
    List<String> cells = new ArrayList<>();
    for (int column = 1; column <= count; column++) {
      cells.add(Objects.requireNonNullElse(table.getString(column), ""));
    }
    return cells;
  }
}
