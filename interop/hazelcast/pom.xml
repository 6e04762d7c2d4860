<?xml version="1.0" encoding="UTF-8"?>
<!-- Only lists the jar that `run` needs; javac does the compiling. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>polywire</groupId>
  <artifactId>interop-hazelcast</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>com.hazelcast</groupId>
      <artifactId>hazelcast</artifactId>
      <version>5.7.0</version>
    </dependency>
  </dependencies>
</project>
