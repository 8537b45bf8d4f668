<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.lucenecatapult</groupId>
    <artifactId>lucene-catapult-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>lucene-catapult</artifactId>
  <name>lucene-catapult</name>

  <dependencies>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-test-framework</artifactId>
      <version>${lucene.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-codecs</artifactId>
      <version>${lucene.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-join</artifactId>
      <version>${lucene.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- Minutes and gigabytes: HugeIT, and the hard data and the long streams at ten times their size. -->
    <profile>
      <id>huge</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>default-test</id>
                <configuration>
                  <test>HugeIT#aMillion*,HardDataTest,LearningTest#*Drift*</test>
                  <systemPropertyVariables>
                    <tests.multiplier>10</tests.multiplier>
                  </systemPropertyVariables>
                </configuration>
              </execution>
              <execution>
                <id>large-heap</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>HugeIT#*Gibibytes+*Nodes</test>
                  <argLine>-Xmx5g --enable-native-access=ALL-UNNAMED ${vector.module}</argLine>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
