# One image for every daemon of the cluster; the first argument picks the role.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS java
RUN apt-get update \
 && mkdir -p /usr/share/man/man1 \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      openjdk-17-jre-headless mariadb-server procps tini \
 && rm -rf /var/lib/apt/lists/* /var/lib/mysql \
 && ln -s /usr/lib/jvm/java-17-openjdk-* /opt/java

FROM java AS jars
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends maven
COPY maven /maven
RUN for set in hadoop hive tez; do \
      mvn --batch-mode --no-transfer-progress --strict-checksums -f /maven/$set.xml dependency:copy-dependencies || exit 1; \
    done
RUN mvn --batch-mode --no-transfer-progress --strict-checksums -f /maven/pom.xml dependency:copy \
 && tar -xzOf /opt/jars/*.tar.gz --wildcards '*/mysql/hive-schema-4.0.0.mysql.sql' > /opt/metastore-schema.sql

FROM java
COPY --from=jars /opt/hadoop /opt/hadoop
COPY --from=jars /opt/hive /opt/hive
COPY --from=jars /opt/tez /opt/tez
COPY --from=jars /opt/metastore-schema.sql /opt/
COPY conf /opt/conf
COPY start.sh /opt/
# The HDFS jar has no web pages, and its daemons refuse to start without these folders.
RUN mkdir -p /opt/conf/webapps/hdfs /opt/conf/webapps/datanode /opt/conf/webapps/static /data
ENV JAVA_HOME=/opt/java HADOOP_HOME=/opt/hadoop LANG=C.UTF-8
ENTRYPOINT ["tini", "-g", "--", "bash", "/opt/start.sh"]
