package scenarios

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"moccad/client/catalog"
	"moccad/datagen/workload"
	"moccad/internal/hiveql"
	"moccad/internal/progress"
	"moccad/internal/textfile"
)

// Skipped counts the statements of a log that were not played.
type Skipped struct {
	// NotQueries are such as SET and INSERT. Invalid queries were passed over under skip_invalid.
	NotQueries int `json:"not_queries"`
	Invalid    int `json:"invalid"`
}

// checkLogKeys checks the keys that go with sessions, and puts the reset in lower case.
func (s *Scenario) checkLogKeys(key string, q *Queries) error {
	hasSessions := q.Log != "" || q.Generate != nil && q.Generate.HasSessions()
	switch {
	case q.Users != nil && q.Log == "":
		return s.places.Errorf(key+".users", "this key is for a log")
	case q.Users != nil && len(q.Users) == 0:
		return s.places.Errorf(key+".users", "name a user, or leave the key out for all")
	case q.Reset == "":
		return nil
	case key == "warmup":
		return s.places.Errorf(key+".reset", "this key is for the workload; a warm-up is played in one piece")
	case !hasSessions:
		return s.places.Errorf(key+".reset", "this key is for a workload with sessions: a log, or the generator brush")
	}
	return choice(s, key+".reset", &q.Reset, string(ResetSession), string(ResetUser), string(ResetNever))
}

// sequenceOfLog reads a script's log, and checks the queries of the users that are wanted. It reports all faults at once.
func (s *Scenario) sequenceOfLog(key string, sc *script, check logCheck) (sequence, error) {
	log, err := workload.ParseLog(sc.log.text, sc.log.at.File)
	if err != nil {
		return sequence{}, err
	}
	for _, warning := range log.Warnings {
		progress.Note(check.notes, "Warning: %s", warning)
	}
	if log.Sessions, err = ofUsers(log.Sessions, sc.users); err != nil {
		return sequence{}, s.places.Errorf(key+".users", "%v", err)
	}
	skipped, err := check.keepValid(log.Sessions, sc)
	if err != nil {
		return sequence{}, err
	}
	played, err := s.arrange(key, log, sc.reset)
	if err == nil && played.queries == nil {
		err = sc.log.at.Errorf("the log has no valid query to play; it has %d invalid ones, and %s of other kinds",
			skipped.Invalid, count(skipped.NotQueries, "statement"))
	}
	played.skipped = &skipped
	return played, err
}

// ofUsers returns the sessions of some users, or all if none is named.
func ofUsers(sessions []workload.Session, users []string) ([]workload.Session, error) {
	if users == nil {
		return sessions, nil
	}
	known := make(map[string]bool)
	for _, session := range sessions {
		if session.User != "" {
			known[session.User] = true
		}
	}
	if len(known) == 0 {
		return nil, errors.New("the log names no users")
	}
	for _, user := range users {
		if !known[user] {
			return nil, fmt.Errorf("the log has no user %q; it has %s", user, listed(slices.Sorted(maps.Keys(known))))
		}
	}
	return slices.DeleteFunc(sessions, func(s workload.Session) bool { return !slices.Contains(users, s.User) }), nil
}

func listed(names []string) string {
	const most = 50
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}

// logCheck checks the queries of a log against a catalogue.
type logCheck struct {
	catalog            *catalog.Catalog
	knownFunctionsOnly bool
	notes              io.Writer
}

// keepValid takes the invalid queries out of the sessions if the script allows that, and otherwise reports them.
func (c logCheck) keepValid(sessions []workload.Session, sc *script) (Skipped, error) {
	var skipped Skipped
	var faults []error
	warnings := 0
	valid := make(map[string]bool) // a log repeats itself
	for i := range sessions {
		session := &sessions[i]
		skipped.NotQueries += session.NotQueries
		for _, q := range session.Queries {
			if valid[q.SQL] {
				continue
			}
			at := textfile.Place{File: sc.log.at.File, Line: q.Line}
			doubt, err := c.parse(q.SQL, at)
			switch {
			case err == nil:
				valid[q.SQL] = true
				if doubt != nil && warnings < mostFaults {
					progress.Note(c.notes, "Warning: %s: in the query, %v", at, doubt)
					warnings++
				}
			case sc.skipInvalid:
				skipped.Invalid++
				progress.Note(c.notes, "Skipped %v", err)
			case len(faults) == mostFaults:
				more := sc.log.at.Errorf("there are more faults; skip_invalid: true passes over such queries")
				return skipped, errors.Join(append(faults, more)...)
			default:
				faults = append(faults, err)
			}
		}
		session.Queries = slices.DeleteFunc(session.Queries, func(q workload.Query) bool { return !valid[q.SQL] })
	}
	return skipped, errors.Join(faults...)
}

// parse gives a fault the place of its entry. Quotes and escapes keep a place within the query from being one in the file.
func (c logCheck) parse(sql string, at textfile.Place) (doubt, err error) {
	parsed, err := hiveql.Parse(sql)
	if err == nil {
		doubt, err = checkQuery(parsed, c.catalog, c.knownFunctionsOnly)
	}
	if fault, ok := errors.AsType[*textfile.Error](err); ok && fault.Place.Line > 0 {
		return nil, at.Errorf("%s (%s of the query)", fault.Cause, fault.Place)
	}
	if err != nil {
		return nil, at.Errorf("%v", err)
	}
	return doubt, nil
}
