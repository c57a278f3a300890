package sqlite_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/sqlite"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleOpen() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)

	st, err := sqlite.Open(ctx, filepath.Join(dir, "onramp.db"))
	check(err)
	defer st.Close()

	note := store.Record{Key: store.Key{Kind: "note", ID: "1"}, Version: 7, Data: []byte("hello")}
	check(st.Commit(ctx, []store.Write{{Record: note}}))
	notes, err := st.List(ctx, store.Query{Kind: "note", Limit: 10})
	check(err)
	fmt.Println(string(notes[0].Data))
	// Output: hello
}

func ExampleStore_Tx() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)
	st, err := sqlite.Open(ctx, filepath.Join(dir, "onramp.db"))
	check(err)
	defer st.Close()

	tx, err := st.DB().BeginTx(ctx, nil)
	check(err)
	joined := st.Tx(tx) // hand this to onramp.WithTx

	note := store.Record{Key: store.Key{Kind: "note", ID: "1"}, Version: 7}
	check(joined.Commit(ctx, []store.Write{{Record: note}}))
	check(tx.Rollback())
	_, err = st.Get(ctx, note.Key)
	fmt.Println(err)
	// Output: store: record not found
}

func ExampleMigrations() {
	migrations, err := sqlite.Migrations()
	check(err)
	fmt.Println(migrations[0].Version, migrations[0].Name)
	// Output: 1 0001_initial
}
