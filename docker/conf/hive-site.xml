<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <property><name>hive.metastore.uris</name><value>thrift://metastore:9083</value></property>
  <property><name>hive.metastore.warehouse.dir</name><value>/warehouse</value></property>
  <!-- The database is reachable on the cluster's private network only. -->
  <property><name>javax.jdo.option.ConnectionURL</name><value>jdbc:mariadb://mariadb:3306/metastore</value></property>
  <property><name>javax.jdo.option.ConnectionDriverName</name><value>org.mariadb.jdbc.Driver</value></property>
  <property><name>javax.jdo.option.ConnectionUserName</name><value>hive</value></property>
  <property><name>javax.jdo.option.ConnectionPassword</name><value>hive</value></property>
  <property><name>hive.metastore.event.db.notification.api.auth</name><value>false</value></property>
  <property><name>hive.execution.engine</name><value>tez</value></property>
  <property><name>hive.tez.container.size</name><value>1024</value></property>
  <property><name>hive.server2.webui.port</name><value>0</value></property>
  <property><name>hive.server2.sleep.interval.between.start.attempts</name><value>3s</value></property>
  <property><name>hive.server2.enable.doAs</name><value>false</value></property>
  <property><name>hive.exec.submitviachild</name><value>false</value></property>
  <property><name>hive.exec.submit.local.task.via.child</name><value>false</value></property>
  <!-- Honest timings: every query runs as a job, and none is answered from statistics or an earlier result. -->
  <property><name>hive.fetch.task.conversion</name><value>none</value></property>
  <property><name>hive.compute.query.using.stats</name><value>false</value></property>
  <property><name>hive.query.results.cache.enabled</name><value>false</value></property>
  <!-- These functions run arbitrary Java or read the server's files. -->
  <property><name>hive.server2.builtin.udf.blacklist</name><value>reflect,reflect2,java_method,in_file</value></property>
</configuration>
