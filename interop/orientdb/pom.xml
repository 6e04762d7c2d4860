<?xml version="1.0" encoding="UTF-8"?>
<!-- Only lists the jars that `run` needs; javac does the compiling. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>polywire</groupId>
  <artifactId>interop-orientdb</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>com.orientechnologies</groupId>
      <artifactId>orientdb-core</artifactId>
      <version>3.2.27</version>
      <exclusions>
        <!-- The JavaScript engine: large, and no part of serialization. -->
        <exclusion>
          <groupId>org.graalvm.js</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.graalvm.tools</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
