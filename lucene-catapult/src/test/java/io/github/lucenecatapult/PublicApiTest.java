package io.github.lucenecatapult;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.Test;

/** Holds the exported API to its record, so that no change to it is an accident. */
public class PublicApiTest {
  private static final Path CLASSES = Path.of("target/classes");
  private static final Path RECORDED = Path.of("src/test/public-api.txt");
  private static final Path CURRENT = Path.of("target/public-api.txt");

  private final Set<String> api = new TreeSet<>();

  @Test
  public void theApiIsTheRecordedOne() throws IOException, ReflectiveOperationException {
    describeModule();
    Files.write(CURRENT, api);
    List<String> recorded = Files.readAllLines(RECORDED);
    assertEquals(
        "removing or changing these breaks users",
        List.of(),
        recorded.stream().filter(line -> !api.contains(line)).toList());
    assertEquals(
        "to keep these for good, copy " + CURRENT + " to " + RECORDED,
        List.of(),
        api.stream().filter(line -> !recorded.contains(line)).toList());
  }

  private void describeModule() throws IOException, ReflectiveOperationException {
    ModuleDescriptor module;
    try (InputStream in = Files.newInputStream(CLASSES.resolve("module-info.class"))) {
      module = ModuleDescriptor.read(in);
    }
    api.add("module " + module.name());
    module.provides().forEach(service -> api.add("module provides " + service));
    for (ModuleDescriptor.Exports exports : module.exports()) {
      api.add("module exports " + exports);
      Path folder = CLASSES.resolve(exports.source().replace('.', '/'));
      try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.class")) {
        for (Path file : files) {
          String name = file.getFileName().toString().replace(".class", "");
          describe(Class.forName(exports.source() + "." + name));
        }
      }
    }
  }

  private void describe(Class<?> type) throws IllegalAccessException {
    if (!isVisible(type)) {
      return;
    }
    add(
        type,
        "%s extends %s implements %s"
            .formatted(
                type.toGenericString(),
                type.getGenericSuperclass() == null
                    ? "nothing"
                    : type.getGenericSuperclass().getTypeName(),
                List.of(type.getGenericInterfaces())));
    for (Field field : type.getDeclaredFields()) {
      if (isVisible(field)) {
        // Users' classes hold copies of constants.
        boolean constant = Modifier.isStatic(field.getModifiers()) && field.getType().isPrimitive();
        add(type, field.toGenericString() + (constant ? " = " + field.get(null) : ""));
      }
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (isVisible(constructor)) {
        add(type, constructor.toGenericString());
      }
    }
    for (Method method : type.getDeclaredMethods()) {
      if (isVisible(method)) {
        add(type, method.toGenericString());
      }
    }
  }

  private void add(Class<?> type, String declaration) {
    String line = type.getName() + ": " + declaration.replace(type.getName() + ".", "");
    api.add(line.replace("io.github.lucenecatapult.", ""));
  }

  private static boolean isVisible(Class<?> type) {
    return isVisible(type.getModifiers())
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member) {
    return !member.isSynthetic() && isVisible(member.getModifiers());
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
