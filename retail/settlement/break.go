package settlement

import (
	"context"
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/internal/write"
)

// Break is one difference between a network's file and the deposits.
type Break struct {
	ID           string      `json:"id"`
	Kind         BreakKind   `json:"kind"`
	Status       BreakStatus `json:"status"`
	SettlementID string      `json:"settlement"`
	Network      string      `json:"provider"`
	Reference    string      `json:"reference"`

	// Line is the line's number in the file, Date its date if it has one, and
	// FileAmount its amount, negative for a reversal. A not_in_file break has none.
	Line       int            `json:"line"`
	Date       time.Time      `json:"date"`
	FileAmount *onramp.Amount `json:"fileAmount"`
	// DepositID and BooksAmount are set if a till reported cash under the reference.
	DepositID   string         `json:"deposit"`
	BooksAmount *onramp.Amount `json:"booksAmount"`

	// Resolution and ResolvedAt are set once it is resolved.
	Resolution Resolution `json:"resolution"`
	ResolvedAt time.Time  `json:"resolvedAt"`
	// CreatedAt is when it was found. An open break ages from then.
	CreatedAt time.Time `json:"createdAt"`
}

// BreakKind says how the file and the deposits differ.
type BreakKind string

// The kinds of break.
const (
	// BreakNotInBooks is a line for which no till reported cash. It resolves
	// itself if the report arrives later.
	BreakNotInBooks BreakKind = "not_in_books"
	// BreakNotInFile is cash of the period that no file has listed. It resolves
	// itself if another file does.
	BreakNotInFile BreakKind = "not_in_file"
	// BreakAmountDiffers is a line whose deposit has another amount.
	BreakAmountDiffers BreakKind = "amount_differs"
	// BreakDuplicate is a payment that this file or an earlier one listed already.
	BreakDuplicate BreakKind = "duplicate"
	// BreakReversal is a payment that the network takes back.
	BreakReversal BreakKind = "reversal"
)

// Resolution says how a break was resolved.
type Resolution string

// The resolutions.
const (
	ResolvedByOperator Resolution = "operator"
	// ResolvedByTiming means that the missing line or deposit arrived.
	ResolvedByTiming Resolution = "timing"
)

// ResourceType returns [onramp.ResourceBreak].
func (Break) ResourceType() onramp.ResourceType { return onramp.ResourceBreak }

// MarshalJSON writes what is unset as null.
func (b Break) MarshalJSON() ([]byte, error) {
	type plain Break
	return json.Marshal(struct {
		plain
		ID         *string     `json:"id"`
		Settlement *string     `json:"settlement"`
		Line       *int        `json:"line"`
		Date       *time.Time  `json:"date"`
		Deposit    *string     `json:"deposit"`
		Resolution *Resolution `json:"resolution"`
		ResolvedAt *time.Time  `json:"resolvedAt"`
	}{
		plain(b), null.IfZero(b.ID), null.IfZero(b.SettlementID), null.IfZero(b.Line), null.IfZero(b.Date),
		null.IfZero(b.DepositID), null.IfZero(b.Resolution), null.IfZero(b.ResolvedAt),
	})
}

// ResolveBreak records that an operator has dealt with a break. It moves no
// money: if the books need correcting, add an entry to the ledger.
func (s *Service) ResolveBreak(ctx context.Context, id string, audit onramp.Audit) (Break, error) {
	if err := check.Operator(audit); err != nil {
		return Break{}, err
	}
	return write.Update(ctx, s.core, "settlement.ResolveBreak", func(u *write.Unit) (Break, error) {
		b, err := write.Load[breakRecord](u, id)
		if err != nil {
			return Break{}, err
		}
		err = s.resolve(u, b, ResolvedByOperator, audit)
		return b.view(), err
	})
}

func (s *Service) resolve(u *write.Unit, b *breakRecord, how Resolution, audit onramp.Audit) error {
	if err := s.breakMachine.Apply(b.ID, &b.Status, actionResolve); err != nil {
		return err
	}
	b.Resolution, b.ResolvedAt, b.CheckAt = how, u.Now, time.Time{}
	u.Emit(b, write.Change{Name: onramp.EventBreakResolved, Audit: audit, Data: b.view()})
	return nil
}
