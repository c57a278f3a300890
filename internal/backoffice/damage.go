package backoffice

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// recheckAfter is how soon a repair is noticed.
const recheckAfter = 10 * time.Minute

// damage is the stored report of an unreadable record.
type damage struct {
	ID       string `json:"id"`
	Kind     string `json:"kind"`
	RecordID string `json:"recordId"`
	// Hash is that of the damaged bytes. Any other bytes count as a repair, until
	// they are found unreadable too.
	Hash    string    `json:"hash"`
	FoundAt time.Time `json:"foundAt"`
	// CheckAt is zero once the damage has cleared.
	CheckAt time.Time `json:"checkAt,omitzero"`
}

func (d *damage) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindDamage, ID: d.ID, Due: d.CheckAt}
}

func (d *damage) Queues() []onramp.Queue {
	if d.CheckAt.IsZero() {
		return nil
	}
	return []onramp.Queue{onramp.QueueUnreadableRecords}
}

// damageView is the data of the events.
type damageView onramp.Damage

func (v damageView) MarshalJSON() ([]byte, error) { return json.Marshal(onramp.Damage(v)) }

func (d *damage) emit(u *write.Unit, name onramp.EventName) {
	view := damageView{ID: d.ID, Kind: d.Kind, RecordID: d.RecordID, FoundAt: d.FoundAt, Cleared: d.CheckAt.IsZero()}
	u.Emit(d, write.Change{Name: name, Data: view})
}

// reportDamage has the worker record each unreadable record that a read has met.
func (o *office) reportDamage() {
	write.QueueByMark(o.core, onramp.QueueUnreadableRecords)
	write.WhenDue[damage](o.core, "damage.recheck", nil, o.recheck)
	kernel.Register(o.core, kernel.Chore(func(ctx context.Context) error {
		found := o.core.TakeUnreadable()
		if len(found) == 0 {
			return nil
		}
		_, err := write.Update(ctx, o.core, "damage.report", func(u *write.Unit) (struct{}, error) {
			for _, bad := range found {
				if err := report(u, bad.Record); err != nil {
					return struct{}{}, err
				}
			}
			return struct{}{}, nil
		})
		return err
	}))
}

func report(u *write.Unit, record store.Record) error {
	if record.Kind == kernel.KindDamage {
		return nil // a report on a report would have no end
	}
	id := ids.Damage.Derive(record.Kind, record.ID)
	if known, err := write.Find[damage](u, id); err != nil || known != nil && !known.CheckAt.IsZero() {
		return err
	}
	d := &damage{
		ID: id, Kind: record.Kind, RecordID: record.ID, Hash: ids.Hash(string(record.Data)),
		FoundAt: u.Now, CheckAt: u.Now.Add(recheckAfter),
	}
	d.emit(u, onramp.EventDamageFound)
	return nil
}

func (o *office) recheck(u *write.Unit, d *damage) error {
	record, err := o.core.Store(u.Context()).Get(u.Context(), store.Key{Kind: d.Kind, ID: d.RecordID})
	switch {
	case err == nil && ids.Hash(string(record.Data)) == d.Hash:
		d.CheckAt = u.Now.Add(recheckAfter)
		u.Put(d)
	case err == nil, errors.Is(err, store.ErrNotFound):
		d.CheckAt = time.Time{}
		d.emit(u, onramp.EventDamageCleared)
	default:
		return check.Unavailable(err)
	}
	return nil
}
