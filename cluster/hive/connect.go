package hive

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/apache/thrift/lib/go/thrift"
	"github.com/beltran/gohive"
	"github.com/beltran/gohive/hiveserver"
	"github.com/go-zookeeper/zk"

	"moccad/cluster"
)

const connectTimeout = 30 * time.Second

func connect(ctx context.Context, a Address, warn func(string)) (*session, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, connectTimeout, fmt.Errorf("no answer within %v", connectTimeout))
	defer cancel()
	s := &session{address: a, link: &link{vital: a.httpPath == ""}, warn: warn}
	opened := make(chan error, 1)
	go func() { opened <- guarded(s.open) }()
	var err error
	select {
	case err = <-opened:
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	if err == nil {
		return s, nil
	}
	s.link.cut()
	if errors.Is(err, io.EOF) {
		err = errors.New("the server closed the connection; is it still starting, or " +
			"does it differ from the address in TLS, NOSASL or HTTP transport")
	}
	return nil, fmt.Errorf("%w: cannot connect to %s: %s", cluster.ErrUnavailable, a, a.scrub(err.Error()))
}

func (s *session) open() error {
	a := s.address
	config, err := s.configuration()
	if err != nil {
		return err
	}
	auth := "NONE" // which is SASL PLAIN, with the user and password
	switch {
	case a.service != "" && !hasKerberos:
		return errors.New("this build has no Kerberos; install libkrb5-dev, and build with `go install -tags kerberos ./cmd/testbed`")
	case a.service != "":
		auth = "KERBEROS"
	case a.noSASL && a.httpPath == "":
		auth = "NOSASL"
	}
	if a.quorum != "" {
		quietZooKeeper()
		s.conn, err = gohive.ConnectZookeeper(a.quorum, auth, config)
		if err != nil { // gohive drops each server's own error
			err = fmt.Errorf("%w; name one of its servers in the address to see why", err)
		}
	} else {
		s.conn, err = gohive.Connect(a.Host, a.Port, auth, config)
	}
	if err != nil {
		return err
	}
	s.link.broken.Store(false) // another of ZooKeeper's servers may have failed first
	s.link.lock.Lock()
	defer s.link.lock.Unlock()
	return refusalIn(s.link.greeting)
}

var quietZooKeeper = sync.OnceFunc(func() { zk.DefaultLogger = log.New(io.Discard, "", 0) })

func (s *session) configuration() (*gohive.ConnectConfiguration, error) {
	a := s.address
	config := gohive.NewConnectConfiguration()
	config.Username, config.Password, config.Service = a.User, a.password, a.service
	config.PollIntervalInMillis = 2 // the default of 200 would be added to our timings
	config.FetchSize = 10_000
	config.MaxSize = cluster.MaxAnswerBytes
	config.DialContext = s.link.dial
	config.ZookeeperNamespace = a.namespace
	config.HiveConfiguration = map[string]string{}
	for setting := range strings.SplitSeq(a.settings, ";") {
		if name, value, found := strings.Cut(setting, "="); found {
			config.HiveConfiguration["set:hiveconf:"+name] = value
		}
	}
	if a.httpPath != "" {
		config.TransportMode, config.HTTPPath = "http", a.httpPath
	}
	// The link encrypts, and not gohive, so that the server's greeting can be read.
	var err error
	s.link.tls, err = a.tlsConfig()
	return config, err
}

func (a Address) tlsConfig() (*tls.Config, error) {
	if !a.tls {
		return nil, nil
	}
	if a.trustFile == "" {
		return &tls.Config{}, nil
	}
	text, err := os.ReadFile(a.trustFile)
	if err != nil {
		return nil, err
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM(text) {
		const remedy = "`keytool -list -rfc -keystore FILE` prints those of a Java store so"
		return nil, fmt.Errorf("%s has no certificate as PEM; %s", a.trustFile, remedy)
	}
	return &tls.Config{RootCAs: roots}, nil
}

// refusalIn returns the reason for which the server opened no session. gohive drops it, so it is read from the bytes that came.
func refusalIn(greeting []byte) error {
	const name, sequenceBytes = "OpenSession", 4
	_, reply, found := bytes.Cut(greeting, []byte(name))
	if !found || len(reply) < sequenceBytes {
		return nil
	}
	buffer := &thrift.TMemoryBuffer{Buffer: bytes.NewBuffer(reply[sequenceBytes:])}
	var result hiveserver.TCLIServiceOpenSessionResult
	// The status comes first, so it does no harm if the rest is cut off.
	_ = result.Read(context.Background(), thrift.NewTBinaryProtocolConf(buffer, nil))
	opened := result.Success
	if opened == nil || opened.Status == nil || opened.Status.StatusCode != hiveserver.TStatusCode_ERROR_STATUS {
		return nil
	}
	return fmt.Errorf("the server opened no session: %.600s", opened.Status.GetErrorMessage())
}
