package migrate

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Tx is one batch of the migration, which commits whole or not at all. After the
// store has failed, its reads find nothing and the batch is dropped, so a step
// handles no errors. One record's steps may write up to 500 records.
type Tx struct {
	// Now is the time of the batch.
	Now time.Time

	ctx    context.Context
	store  store.Store
	ids    *ids.Source
	steps  map[string][]Step // by kind
	seen   map[store.Key]*Record
	edited []*Record
	err    error
}

// Read returns a record to look at, or nil if there is none. It may have been
// upgraded already or not: see [Record.Old]. Changes to it are not saved.
func (tx *Tx) Read(kind, id string) *Record {
	if r := tx.find(store.Key{Kind: kind, ID: id}); r != nil && !r.deleted {
		return r
	}
	return nil
}

// Edit returns a record whose changes are saved, or nil if there is none. Its own
// steps run first if they have not yet, and it is nil if they delete it. In the
// history stage, today's code may have changed it since they ran.
func (tx *Tx) Edit(kind, id string) *Record {
	if r := tx.Read(kind, id); r != nil {
		tx.upgrade(r)
	}
	return tx.Read(kind, id)
}

// Ensure is Edit that makes the record, with an empty body, if there is none.
func (tx *Tx) Ensure(kind, id string) (r *Record, made bool) {
	if r := tx.Edit(kind, id); r != nil {
		return r, false
	}
	key := store.Key{Kind: kind, ID: id}
	if r = tx.seen[key]; r == nil {
		r = &Record{}
		tx.seen[key], tx.edited = r, append(tx.edited, r)
	}
	*r = Record{Key: key, Format: kernel.Format, body: []byte("{}"), version: r.version, edited: true}
	return r, true
}

// Take deletes a record without running its steps, and returns it as it was, or
// nil if there is none. It is for merging a side record into another.
func (tx *Tx) Take(kind, id string) *Record {
	r := tx.Read(kind, id)
	if r != nil {
		tx.edit(r)
		r.Delete()
	}
	return r
}

// Move deletes a record, and returns its copy under another key. The copy of a
// damaged record is damaged, so that today's code reports it instead of finding nothing.
func (tx *Tx) Move(r *Record, kind, id string) *Record {
	moved, _ := tx.Ensure(kind, id)
	moved.Owner, moved.Status, moved.Due, moved.header = r.Owner, r.Status, r.Due, r.header
	if r.damaged() {
		moved.Format, moved.damage, moved.body, moved.fields = 0, r.damage, nil, nil
		r.edited, tx.edited = true, append(tx.edited, r)
	} else {
		moved.Set("", r.body)
		tx.edit(r)
	}
	r.Delete()
	return moved
}

// List is Read for every record that matches a query, newest first. It sets the
// query's Limit. Records that this batch has made are not among them.
func (tx *Tx) List(query store.Query) (records []*Record) {
	for query.Limit = store.MaxWrites; tx.err == nil; {
		var page []store.Record
		page, tx.err = tx.store.List(tx.ctx, query)
		for _, stored := range page {
			if r := tx.meet(stored); !r.deleted {
				records = append(records, r)
			}
			query.Before = stored.ID
		}
		if len(page) < query.Limit {
			break
		}
	}
	return records
}

// Events returns a resource's events, oldest first. The body of each has "name",
// "createdAt", and the resource as the API showed it under "data".
func (tx *Tx) Events(resourceID string) []*Record {
	events := tx.List(store.Query{Kind: "event", Owner: resourceID})
	slices.Reverse(events)
	return events
}

// AddTerms lets a search find a resource by these texts.
func (tx *Tx) AddTerms(r *Record, texts ...string) {
	for _, text := range texts {
		if text != "" {
			term, _ := tx.Ensure(kernel.KindTerm, kernel.TermPrefix(text)+r.ID)
			term.Set("id", term.ID)
		}
	}
}

// Enqueue puts a resource in a queue that is made of marks, unless it is there.
func (tx *Tx) Enqueue(r *Record, queue string, since time.Time) {
	if mark, made := tx.Ensure(kernel.KindWaiting, kernel.MarkID(queue, r.ID)); made {
		mark.Owner, mark.Status, mark.Due = r.Kind, queue, since
		mark.Set("", map[string]any{"queue": queue, "kind": r.Kind, "resource": r.ID, "since": since})
	}
}

// NewID returns an id made at the given time.
func (tx *Tx) NewID(prefix ids.Prefix, at time.Time) string { return tx.ids.New(prefix, at) }

// Fail drops the batch. The migration cannot get past a step that keeps failing.
func (tx *Tx) Fail(err error) { tx.err = cmp.Or(tx.err, err) }

func (tx *Tx) find(key store.Key) *Record {
	if r, known := tx.seen[key]; known || tx.err != nil {
		return r
	}
	stored, err := tx.store.Get(tx.ctx, key)
	if err == nil {
		return tx.meet(stored)
	}
	if tx.seen[key] = nil; !errors.Is(err, store.ErrNotFound) {
		tx.Fail(err)
	}
	return nil
}

// meet returns the batch's one copy of a stored record.
func (tx *Tx) meet(stored store.Record) *Record {
	if tx.seen[stored.Key] == nil {
		tx.seen[stored.Key] = parse(stored)
	}
	return tx.seen[stored.Key]
}

// edit adds a record to the commit, and reports whether it was not there yet.
func (tx *Tx) edit(r *Record) bool {
	if r.Format > kernel.Format {
		tx.Fail(&kernel.WrongFormat{Key: r.Key, Format: r.Format})
	}
	if !r.edited && !r.damaged() {
		r.edited, tx.edited = true, append(tx.edited, r)
		return true
	}
	return false
}

func (tx *Tx) upgrade(r *Record) {
	if !tx.edit(r) || !r.Old() {
		return
	}
	for _, step := range tx.steps[r.Kind] {
		if step.Upgrade != nil && !r.deleted {
			step.Upgrade(tx, r)
		}
	}
	if !r.damaged() { // by a record that has moved into it
		r.Format = kernel.Format
	}
}

// full reports whether the commit might have no room for one more record's steps.
func (tx *Tx) full() bool { return len(tx.edited) >= store.MaxWrites/2 }

func (tx *Tx) commit() error {
	writes := make([]store.Write, 0, len(tx.edited))
	for _, r := range tx.edited {
		if r.deleted && r.version == 0 {
			continue
		}
		write, err := r.write(tx.ids.Version())
		tx.Fail(err)
		writes = append(writes, write)
	}
	if tx.err != nil || len(writes) == 0 {
		return tx.err
	}
	return tx.store.Commit(tx.ctx, writes)
}
