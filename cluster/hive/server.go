package hive

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/beltran/gohive"

	"moccad/client/catalog"
	"moccad/client/cost"
	"moccad/cluster"
	"moccad/internal/hiveql"
	"moccad/internal/progress"
)

// Server is a small pool of long-lived connections, for which callers queue.
// Each connection has its own application master, which takes seconds to start.
type Server struct {
	address Address
	// pool holds a nil for each connection that is yet to be made.
	pool chan *session

	// Log, which may be nil, gets warnings. It is set before the server is used.
	Log    io.Writer
	warned *sync.Map
}

// NewServer returns a pool of up to the given number of connections. It connects when first used.
func NewServer(address Address, connections int) *Server {
	s := &Server{address: address, pool: make(chan *session, max(connections, 1)), warned: new(sync.Map)}
	for range cap(s.pool) {
		s.pool <- nil
	}
	return s
}

func (s *Server) warn(text string) {
	if _, told := s.warned.LoadOrStore(text, true); !told {
		progress.Note(s.Log, "Warning: %s", text)
	}
}

// Address returns where the server is.
func (s *Server) Address() Address { return s.address }

// Close waits for the running statements and closes the connections. The pool can be used again.
func (s *Server) Close() {
	for range cap(s.pool) {
		if session := <-s.pool; session != nil {
			session.close()
		}
		defer func() { s.pool <- nil }()
	}
}

func (s *Server) with(ctx context.Context, database string, use func(*session) error) (err error) {
	var held *session
	select {
	case held = <-s.pool:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	defer func() {
		if held != nil && held.link.broken.Load() {
			held.close()
			held = nil
		}
		s.pool <- held
	}()
	if held == nil {
		if held, err = connect(ctx, s.address, s.warn); err != nil {
			return err
		}
	}
	if database != "" && held.database != database {
		if err := held.run(ctx, "USE "+quote(database), nil); err != nil {
			return err
		}
		held.database = database
	}
	return use(held)
}

func quote(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

// command runs a statement of the testbed's own and returns its rows, trimmed and with "" for NULL.
func (s *Server) command(ctx context.Context, database, statement string) (table [][]string, err error) {
	err = s.with(ctx, database, func(session *session) error {
		verb, _, _ := strings.Cut(statement, " ")
		if verb != "SELECT" && verb != "SHOW" && verb != "DESCRIBE" {
			return session.run(ctx, statement, nil)
		}
		return session.run(ctx, statement, func(cursor *gohive.Cursor) error {
			return fetch(ctx, cursor, func(row []*string) error {
				texts := make([]string, len(row))
				for i, value := range row {
					if value != nil {
						texts[i] = strings.TrimSpace(*value)
					}
				}
				table = append(table, texts)
				return nil
			})
		})
	})
	return table, err
}

// warmUp needs no table, and its grouping and sorting make it a job of several stages. A strict server wants the LIMIT.
const warmUp = "SELECT n, count(*) FROM (SELECT explode(array(1, 2, 2)) AS n) numbers GROUP BY n ORDER BY n LIMIT 9"

func (s *session) warmUp(ctx context.Context) error {
	if s.warm {
		return nil
	}
	s.set(ctx, noResultCache, "A repeated query may then be answered from Hive's own cache, and timed as if it had run")
	groups := 0
	err := s.run(ctx, warmUp, func(cursor *gohive.Cursor) error {
		return fetch(ctx, cursor, func([]*string) error {
			groups++
			return nil
		})
	})
	if err != nil {
		return fmt.Errorf("in the testbed's own first query, which starts the session's jobs: %w", err)
	}
	if groups != 2 {
		return fmt.Errorf("hive: a query for two rows gave %d", groups)
	}
	s.warm = true
	return nil
}

// Ready returns nil once a connection has run a real job.
func (s *Server) Ready(ctx context.Context) error {
	return s.with(ctx, "", func(session *session) error { return session.warmUp(ctx) })
}

// Backend returns one database of the server. Closing it leaves the server open.
func (s *Server) Backend(ctx context.Context, name, database string) (cluster.Backend, error) {
	return s.BackendFor(ctx, name, database, func(string) bool { return true })
}

// BackendFor is Backend with a catalogue of only the tables that are wanted.
func (s *Server) BackendFor(ctx context.Context, name, database string, wanted func(table string) bool) (cluster.Backend, error) {
	return s.BackendOf(ctx, name, Tables{Database: database, Wanted: wanted})
}

// Tables picks what a catalogue describes.
type Tables struct {
	Database string
	// Wanted picks among that database's tables.
	Wanted func(table string) bool
	// Others has tables of other databases, as DATABASE.TABLE. A name that is no table's is passed over.
	Others []string
}

// BackendOf is Backend with a catalogue of the tables that are picked.
func (s *Server) BackendOf(ctx context.Context, name string, tables Tables) (cluster.Backend, error) {
	version, err := s.command(ctx, tables.Database, "SELECT version()")
	if err != nil {
		return nil, err
	}
	b := &backend{server: s, tables: tables, info: cluster.Info{Name: name, Timed: true, Measured: true}}
	if len(version) == 1 {
		number, _, _ := strings.Cut(version[0][0], " ")
		b.info.Version = "Hive " + number
	}
	return b, nil
}

type backend struct {
	server *Server
	tables Tables
	info   cluster.Info

	lock    sync.Mutex
	catalog *catalog.Catalog
}

func (b *backend) Info() cluster.Info { return b.info }

func (b *backend) Close() error { return nil }

func (b *backend) Catalog(ctx context.Context) (cat *catalog.Catalog, err error) {
	b.lock.Lock()
	defer b.lock.Unlock()
	if b.catalog != nil {
		return b.catalog, nil
	}
	if cat, err = b.server.readCatalog(ctx, b.tables); err != nil {
		return nil, err
	}
	// In the testbed's own cluster the database is a dataset, under a name that no query knows.
	if b.info.Name != "hive" {
		cat.Database = strings.ToLower(b.tables.Database)
	}
	b.catalog = cat
	return cat, nil
}

// Execute times the query from its submission to its last row. Waiting for a
// connection, and warming a new one, are left out.
func (b *backend) Execute(ctx context.Context, sql string) (answer cluster.Answer, err error) {
	cat, err := b.Catalog(ctx)
	if err != nil {
		return answer, err
	}
	statement, err := hiveql.Compile(sql, cat)
	if err != nil {
		return answer, err
	}
	err = b.server.with(ctx, b.tables.Database, func(session *session) error {
		if err := session.warmUp(ctx); err != nil {
			return err
		}
		answer, err = session.answer(ctx, statement)
		return err
	})
	return answer, err
}

func (s *session) timed(ctx context.Context, statement *hiveql.Statement) (answer cluster.Answer, err error) {
	start := time.Now()
	err = s.run(ctx, statement.HiveQL(), func(cursor *gohive.Cursor) error {
		table := cluster.NewCollector(statement.Query.Fields)
		if err := fetch(ctx, cursor, table.Add); err != nil {
			return err
		}
		answer = cluster.Answer{Rows: table.Table(), Elapsed: cost.Seconds(time.Since(start).Seconds())}
		return nil
	})
	return answer, err
}
