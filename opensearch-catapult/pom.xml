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

  <artifactId>opensearch-catapult</artifactId>
  <name>opensearch-catapult</name>
  <description>Vector search that gets faster as it is queried</description>

  <properties>
    <!-- OpenSearch installs only a plugin that was built for its exact version. -->
    <opensearch.version>3.8.0</opensearch.version>
    <plugin.zip.name>${project.artifactId}-${project.version}-for-${opensearch.version}</plugin.zip.name>
    <!-- The jar has one name for all OpenSearch versions, so an existing one may be stale. -->
    <maven.jar.forceCreation>true</maven.jar.forceCreation>
    <skipTests>false</skipTests>
    <skipITs>${skipTests}</skipITs>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.github.lucenecatapult</groupId>
      <artifactId>lucene-catapult</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-core</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.opensearch</groupId>
      <artifactId>opensearch</artifactId>
      <version>${opensearch.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.opensearch.client</groupId>
      <artifactId>opensearch-rest-client</artifactId>
      <version>${opensearch.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>2.22.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <!-- Or Maven would find the classes built against another OpenSearch up to date. -->
    <outputDirectory>${project.build.directory}/classes-${opensearch.version}</outputDirectory>
    <plugins>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <version>3.7.1</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>src/main/assembly/plugin.xml</descriptor>
              </descriptors>
              <finalName>${plugin.zip.name}</finalName>
              <appendAssemblyId>false</appendAssemblyId>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>distribution</id>
            <phase>pre-integration-test</phase>
            <goals>
              <goal>copy</goal>
            </goals>
            <configuration>
              <skip>${skipITs}</skip>
              <artifact>org.opensearch.distribution.integ-test-zip:opensearch:${opensearch.version}:zip</artifact>
              <outputDirectory>${project.build.directory}/distribution</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.5.4</version>
        <configuration>
          <useModulePath>false</useModulePath>
          <argLine>-Xmx${test.heap} --enable-native-access=ALL-UNNAMED ${vector.module}</argLine>
          <systemPropertyVariables>
            <catapult.nodeScript>${project.basedir}/node</catapult.nodeScript>
            <catapult.distribution>${project.build.directory}/distribution/opensearch-${opensearch.version}.zip</catapult.distribution>
            <catapult.plugin>${project.build.directory}/${plugin.zip.name}.zip</catapult.plugin>
            <catapult.logs>${project.build.directory}/node-logs</catapult.logs>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
