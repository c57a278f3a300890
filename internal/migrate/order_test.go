package migrate

import (
	"compress/gzip"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/sqlite"
)

// frozen returns the records of a release's frozen data.
func frozen(t testing.TB, file string) (writes []store.Write) {
	t.Helper()
	packed, err := os.Open("../suites/release/testdata/" + file)
	if err != nil {
		t.Fatal(err)
	}
	defer packed.Close()
	unpacked, err := gzip.NewReader(packed)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "onramp.db")
	data, err := io.ReadAll(unpacked)
	if err := errors.Join(err, os.WriteFile(path, data, 0o600)); err != nil {
		t.Fatal(err)
	}
	st, err := sqlite.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer st.Close()
	for _, kind := range oldKinds() {
		records, err := st.List(t.Context(), store.Query{Kind: kind, Limit: 10_000})
		if err != nil {
			t.Fatal(err)
		}
		for _, record := range records {
			writes = append(writes, store.Write{Record: record})
		}
	}
	return writes
}

// Each batch is done by a new process, and calls read the history in a random order meanwhile.
func TestTheRealStepsGiveOneResultInAnyOrder(t *testing.T) {
	for _, file := range []string{
		"format1-sqlite1-postgres1/sqlite.gz", "format2-sqlite1-postgres1/sqlite.gz", "format2-sqlite1-postgres1/wallet.sqlite.gz",
	} {
		t.Run(file, func(t *testing.T) {
			old := frozen(t, file)
			run := func(batchSize, reads int, random *rand.Rand) []row {
				st := oldStore(t)
				err, config := st.Commit(t.Context(), old), configOf(st)
				for done := false; !done && err == nil; {
					g := New(config)
					g.batchSize = batchSize
					done, err = g.Migrate(t.Context(), 0)
					for i := 0; i < reads && g.known.Load() != nil; i++ {
						_, _ = g.Store().Get(t.Context(), old[random.IntN(len(old))].Key) // a step may have deleted it
					}
				}
				if err != nil {
					t.Fatal(err)
				}
				wantOnlyTodaysKinds(t, st)
				return withoutNewIDs(rowsOf(t, st), old)
			}
			want := run(batchSize, 0, nil)
			for seed := range uint64(4) {
				sameRows(t, run(1+int(seed)*3, int(seed)*40, rand.New(rand.NewPCG(seed, 0))), want)
			}
		})
	}
}

func wantOnlyTodaysKinds(t *testing.T, st store.Store) {
	t.Helper()
	for _, kind := range oldKinds() {
		records, _ := st.List(t.Context(), store.Query{Kind: kind, Limit: 10_000})
		known := slices.ContainsFunc(kernel.Kinds(), func(k kernel.Kind) bool { return k.Name == kind })
		for _, record := range records {
			if !known || !kernel.IsCurrent(record) {
				t.Errorf("%s %s was left behind", kind, record.ID)
			}
		}
	}
}

// withoutNewIDs blanks the ids that the migration drew, and sorts what then differs only in its body.
func withoutNewIDs(rows []row, old []store.Write) []row {
	ulid, known := regexp.MustCompile(`_[0-9A-Z]{26}`), map[string]bool{}
	for _, w := range old {
		for _, id := range ulid.FindAllString(w.ID+" "+string(w.Data), -1) {
			known[id] = true
		}
	}
	for i := range rows {
		for _, text := range []*string{&rows[i].ID, &rows[i].Owner, &rows[i].Body} {
			*text = ulid.ReplaceAllStringFunc(*text, func(id string) string {
				if known[id] {
					return id
				}
				return "_new"
			})
		}
	}
	slices.SortFunc(rows, func(a, b row) int { return strings.Compare(a.Body, b.Body) })
	return rows
}
