package transaction

import (
	"cmp"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// What a screening needs of the process that takes it.
const (
	needsCustomers = "customers"
	needsScreener  = "screener"
)

// screening exists while a transaction waits to be screened. As a kind of its
// own it has its own lane, so a screener that hangs delays no delivery. The
// transaction stays due as well, for a format 1 build, which knows no such kind.
type screening struct {
	// ID is the transaction's.
	ID    string    `json:"id"`
	Needs string    `json:"needs"`
	Due   time.Time `json:"due"`
	// Again is set if the transaction was already cleared.
	Again bool `json:"again,omitempty"`
}

func (s *screening) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindScreening, ID: s.ID, Status: s.Needs, Due: s.Due}
}

func (r *record) screening() *screening {
	row := &screening{ID: r.ID, Needs: needsCustomers, Due: r.Retry.At, Again: r.Cleared}
	if r.NeedsScreener {
		row.Needs = needsScreener
	}
	return row
}

// outdated reports whether the transaction has moved on without this screening.
func (s *screening) outdated(r *record) bool { return r.State != fundsPulled || r.Cleared && !s.Again }

func (s *Service) screeningsTaken() []string {
	if s.config.Screener == nil {
		return []string{needsCustomers}
	}
	return []string{needsCustomers, needsScreener}
}

func (s *Service) awaitsScreening(r *record, now time.Time) bool {
	unscreened := !r.Cleared && r.ScreenedAt.IsZero() && (r.NeedsScreener || r.CheckCustomer || s.config.Screener != nil)
	return unscreened || s.stale(r, now)
}

// stale reports whether the latest checks are too old to deliver on. Before any
// screening, those are the till's.
func (s *Service) stale(r *record, now time.Time) bool {
	limit := cmp.Or(s.config.ScreenAgainAfter, r.ScreenAgainAfter)
	return limit > 0 && !r.Accepted && now.Sub(cmp.Or(r.ScreenedAt, r.CreatedAt)) > limit
}

// proceed makes a processing transaction due now: for screening if it needs
// that, and otherwise for delivery.
func (s *Service) proceed(u *write.Unit, r *record) error {
	r.Retry.At = u.Now
	u.Put(r)
	if !s.awaitsScreening(r, u.Now) {
		if !r.Cleared {
			r.clear(u.Now)
		}
		return dropScreening(u, r.ID)
	}
	r.NeedsScreener = r.NeedsScreener || s.config.Screener != nil
	_, err := write.Find[screening](u, r.ID)
	u.Put(r.screening())
	return err
}

func dropScreening(u *write.Unit, id string) error {
	row, err := write.Find[screening](u, id)
	if row != nil {
		u.Delete(row)
	}
	return err
}
