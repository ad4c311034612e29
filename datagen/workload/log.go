package workload

import (
	"cmp"
	"slices"
	"time"

	"moccad/datagen/internal/querylog"
)

// Log is queries in sessions, recorded or generated.
type Log struct {
	// Sessions are in the order in which they began.
	Sessions []Session
	// Timed reports whether the queries have times.
	Timed bool
	// Warnings say what had to be assumed in reading it.
	Warnings []string
}

// Session is one sitting of one user. Its name is never empty, and no other session of that user has it.
type Session struct {
	Name, User string
	// Queries are in the order of their times. They have not been checked against any dialect.
	Queries []Query
	// NotQueries counts its other statements, such as SET and INSERT.
	NotQueries int
}

// Query is one query of a session.
type Query struct {
	SQL  string
	Time time.Time
	// Line is where its entry starts in the file, or 0 if it was generated.
	Line int
}

// ReadLog returns the text of a log file, compressed or not. A file of more than limitBytes, packed or unpacked, is refused.
func ReadLog(path string, limitBytes int64) (string, error) { return ReadLogIn(path, limitBytes, "") }

// ReadLogIn is ReadLog for a file in a legacy code page, such as windows-1252.
func ReadLogIn(path string, limitBytes int64, codePage string) (string, error) {
	return querylog.Read(path, limitBytes, codePage)
}

// onlySession is the name of the session in a log that names neither sessions nor users.
const onlySession = "all"

// ParseLog reads a log in any of the formats of docs/logs.md. The file's name is for messages.
func ParseLog(text, file string) (Log, error) {
	parsed, err := querylog.Parse(text, file)
	if err != nil {
		return Log{}, err
	}
	slices.SortStableFunc(parsed.Entries, func(a, b querylog.Entry) int { return a.Time.Compare(b.Time) })
	log := Log{Timed: parsed.Timed, Warnings: parsed.Warnings}
	type identity struct{ name, user string }
	places := make(map[identity]int)
	for _, entry := range parsed.Entries {
		id := identity{cmp.Or(entry.Session, entry.User, onlySession), entry.User}
		if _, known := places[id]; !known {
			places[id] = len(log.Sessions)
			log.Sessions = append(log.Sessions, Session{Name: id.name, User: id.user})
		}
		session := &log.Sessions[places[id]]
		queries, others := entry.Queries()
		session.NotQueries += others
		for _, sql := range queries {
			session.Queries = append(session.Queries, Query{SQL: sql, Time: entry.Time, Line: entry.Line})
		}
	}
	return log, nil
}
