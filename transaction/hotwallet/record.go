package hotwallet

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// record is a wallet as stored. It is the guard of the key's nonces and funds:
// every commit that takes or frees a nonce rewrites it.
type record struct {
	ID      string          `json:"id"`
	Asset   string          `json:"asset"`
	Network string          `json:"network"`
	Address jsonrpc.Address `json:"address"`
	Token   jsonrpc.Address `json:"token"`
	View    *view           `json:"view,omitempty"`
	// Domain is the token's EIP-712 domain. It is nil until the token has been asked,
	// and the zero word for a token without EIP-3009.
	Domain *jsonrpc.Word `json:"domain,omitempty"`

	// Next is the next nonce to take. Each nonce below it is settled, or has a
	// slot. Slots are in the order of their nonces.
	Next  uint64  `json:"next"`
	Slots []*slot `json:"slots,omitempty"`
	// Settled is one above the highest settled nonce. Seen is the highest count
	// of transactions that a node has shown beyond Next.
	Settled uint64 `json:"settled,omitempty"`
	Seen    uint64 `json:"seen,omitempty"`
	// Confirmed is one above the highest nonce whose recorded transaction was seen mined.
	Confirmed uint64 `json:"confirmed,omitempty"`
	// Floor is a final block by which no unsettled nonce had been used.
	Floor   uint64   `json:"floor,omitempty"`
	Search  *search  `json:"search,omitempty"`
	Watches []*watch `json:"watches,omitempty"`
	// Paid holds what was settled in each of the last hours, for the daily cap.
	Paid []hourlyTotal `json:"paid,omitempty"`

	Halted HaltReason `json:"halted,omitempty"`
	Alerts []alert    `json:"alerts,omitempty"`
	// NodeFailedAt is when the node began to fail, and SignerFailedAt is when the
	// signer last did. An answer clears each.
	NodeFailedAt   time.Time `json:"nodeFailedAt,omitzero"`
	SignerFailedAt time.Time `json:"signerFailedAt,omitzero"`
	// PollAt is zero unless the wallet expects news soon: see scheduleIdlePoll.
	PollAt time.Time `json:"pollAt"`
}

// slot is a nonce that is taken, and not yet settled.
type slot struct {
	Nonce uint64 `json:"nonce"`
	// Transfer is empty for a nonce that the chain showed and the wallet never took.
	Transfer string `json:"transfer,omitempty"`
	// Amount is the transfer's tokens, and Reserve is the most wei that it can cost.
	Amount  decimal.Decimal `json:"amount,omitzero"`
	Reserve decimal.Decimal `json:"reserve,omitzero"`
	// Payout says that the tokens are not those of a purchase.
	Payout  bool      `json:"payout,omitempty"`
	TakenAt time.Time `json:"takenAt,omitzero"`
	SentAt  time.Time `json:"sentAt,omitzero"`

	// MinedAt is when the nonce was first seen used.
	MinedAt time.Time `json:"minedAt,omitzero"`
	// Receipt may still be undone by a reorganisation.
	Receipt *receipt `json:"receipt,omitempty"`
	// MissingSince is when the nonce was first seen used with no receipt to show for it.
	MissingSince time.Time `json:"missingSince,omitzero"`
	// Found is the final transaction with this nonce, if a search has found it.
	Found *chainTx `json:"found,omitempty"`
	// SearchedAt is when a search last ended without it. The next search also waits
	// for the block at SearchOnceFinal to be final.
	SearchedAt      time.Time `json:"searchedAt,omitzero"`
	SearchOnceFinal uint64    `json:"searchOnceFinal,omitempty"`
	// Anomaly says why only an operator can settle the nonce.
	Anomaly anomaly `json:"anomaly,omitempty"`
}

// Place files the wallet under itself, so that a process works only its own wallets.
func (r *record) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindWallet, ID: r.ID, Owner: r.ID, Due: r.PollAt}
}

func (r *record) Queues() []onramp.Queue {
	if r.Halted == "" && len(r.Alerts) == 0 {
		return nil
	}
	return []onramp.Queue{onramp.QueueWalletAlerts}
}

func (r *record) Terms() []string { return []string{r.Address.String()} }

func (r *record) emit(u *write.Unit, name onramp.EventName, audit onramp.Audit) {
	u.Emit(r, write.Change{Name: name, Audit: audit, Data: r.status()})
}

// slot returns nil for a nonce that is settled or not yet taken.
func (r *record) slot(nonce uint64) *slot {
	if i := slices.IndexFunc(r.Slots, func(s *slot) bool { return s.Nonce == nonce }); i >= 0 {
		return r.Slots[i]
	}
	return nil
}

// free removes the slot of a nonce that a final transaction has used.
func (r *record) free(s *slot) {
	used := s.Found
	if s.Receipt != nil {
		used = &s.Receipt.chainTx
	}
	if s == r.Slots[0] && used != nil {
		r.Floor = max(r.Floor+1, used.Height) - 1
	}
	r.Slots = slices.DeleteFunc(r.Slots, func(other *slot) bool { return other == s })
	r.Settled = max(r.Settled, s.Nonce+1)
}

// inFlight counts the transfers that are signed and not yet final.
func (r *record) inFlight() int {
	count := len(r.Watches)
	for _, s := range r.Slots {
		if s.Transfer != "" {
			count++
		}
	}
	return count
}

// unexplained reports whether the wallet cannot say what became of the nonce.
// Until it can, any transfer might already have been made under that nonce.
func (s *slot) unexplained() bool {
	return s.Transfer == "" || !s.MissingSince.IsZero() || s.Found != nil
}

// reconciled reports whether the records hold every transfer that the key has made.
func (r *record) reconciled() bool {
	return r.Halted == "" && !slices.ContainsFunc(r.Slots, (*slot).unexplained)
}

// unreconciled says why the wallet cannot tell whether a key was paid, or returns nil.
func (r *record) unreconciled() error {
	switch {
	case r.Halted != "":
		return errHalted
	case !r.reconciled():
		return errUnreconciled
	}
	return nil
}
