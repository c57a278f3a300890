package backoffice

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	// eraseBatch is how many events one commit rewrites.
	eraseBatch      = 20
	eraseAgainAfter = time.Hour
)

func (o *office) workErasures() {
	lacksAService := func(e *erasure) bool {
		return slices.ContainsFunc(e.Left, func(kind string) bool { _, ok := o.eraserOf(kind); return !ok })
	}
	write.Work[erasure](o.core, kernel.Lane{Declines: write.Declining(lacksAService)}, func(ctx context.Context, job *write.Job[*erasure]) error {
		return job.Update(ctx, "erase", func(u *write.Unit, e *erasure) error {
			if !write.IsDue(e, u.Now) || lacksAService(e) {
				return nil
			}
			return o.advance(u, e)
		})
	})
}

// advance erases one resource and a batch of its events, and stores how far it came.
func (o *office) advance(u *write.Unit, e *erasure) error {
	u.Put(e)
	switch {
	case !e.FinishedAt.IsZero():
		e.Due = time.Time{}
		return o.removeNote(u, e)
	case len(e.Left) == 0 && len(e.Wallets) > 0:
		done, err := o.eraseEvents(u, e, e.Wallets[0], nil)
		if done {
			e.Wallets = e.Wallets[1:]
		}
		return err
	case len(e.Left) == 0:
		if done, err := o.eraseEvents(u, e, e.CustomerID, nil); !done {
			return err
		}
		return finish(u, e)
	}
	eraser, _ := o.eraserOf(e.Left[0])
	rows, _, err := eraser.scan(u, store.Query{Owner: e.CustomerID, Before: e.Cursor, Limit: 1})
	if err != nil || len(rows) == 0 {
		e.Left, e.Cursor, e.Subject, e.EventCursor = e.Left[1:], "", "", ""
		return err
	}
	row := rows[0]
	switch unsettled := row.Unsettled(u.Now) != ""; {
	case unsettled && createdSince(row, e.StartedAt): // the customer has come back, and needs it whole
		e.Cursor, e.Subject, e.EventCursor = row.Place().ID, "", ""
		return nil
	case unsettled: // it has been frozen, say, since the request
		e.Due = u.Now.Add(eraseAgainAfter)
		return nil
	}
	for _, field := range personalData(row) {
		field.erase()
	}
	u.Put(row)
	done, err := o.eraseEvents(u, e, row.Place().ID, eraser.paths)
	if done {
		e.Cursor = row.Place().ID
	}
	return err
}

// eraseEvents erases a batch of the events of id, and then of each record that is
// About it. It reports whether none remain.
func (o *office) eraseEvents(u *write.Unit, e *erasure, id string, paths []string) (done bool, err error) {
	if e.Subject != "" {
		paths = nil
	}
	if owner := cmp.Or(e.Subject, id); owner != e.CustomerID {
		events, last, err := write.ScanAll[kernel.Event](u, store.Query{Owner: owner, Before: e.EventCursor, Limit: eraseBatch})
		if err != nil {
			return false, err
		}
		for _, event := range events {
			if err := eraseEvent(event, paths, e.ComplianceNotes); err != nil {
				return false, check.Unavailable(err)
			}
			if err := o.putErased(u, event); err != nil {
				return false, err
			}
		}
		if e.EventCursor = last; last != "" {
			return false, nil
		}
	}
	next, err := kernel.WithTerm(u.Context(), o.core.Store(u.Context()), kernel.About(id), store.Query{Before: e.Subject, Limit: 1})
	if err != nil {
		return false, check.Unavailable(err)
	}
	e.Subject = strings.Join(next, "")
	return e.Subject == "", nil
}

func finish(u *write.Unit, e *erasure) error {
	noted, err := notedEvents(u, e)
	if e.FinishedAt, e.Due = u.Now, (time.Time{}); len(noted) > 0 {
		e.Due = u.Now.Add(noteLifetime)
	}
	e.emit(u, onramp.EventErasureFinished, "")
	return err
}

// putErased stores an erased event, and erases what other services say about it.
func (o *office) putErased(u *write.Unit, event *kernel.Event) error {
	u.Put(event)
	for _, erase := range kernel.Registered[sideEraser](o.core) {
		if err := erase(u, event.ID); err != nil {
			return err
		}
	}
	return nil
}

func createdSince(row Personal, since time.Time) bool {
	created, _ := kernel.KindOf(row.Place().Kind).Prefix.Time(row.Place().ID)
	return !created.Before(since)
}

func eraseEvent(event *kernel.Event, paths []string, complianceNotes bool) (err error) {
	if complianceNotes || !audience.OfEvent(event.Name).Compliance {
		event.Note = ""
	}
	if event.Data, err = redact(event.Data, paths); err != nil {
		return err
	}
	event.CustomerData, err = redact(event.CustomerData, paths)
	return err
}
