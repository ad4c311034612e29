// Package querylog owns the formats in which queries are recorded: tables,
// JSON Lines, and the logs of PostgreSQL and HiveServer2.
package querylog

import (
	"strings"
	"time"

	"moccad/internal/textfile"
)

// MaxEntries bounds a log, for a run keeps a record of every query.
const MaxEntries = 1_000_000

// Entry is what a client sent at one time: mostly one statement.
type Entry struct {
	// SQL is in HiveQL's spelling of strings and names.
	SQL           string
	Session, User string
	Time          time.Time
	// Line is where the entry starts in the file.
	Line int
}

// Log is the entries of a file, in its order.
type Log struct {
	Entries []Entry
	// Timed reports whether the entries have times. Either all do or none.
	Timed bool
	// Warnings say what had to be assumed.
	Warnings []string
}

// Parse reads a log, whose format it tells from the text. The file's name is for messages.
func Parse(text, file string) (Log, error) {
	b := &builder{file: file}
	if err := b.read(text); err != nil {
		return Log{}, err
	}
	if len(b.log.Entries) == 0 {
		return Log{}, b.at(0).Errorf("the log has no statements")
	}
	return b.log, nil
}

// builder collects the entries that a format finds.
type builder struct {
	file string
	log  Log
	// clock is that of the first entry.
	clock clock
}

func (b *builder) at(line int) textfile.Place { return textfile.Place{File: b.file, Line: line} }

func (b *builder) read(text string) error {
	body := strings.TrimLeft(text, " \t\n")
	first, _, _ := strings.Cut(body, "\n")
	firstLine := 1 + strings.Count(text[:len(text)-len(body)], "\n")
	if body == "" {
		return nil
	}
	if strings.HasPrefix(body, "{") {
		return b.readJSONLines(text)
	}
	if separator, ok := separatorOf(text); ok {
		return b.readTable(text, separator)
	}
	if isPostgresCSV(first) {
		return b.readPostgresCSV(text)
	}
	for line := range strings.Lines(text) {
		if isHiveCommand(line) {
			return b.readHive(text)
		}
		if _, _, _, ok := cutSeverity(line); ok {
			return b.readPostgres(text)
		}
	}
	if table, line, ok := withoutTitle(text); ok {
		b.log.Warnings = append(b.log.Warnings, b.at(line).String()+": this is the header, and the lines above it are left out")
		separator, _ := separatorOf(table)
		return b.readTable(table, separator)
	}
	if strings.HasPrefix(body, "[") {
		return b.at(firstLine).Errorf("this looks like a JSON array; write JSON Lines, with one object on each line")
	}
	return b.at(firstLine).Errorf("%.80q is not a header with a column called %s, and this is no statement log of "+
		"PostgreSQL or HiveServer2; for plain SQL, use the key file instead of log", first, queryField.choices())
}

// add takes an entry and its time as it was written, which is "" if it has none.
func (b *builder) add(entry Entry, written string) error {
	at := b.at(entry.Line)
	if len(b.log.Entries) == MaxEntries {
		return at.Errorf("the log has more than the limit of %d entries; split it", MaxEntries)
	}
	moment, on, err := parseTime(written)
	if err != nil {
		return at.Errorf("%v", err)
	}
	if len(b.log.Entries) == 0 {
		b.clock = on
		b.log.Timed = on != noClock
		if on == stopwatch {
			const warning = ": the times are too small to count from 1970, and are taken to be seconds"
			b.log.Warnings = append(b.log.Warnings, at.String()+warning)
		}
	}
	if on != b.clock {
		return at.Errorf("this entry has %s, and that of line %d has %s; write all times alike", on, b.log.Entries[0].Line, b.clock)
	}
	entry.Time = moment
	b.log.Entries = append(b.log.Entries, entry)
	return nil
}
