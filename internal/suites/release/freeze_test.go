package release

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/golden"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/store/sqlite"
)

// The files of one frozen version, and the schema that its dump names.
const (
	sqliteFile   = "sqlite.gz"
	postgresFile = "postgres.sql.gz"
	walletFile   = "wallet.sqlite.gz"
	snapshotFile = "snapshot.json.gz"
	frozenSchema = "onramp_frozen"
)

func todaysDir(t *testing.T) string {
	return fmt.Sprintf("testdata/format%d-sqlite%d-postgres%d", kernel.Format,
		len(flowtest.Must(sqlite.Migrations())(t)), len(flowtest.Must(postgres.Migrations(postgres.Config{}))(t)))
}

// TestThisVersionsDataIsFrozen demands checked-in data for the current format
// and schemas. Updating writes it if it is missing, and never replaces any.
func TestThisVersionsDataIsFrozen(t *testing.T) {
	dir := todaysDir(t)
	if _, err := os.Stat(dir); err == nil {
		return
	} else if !golden.Updating() {
		t.Fatalf("%s is missing; run this test with ONRAMP_UPDATE=1", dir)
	}

	path := filepath.Join(t.TempDir(), "onramp.db")
	st := flowtest.SQLite(t, path)
	s := scenario{Env: flowtest.New(t, st, everything), ctx: t.Context()}
	s.play()
	reader := s.Instance(everything)
	read := snapshot{Now: s.Clock.Now(), Handles: s.handles, Lists: readAll(reader, subscribe(reader, true))}
	dump := postgresDump(t, st)
	s.ok(nil, st.Close())

	walletPath := filepath.Join(t.TempDir(), "wallet.db")
	wallet := flowtest.SQLite(t, walletPath)
	newPayer(t, wallet, s.Clock.Now()).sign(t)
	s.ok(nil, wallet.Close())

	s.ok(nil, os.MkdirAll(dir, 0o755))
	for name, data := range map[string][]byte{
		sqliteFile: flowtest.Must(os.ReadFile(path))(t), postgresFile: dump, snapshotFile: flowtest.Must(json.MarshalIndent(read, "", " "))(t),
		walletFile: flowtest.Must(os.ReadFile(walletPath))(t),
	} {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		s.ok(w.Write(data))
		s.ok(nil, w.Close())
		s.ok(nil, os.WriteFile(filepath.Join(dir, name), packed.Bytes(), 0o644))
	}
}

// postgresDump has the PostgreSQL store write the same records, and returns SQL
// that rebuilds its schema and rows.
func postgresDump(t *testing.T, from *sqlite.Store) []byte {
	ctx, pool, schema := t.Context(), stores.Pool(t), stores.Schema(t)
	to := flowtest.Must(postgres.New(ctx, pool, postgres.Config{Schema: schema}))(t)
	kinds := flowtest.Must(from.DB().QueryContext(ctx, `SELECT DISTINCT kind FROM onramp_records`))(t)
	defer kinds.Close()
	var writes []store.Write
	for query := (store.Query{Limit: 10_000}); kinds.Next() && kinds.Scan(&query.Kind) == nil; {
		for _, record := range flowtest.Must(from.List(ctx, query))(t) {
			writes = append(writes, store.Write{Record: record})
		}
	}
	flowtest.Must(0, kinds.Err())(t)
	flowtest.Must(0, to.Commit(ctx, writes))(t)

	var dump []string
	config := postgres.Config{Schema: frozenSchema}
	for _, migration := range flowtest.Must(postgres.Migrations(config))(t) {
		dump = append(dump, migration.SQL)
	}
	rows := flowtest.Must(pool.Query(ctx, fmt.Sprintf(
		`SELECT format('INSERT INTO %%1$I.onramp_records SELECT (%%2$L::%%1$I.onramp_records).*;', $1::text, r) FROM %s.onramp_records r`,
		pgx.Identifier{schema}.Sanitize()), frozenSchema))(t)
	return []byte(strings.Join(append(dump, flowtest.Must(pgx.CollectRows(rows, pgx.RowTo[string]))(t)...), "\n"))
}

func unpack(t *testing.T, dir, name string) []byte {
	packed := flowtest.Must(os.ReadFile(filepath.Join(dir, name)))(t)
	return flowtest.Must(io.ReadAll(flowtest.Must(gzip.NewReader(bytes.NewReader(packed)))(t)))(t)
}
