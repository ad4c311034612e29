package hive

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"moccad/internal/textfile"
)

// parseJDBC reads hive2://HOST[:PORT][,…][/DATABASE][;OPTION=VALUE…][?SETTING=VALUE;…], as Hive's JDBC driver does.
func parseJDBC(text string) (Address, error) {
	text, settings, _ := strings.Cut(text, "?")
	place, options, _ := strings.Cut(text, ";")
	hosts, database, _ := strings.Cut(strings.TrimPrefix(place, "hive2://"), "/")
	first, _, several := strings.Cut(hosts, ",")
	a, err := ParseAddress("hive2://" + first + "/" + database)
	if err != nil {
		return Address{}, err
	}
	given := map[string]string{}
	for option := range strings.SplitSeq(options, ";") {
		if name, value, _ := strings.Cut(option, "="); strings.TrimSpace(name) != "" {
			given[strings.ToLower(strings.TrimSpace(name))] = value
		}
	}
	a.settings = settings
	err = a.takeOptions(given, hosts)
	switch {
	case err != nil:
	case several && a.quorum == "":
		err = errors.New("has several hosts, but no serviceDiscoveryMode=zooKeeper")
	case strings.Contains(settings, "#"):
		err = errors.New("has variables after a #, which no query here can use")
	}
	if err != nil {
		return Address{}, textfile.Place{}.Errorf("the Hive address %v", err)
	}
	return a, nil
}

// optionName matches what is safe to repeat. A stray semicolon in a password would make an option of its rest.
var optionName = regexp.MustCompile(
	`^(ssl|http|auth|kerberos|zookeeper|cookie|twoway|keystore|hive\.|sasl|jwt|init|delegation)[a-z.]*$`)

func (a *Address) takeOptions(given map[string]string, hosts string) error {
	take := func(name string) string {
		defer delete(given, name)
		return given[name]
	}
	a.User, a.password = cmp.Or(take("user"), a.User), cmp.Or(take("password"), a.password)
	a.trustFile = take("ssltruststore")
	a.service, _, _ = strings.Cut(take("principal"), "/")
	path, namespace := cmp.Or(strings.Trim(take("httppath"), "/"), "cliservice"), cmp.Or(take("zookeepernamespace"), "hiveserver2")
	for _, harmless := range []string{"truststorepassword", "fetchsize", "retries", "applicationname", "sockettimeout"} {
		take(harmless)
	}
	for _, name := range []string{"authmech", "uid", "pwd"} {
		if _, found := given[name]; found {
			return errors.New("is for Cloudera's driver; in place of AuthMech, UID and PWD, write user, password and any auth=noSasl")
		}
	}
	for name, value := range given {
		switch name + "=" + strings.ToLower(value) {
		case "ssl=false", "transportmode=binary":
		case "ssl=true":
			a.tls = true
		case "auth=nosasl":
			a.noSASL = true
		case "transportmode=http":
			a.httpPath = path
		case "servicediscoverymode=zookeeper":
			a.quorum, a.namespace = hosts, namespace
		default:
			if optionName.MatchString(name) {
				return fmt.Errorf("has %s with a value that is not supported; see the manual on your own Hive", name)
			}
			return errors.New("has an option that is not supported; see the manual on your own Hive")
		}
	}
	return nil
}
