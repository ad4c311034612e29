package scenarios

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"moccad/client/catalog"
	"moccad/datagen/workload"
	"moccad/internal/hiveql"
	"moccad/internal/profile"
	"moccad/internal/progress"
	"moccad/internal/suggest"
	"moccad/internal/textfile"
)

const maxFileBytes = 256 << 20

// read returns the query or profile file that a key names. Each is read once, and stored with the results.
func (s *Scenario) read(key, value string) (text, path string, err error) {
	return s.readWith(textfile.Read, key, value)
}

// textReader returns the text of a file that is within a limit.
type textReader func(path string, limitBytes int64) (string, error)

func (s *Scenario) readWith(readText textReader, key, value string) (text, path string, err error) {
	id := key + "=" + value
	path = s.path(key, value)
	text, ok := s.inputs.Files[id]
	if !ok && s.stored != nil {
		text, ok = s.stored.Files[id]
	}
	if !ok {
		text, err = readText(path, maxFileBytes)
	}
	if fault, ok := errors.AsType[*textfile.Error](err); ok && fault.Place.Line == 0 {
		return "", path, s.places.Errorf(key, "%v", fault)
	}
	s.inputs.Files[id] = text
	return text, path, err
}

// readProfile returns the built-in profile, or else the file, that a key names.
// A stored run's own constants come first, for a later release may have other built-in ones.
func readProfile[T any](s *Scenario, set profile.Set[T], stored map[string]T, key, value string) (T, error) {
	var none T
	if earlier, ok := stored[value]; ok {
		return earlier, nil
	}
	if text, ok := set.Text(value); ok {
		return set.Decode(text, value)
	}
	if _, err := os.Stat(s.path(key, value)); err != nil && !looksLikePath(value) {
		return none, s.places.Errorf(key, "no file or built-in %s is called %q%s", set.What, value, suggest.Hint(value, set.Names()))
	}
	text, path, err := s.read(key, value)
	if err != nil {
		return none, err
	}
	return set.Decode(text, path)
}

// script is queries as they were written, in one piece of text or several.
type script struct {
	pieces      []piece
	generate    *workload.Spec
	log         *piece
	users       []string
	reset       Reset
	skipInvalid bool
	// checked is the queries, once they have been checked against the dataset.
	checked sequence
}

type piece struct {
	text string
	at   textfile.Place
}

func (s *Scenario) script(key string, q Queries) (script, error) {
	if one(q.File != "")+one(q.Queries != nil)+one(q.Generate != nil)+one(q.Log != "") > 1 {
		return script{}, s.places.Errorf(key, "give only one of queries, file, log and generate")
	}
	if err := s.checkLogKeys(key, &q); err != nil {
		return script{}, err
	}
	if q.Log != "" {
		text, path, err := s.readWith(logReader(key, q.Encoding), key+".log", q.Log)
		log := &piece{text, textfile.Place{File: path}}
		return script{log: log, users: q.Users, reset: q.Reset, skipInvalid: q.SkipInvalid}, err
	}
	fileKey := key + ".file"
	if g := q.Generate; g != nil {
		if inner, err := g.Check(); err != nil {
			return script{}, s.places.Errorf(key+".generate."+inner, "%v", err)
		}
		if g.From == "" {
			return script{generate: g, reset: q.Reset}, nil
		}
		fileKey = key + ".generate.from"
		q.File = filepath.Join(g.From, g.SetFile())
	}
	if q.File != "" {
		text, path, err := s.readWith(queryReader(key, q.Encoding), fileKey, q.File)
		return script{pieces: []piece{{text, textfile.Place{File: path}}}, skipInvalid: q.SkipInvalid}, err
	}
	pieces := make([]piece, len(q.Queries))
	for i, text := range q.Queries {
		pieces[i] = piece{text, s.places.Of(fmt.Sprintf("%s.queries.%d", key, i))}
	}
	return script{pieces: pieces, skipInvalid: q.SkipInvalid}, nil
}

// mostFaults bounds the report on a file in which every query has the same slip.
const mostFaults = 10

// queries cuts a script into queries and checks each against the catalogue. It reports all faults at once.
func (sc script) queries(cat *catalog.Catalog, knownFunctionsOnly bool, log io.Writer) ([]string, error) {
	var texts []string
	var faults []error
	warnings := 0
	for _, p := range sc.pieces {
		for parsed, err := range hiveql.Script(p.text, p.at) {
			var doubt error
			if err == nil {
				doubt, err = checkQuery(parsed, cat, knownFunctionsOnly)
			}
			switch {
			case err == nil:
				texts = append(texts, parsed.SQL)
				if doubt != nil && warnings < mostFaults {
					progress.Note(log, "Warning: %v", doubt)
					warnings++
				}
			case sc.skipInvalid:
				progress.Note(log, "Skipped %v", err)
			case len(faults) == mostFaults:
				return nil, errors.Join(append(faults, textfile.Place{File: p.at.File}.Errorf("there are more faults"))...)
			default:
				faults = append(faults, err)
			}
		}
	}
	return texts, errors.Join(faults...)
}

// checkQuery also returns what may not be meant in a query that is valid.
func checkQuery(parsed *hiveql.Parsed, cat *catalog.Catalog, knownFunctionsOnly bool) (doubt, err error) {
	statement, err := parsed.Bind(cat)
	if err == nil && knownFunctionsOnly {
		err = statement.RefuseUnknown("this backend")
	}
	if err != nil {
		return nil, err
	}
	return parsed.Doubt(statement), nil
}
