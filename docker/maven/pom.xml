<?xml version="1.0" encoding="UTF-8"?>
<!-- The pinned versions. The three sets resolve apart because their libraries conflict. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>moccad</groupId>
  <artifactId>jars</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <properties>
    <hadoop.version>3.3.6</hadoop.version>
    <hive.version>4.0.1</hive.version>
    <tez.version>0.10.4</tez.version>
  </properties>
  <!-- Repositories that Hive's own POMs name, switched off: everything comes from Maven Central. -->
  <repositories>
    <repository><id>repository-release</id><url>file:///none</url><releases><enabled>false</enabled></releases><snapshots><enabled>false</enabled></snapshots></repository>
    <repository><id>shibboleth</id><url>file:///none</url><releases><enabled>false</enabled></releases><snapshots><enabled>false</enabled></snapshots></repository>
    <repository><id>apache.snapshots</id><url>file:///none</url><releases><enabled>false</enabled></releases><snapshots><enabled>false</enabled></snapshots></repository>
  </repositories>
  <build><pluginManagement><plugins><plugin>
    <artifactId>maven-dependency-plugin</artifactId>
    <version>3.6.1</version>
    <configuration>
      <includeScope>runtime</includeScope>
      <includeTypes>jar</includeTypes>
      <outputDirectory>/opt/${project.artifactId}</outputDirectory>
      <artifact>org.apache.hive:hive-standalone-metastore-server:${hive.version}:tar.gz:bin</artifact>
    </configuration>
  </plugin></plugins></pluginManagement></build>
</project>
