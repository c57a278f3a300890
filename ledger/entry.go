package ledger

import (
	"cmp"
	"context"
	"encoding/json"
	"regexp"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/number"
	"github.com/onramp/onramp/internal/write"
)

// EntryParams describes an operator's entry.
type EntryParams struct {
	// IdempotencyKey is optional. A repeat with the same key returns the first entry.
	IdempotencyKey string
	Debit, Credit  Account
	// Asset is a code such as "usd" or "usdc", in any letter case.
	Asset string
	// Amount is positive, with at most a currency's own decimal places, or 18 in any other asset.
	Amount decimal.Decimal
	// Audit needs an actor. Its note becomes the posting's memo, which is never
	// erased. An entry on a customer's account has no memo for that reason.
	Audit onramp.Audit
	// DryRun checks the entry and returns it with no ID. It stores nothing.
	DryRun bool
}

// Entry is a posting that an operator added, for money that the library did not
// see move or to correct an earlier entry.
type Entry struct {
	ID        string        `json:"id"`
	Debit     Account       `json:"debit"`
	Credit    Account       `json:"credit"`
	Asset     string        `json:"asset"`
	Amount    onramp.Amount `json:"amount"`
	Memo      string        `json:"memo,omitempty"`
	CreatedAt time.Time     `json:"createdAt"`
}

// ResourceType returns [onramp.ResourceLedgerEntry].
func (Entry) ResourceType() onramp.ResourceType { return onramp.ResourceLedgerEntry }

// MarshalJSON writes the entry as its events carry it.
func (e Entry) MarshalJSON() ([]byte, error) {
	type plain Entry
	return json.Marshal(plain(e))
}

// AddEntry adds an operator's entry, dated now. It cannot be changed or removed:
// to undo it, add another with the accounts swapped. An asset or an account that
// the library does not know is refused; see [Config].
func (s *Service) AddEntry(ctx context.Context, params EntryParams) (Entry, error) {
	params.Debit, params.Credit, params.Asset = normalize(params.Debit), normalize(params.Credit), check.Fold(params.Asset)
	if err := params.validate(); err != nil {
		return Entry{}, err
	}
	posting := books.Posting{
		Type: books.Manual, Asset: params.Asset, Amount: amountOf(params.Asset, params.Amount),
		Debit: storedAccount(params.Debit), Credit: storedAccount(params.Credit),
	}
	draft := func(u *write.Unit) (*entryRecord, error) {
		r := &entryRecord{Posting: posting, CreatedAt: u.Now}
		if r.customer() == "" {
			r.Memo = params.Audit.Note
		}
		return r, s.checkNames(u, params)
	}
	if params.DryRun {
		r, err := write.Read(ctx, s.core, draft)
		if err != nil {
			return Entry{}, err
		}
		return r.view(), nil
	}
	request := write.Request{Key: params.IdempotencyKey, Operation: "ledger.AddEntry", Input: posting}
	return write.Update(ctx, s.core, request.Operation, func(u *write.Unit) (Entry, error) {
		return write.Once(u, request, func() (Entry, error) {
			r, err := draft(u)
			if err != nil {
				return Entry{}, err
			}
			r.ID = u.NewID(ids.Entry)
			u.Emit(r, write.Change{Name: onramp.EventLedgerEntryRecorded, Audit: params.Audit, Data: r.view()})
			return r.view(), nil
		})
	})
}

var assetForm = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]{0,31}$`)

func checkAsset(param, asset string) error {
	return check.That(assetForm.MatchString(asset), param, "must be a code such as usd or usdc")
}

func (p EntryParams) validate() error {
	if err := cmp.Or(
		check.That(p.Debit.Type != "", "debit", "is required"), checkAccount("debit", p.Debit),
		check.That(p.Credit.Type != "", "credit", "is required"), checkAccount("credit", p.Credit),
		check.That(p.Debit != p.Credit, "credit", "must differ from debit"),
		check.That(customerOf(p.Debit) == "" || customerOf(p.Credit) == "" || p.Debit.ID == p.Credit.ID,
			"credit", "must not be another customer's account: make an entry for each customer"),
		checkAsset("asset", p.Asset),
		check.Number("amount", p.Amount),
		check.Operator(p.Audit),
	); err != nil {
		return err
	}
	if currency := onramp.Currency(p.Asset); currency.Valid() {
		return check.CashIn("amount", p.Amount, currency)
	}
	return cmp.Or(
		check.That(p.Amount.IsPositive(), "amount", "must be more than zero"),
		check.That(number.HasPlaces(p.Amount, 18), "amount", "must have at most 18 decimal places"),
	)
}

// entryRecord is an operator's entry as stored. It shares its id with its posting.
type entryRecord struct {
	books.Posting
	Memo      string    `json:"memo,omitempty"`
	CreatedAt time.Time `json:"createdAt"`
}

func (r *entryRecord) Place() kernel.Place { return kernel.Place{Kind: kernel.KindEntry, ID: r.ID} }

func (r *entryRecord) customer() string { return cmp.Or(r.Debit.Customer(), r.Credit.Customer()) }

// Terms lets the customer's erasure find the note in the entry's event.
func (r *entryRecord) Terms() []string {
	if r.customer() == "" {
		return nil
	}
	return []string{kernel.About(r.customer())}
}

func (r *entryRecord) Entries() []books.Entry {
	return []books.Entry{{Date: r.CreatedAt, Memo: r.Memo, Postings: []books.Posting{r.Posting}}}
}

func (r *entryRecord) view() Entry {
	return Entry{ID: r.ID, Debit: r.Debit.Public(), Credit: r.Credit.Public(), Asset: r.Asset, Amount: r.Amount, Memo: r.Memo, CreatedAt: r.CreatedAt}
}
