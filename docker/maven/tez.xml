<?xml version="1.0" encoding="UTF-8"?>
<!-- Tez, without the libraries that Hadoop already brings. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>moccad</groupId><artifactId>jars</artifactId><version>1</version><relativePath>pom.xml</relativePath></parent>
  <artifactId>tez</artifactId>
  <packaging>pom</packaging>
  <dependencies>
    <dependency><groupId>org.apache.tez</groupId><artifactId>tez-api</artifactId><version>${tez.version}</version></dependency>
    <dependency><groupId>org.apache.tez</groupId><artifactId>tez-common</artifactId><version>${tez.version}</version></dependency>
    <dependency><groupId>org.apache.tez</groupId><artifactId>tez-dag</artifactId><version>${tez.version}</version></dependency>
    <dependency><groupId>org.apache.tez</groupId><artifactId>tez-mapreduce</artifactId><version>${tez.version}</version></dependency>
    <dependency><groupId>org.apache.tez</groupId><artifactId>tez-runtime-internals</artifactId><version>${tez.version}</version></dependency>
    <dependency><groupId>org.apache.tez</groupId><artifactId>tez-runtime-library</artifactId><version>${tez.version}</version></dependency>
  </dependencies>
  <build><plugins><plugin>
    <artifactId>maven-dependency-plugin</artifactId>
    <configuration>
      <includeArtifactIds>tez-api,tez-common,tez-dag,tez-mapreduce,tez-runtime-internals,tez-runtime-library,hadoop-shim,RoaringBitmap,shims,commons-collections4,commons-lang,async-http-client,protobuf-java</includeArtifactIds>
    </configuration>
  </plugin></plugins></build>
</project>
