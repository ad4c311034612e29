package hive

import (
	"context"
	"crypto/rand"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-zookeeper/zk"

	"moccad/cluster/hive"
	"moccad/internal/testkit"
)

// inContainer starts a program in HiveServer2's container, and ends it with the test.
func inContainer(t *testing.T, name string, command ...string) {
	log, pid := "/tmp/"+name+".log", "/tmp/"+name+".pid"
	script := "echo $$ >" + pid + `; exec "$@" >` + log + " 2>&1"
	docker(t, append([]string{"exec", "-d", container("hiveserver2"), "sh", "-c", script, "sh"}, command...)...)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(docker(t, "exec", container("hiveserver2"), "tail", "-n", "8", log))
		}
		docker(t, "exec", container("hiveserver2"), "sh", "-c", "kill $(cat "+pid+") || true")
	})
}

// otherServer starts one more HiveServer2 on the cluster, with settings of its own.
func otherServer(t *testing.T, name string, settings ...string) {
	command := []string{"bash", "/opt/start.sh", "hiveserver2"}
	for _, setting := range settings {
		command = append(command, "--hiveconf", setting)
	}
	inContainer(t, name, command...)
}

// containerHost is the address of HiveServer2's container on the cluster's own network.
func containerHost(t *testing.T) string {
	return docker(t, "inspect", "--format", "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}", container("hiveserver2"))
}

func awaitPort(t *testing.T, address string) {
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	for ctx.Err() == nil {
		if conn, err := new(net.Dialer).DialContext(ctx, "tcp", address); err == nil {
			testkit.Check(t, conn.Close())
			return
		}
		time.Sleep(300 * time.Millisecond)
	}
	t.Fatal("nothing listens at ", address)
}

// makeCertificate leaves a key store in the container, and returns the file of its certificate.
func makeCertificate(t *testing.T, host string) string {
	const store = " -keystore /tmp/keys.p12 -storepass storepass -alias hive"
	pem := docker(t, "exec", container("hiveserver2"), "sh", "-c", "rm -f /tmp/keys.p12; "+
		"keytool -genkeypair -keyalg RSA -dname CN=hive -ext san=ip:"+host+store+" 2>/dev/null; keytool -exportcert -rfc"+store)
	return testkit.File(t, "hive.pem", pem)
}

// installPasswordCheck gives the container the class OnePassword, for Hive has no check that works without another server.
func installPasswordCheck(t *testing.T) {
	if _, err := exec.LookPath("javac"); err != nil {
		testkit.Missing(t, "the program javac")
	}
	const signature = "void Authenticate(String user, String password) throws javax.security.sasl.AuthenticationException"
	dir := t.TempDir()
	for name, text := range map[string]string{
		"PasswdAuthenticationProvider": "package org.apache.hive.service.auth; public interface PasswdAuthenticationProvider {" +
			signature + ";}",
		"OnePassword": "public class OnePassword implements org.apache.hive.service.auth.PasswdAuthenticationProvider { public " +
			signature + `{ if (!password.equals("s3cret")) throw new javax.security.sasl.AuthenticationException("no"); }}`,
	} {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name+".java"), []byte(text), 0o644))
	}
	compile := exec.CommandContext(t.Context(), "javac", "--release", "11", "OnePassword.java", "PasswdAuthenticationProvider.java")
	compile.Dir = dir
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	docker(t, "cp", filepath.Join(dir, "OnePassword.class"), container("hiveserver2")+":/opt/conf/")
}

// register lists a server in ZooKeeper as it would itself, but by its address, for its name is known only on
// the cluster's network.
func register(t *testing.T, zooKeeper, server string) {
	conn, _, err := zk.Connect([]string{zooKeeper}, time.Minute, zk.WithLogInfo(false))
	testkit.Check(t, err)
	defer conn.Close()
	for _, path := range []string{"/hiveserver2", "/hiveserver2/serverUri=" + server + ";version=4.0.1;sequence=0000000000"} {
		if _, err := conn.Create(path, nil, 0, zk.WorldACL(zk.PermAll)); !errors.Is(err, zk.ErrNodeExists) {
			testkit.Check(t, err)
		}
	}
}

func TestOtherPeoplesServers(t *testing.T) {
	if !everything() {
		t.Skip("it takes minutes; set TESTBED_HIVE=all")
	}
	address := keptCluster(t)
	host := containerHost(t)
	certificate := makeCertificate(t, host)
	installPasswordCheck(t)
	otherServer(t, "guarded", "hive.server2.transport.mode=all",
		"hive.server2.thrift.port=10010", "hive.server2.thrift.http.port=10011",
		"hive.server2.use.SSL=true", "hive.server2.keystore.path=/tmp/keys.p12", "hive.server2.keystore.password=storepass",
		"hive.server2.authentication=CUSTOM", "hive.server2.custom.authentication.class=OnePassword",
		"hive.mapred.mode=strict",
		"hive.conf.restricted.list=hive.vectorized.execution.enabled,hive.query.results.cache.enabled,tez.queue.name")
	inContainer(t, "zookeeper", "java", "-Xmx128m", "-Dzookeeper.admin.enableServer=false",
		"-cp", "/opt/conf:/opt/hive/*:/opt/hadoop/*",
		"org.apache.zookeeper.server.ZooKeeperServerMain", "2181", "/tmp/zookeeper-"+rand.Text())
	otherServer(t, "open", "hive.server2.thrift.port=10020", "hive.server2.authentication=NOSASL")
	for _, port := range []string{":10010", ":10011", ":10020", ":2181"} {
		awaitPort(t, host+port)
	}
	register(t, host+":2181", host+":10020")

	jdbc := func(port, options string) string {
		return "jdbc:hive2://" + host + port + "/" + address.Database + options
	}
	secure := ";ssl=true;sslTrustStore=" + certificate + ";user=ann;password="
	const computes = "SELECT id % 7 FROM exp_table WHERE id < 9"
	for _, c := range []struct {
		name, backend string
		code          int
		want          string
	}{
		{"TLS, a password, strict mode and a refused setting", jdbc(":10010", secure+"s3cret"), 0,
			"Cannot modify hive.vectorized.execution.enabled at runtime"},
		{"Hive's result cache is to be off", jdbc(":10010", secure+"s3cret"), 0,
			"Cannot modify hive.query.results.cache.enabled at runtime"},
		{"HTTP", jdbc(":10011", secure+"s3cret;transportMode=http"), 0, "Verified"},
		{"NOSASL and ZooKeeper", jdbc(":2181", ";auth=noSasl;serviceDiscoveryMode=zooKeeper"), 0, "Verified"},
		{"a wrong password", jdbc(":10010", secure+"wrong"), 1, "Error validating the login"},
		{"a wrong password over HTTP", jdbc(":10011", secure+"wrong;transportMode=http"), 1, "401"},
		{"an unknown certificate", jdbc(":10010", ";ssl=true"), 1, "certificate"},
		{"a refused session", jdbc(":10010", secure+"s3cret?tez.queue.name=q"), 1, "Cannot modify tez.queue.name"},
	} {
		t.Run(c.name, func(t *testing.T) {
			output := runOn(t, c.backend, c.code, computes)
			if !strings.Contains(output, c.want) || strings.Contains(output, "s3cret") {
				t.Errorf("got %s\nwant %s", output, c.want)
			}
		})
	}
}

func TestADeniedTableFailsOnlyItsOwnQueries(t *testing.T) {
	if !everything() {
		t.Skip("it takes a minute; set TESTBED_HIVE=all")
	}
	unguarded := keptCluster(t)
	const security = "org.apache.hadoop.hive.ql.security."
	otherServer(t, "authorising", "hive.server2.thrift.port=10030", "hive.security.authorization.enabled=true",
		"hive.security.authorization.manager="+security+"authorization.plugin.sqlstd.SQLStdHiveAuthorizerFactory",
		"hive.security.authenticator.manager="+security+"SessionStateUserAuthenticator")
	asAnn := hive.Address{Host: containerHost(t), Port: 10030, User: "ann", Database: "anns"}
	awaitPort(t, asAnn.Host+":10030")
	administer(t, unguarded, "DROP DATABASE IF EXISTS anns CASCADE")
	administer(t, asAnn, "CREATE DATABASE anns", "CREATE TABLE anns.own (id int)", "INSERT INTO anns.own VALUES (1), (2)")
	administer(t, unguarded, "CREATE TABLE anns.salaries (id int)")

	backend := "hive2://ann@" + asAnn.Host + ":10030/anns"
	runOn(t, backend, 0, "SELECT id AS salaries FROM own")
	if output := runOn(t, backend, 2, "SELECT id FROM salaries"); !strings.Contains(output, "Permission denied") {
		t.Errorf("got %s", output)
	}
}
