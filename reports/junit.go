package reports

import (
	"encoding/xml"
	"fmt"
	"io"

	"moccad/scenarios"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Skipped  int         `xml:"skipped,attr,omitempty"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string       `xml:"classname,attr"`
	Name    string       `xml:"name,attr"`
	Failure *junitReason `xml:"failure"`
	Skipped *junitReason `xml:"skipped"`
}

type junitReason struct {
	Message string `xml:"message,attr"`
}

func (s *junitSuite) add(name string, holds bool, detail string) {
	c := junitCase{Class: s.Name, Name: name}
	if !holds {
		c.Failure = &junitReason{detail}
		s.Failures++
	}
	s.Cases = append(s.Cases, c)
	s.Tests++
}

func (s *junitSuite) skip(name, why string) {
	s.Cases = append(s.Cases, junitCase{Class: s.Name, Name: name, Skipped: &junitReason{why}})
	s.Tests++
	s.Skipped++
}

func (s *junitSuite) write(w io.Writer) error {
	text, err := xml.MarshalIndent(s, "", " ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	return err
}

// WriteJUnit writes a test case for each line of the expect block, and one for the queries themselves.
func WriteJUnit(w io.Writer, r *scenarios.Result) error {
	suite := junitSuite{Name: r.Scenario.Name}
	fault := firstFault(r)
	suite.add("no query fails or differs from the cloud", fault == "", fault)
	for _, check := range r.Checks() {
		suite.add(check.Expect, check.Holds, check.Detail)
	}
	return suite.write(w)
}

// firstFault says why a result is incomplete, or else which query first went wrong. It is "" if all is well.
func firstFault(r *scenarios.Result) string {
	if r.Incomplete != "" {
		return r.Incomplete
	}
	for _, run := range r.Runs {
		if faults := run.Faults(); len(faults) > 0 {
			return faults[0].SQL + ": " + faults[0].Error
		}
	}
	return ""
}
