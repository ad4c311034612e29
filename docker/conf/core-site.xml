<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <property><name>fs.defaultFS</name><value>hdfs://namenode:8020</value></property>
  <property><name>hadoop.tmp.dir</name><value>/data</value></property>
  <!-- Daemons start together, and each waits for those it needs. -->
  <property><name>ipc.client.connect.max.retries</name><value>120</value></property>
</configuration>
