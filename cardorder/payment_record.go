package cardorder

import (
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// paymentRecord is a card payment as stored.
type paymentRecord struct {
	ID         string        `json:"id"`
	Status     PaymentStatus `json:"status"`
	Reason     PaymentReason `json:"reason,omitempty"`
	Hash       string        `json:"hash"`
	ChainID    uint64        `json:"chainId"`
	Token      string        `json:"token,omitempty"`
	Sender     string        `json:"sender,omitempty"`
	Recipient  string        `json:"recipient"`
	OrderID    string        `json:"orderId,omitempty"`
	CustomerID string        `json:"customerId,omitempty"`

	Currency onramp.Currency `json:"currency"`
	Asset    string          `json:"asset"`
	// These four are the sums of Moves, kept for the SQL view.
	Amount   onramp.Amount `json:"amount"`
	Applied  onramp.Amount `json:"applied"`
	Owed     onramp.Amount `json:"owed"`
	Returned onramp.Amount `json:"returned"`
	// Largest is the largest single transfer: the most that an order can cost.
	Largest    onramp.Amount  `json:"largest"`
	Returns    []returnRecord `json:"returns,omitempty"`
	RefundHash string         `json:"refundHash,omitempty"`
	// SkippedKeys counts the failed payouts that a restored backup has forgotten.
	SkippedKeys int `json:"skippedKeys,omitempty"`

	// Inherited means that the money arrived before the library kept track of it, so
	// the host may have refunded it by hand.
	Inherited bool `json:"inherited,omitempty"`
	// Contradiction is set if the issuer has a card that the payment should not have bought.
	Contradiction *lifecycle.Contradiction `json:"contradiction,omitempty"`
	Freeze        lifecycle.Freeze         `json:"freeze,omitempty"`
	// Moves is only ever appended to, since the books make a posting of each.
	Moves     []move    `json:"moves"`
	CreatedAt time.Time `json:"createdAt"`

	unannounced bool // has had no event yet
}

// returnRecord is a [Return] as stored.
type returnRecord struct {
	Amount          onramp.Amount `json:"amount"`
	Status          ReturnStatus  `json:"status"`
	TransactionHash string        `json:"hash,omitempty"`
	PayoutID        string        `json:"payoutId,omitempty"`
	CreatedAt       time.Time     `json:"createdAt"`
}

// bucket is a place where a payment's money can be.
type bucket string

const (
	bucketChain   bucket = "chain" // outside: not yet received, or returned by the host
	bucketOwed    bucket = "owed"
	bucketFrozen  bucket = "frozen" // owed, and frozen
	bucketApplied bucket = "applied"
	bucketPayout  bucket = "payout" // returned by a payout, which books what it sends
)

// move is one change to where the money is, dated when the library learned of it.
type move struct {
	At     time.Time     `json:"at"`
	From   bucket        `json:"from"`
	To     bucket        `json:"to"`
	Amount onramp.Amount `json:"amount"`
}

func (p *paymentRecord) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindCardPayment, ID: p.ID, Owner: p.CustomerID, Status: string(p.Status)}
}

func (p *paymentRecord) Terms() []string {
	terms := []string{p.Hash, p.RefundHash, orderTerm(p.OrderID)}
	if p.CustomerID == "" { // an erasure must still find the notes on it
		terms = append(terms, kernel.About(p.Sender))
		if p.OrderID != "" {
			terms = append(terms, kernel.About(p.OrderID))
		}
	}
	return terms
}

func orderTerm(orderID string) string {
	if orderID == "" {
		return ""
	}
	return "order:" + orderID
}

func (p *paymentRecord) Queues() []onramp.Queue {
	queues := p.Freeze.Queues()
	if p.owed().IsPositive() {
		queues = append(queues, onramp.QueueCardMoneyOwed)
	}
	if p.owed().IsNegative() || p.owed().IsPositive() && p.Contradiction != nil {
		queues = append(queues, onramp.QueueContradictions)
	}
	if p.hasReturn(ReturnUnsent) {
		queues = append(queues, onramp.QueueCardReturnsUnsent)
	}
	return queues
}

func (p *paymentRecord) hasReturn(status ReturnStatus) bool {
	return slices.ContainsFunc(p.Returns, func(r returnRecord) bool { return r.Status == status })
}

func (p *paymentRecord) Unsettled(time.Time) string {
	switch {
	case p.Frozen():
		return "is frozen"
	case p.owed().IsPositive(), p.hasReturn(ReturnSending):
		return "has money that is owed"
	}
	return ""
}

func (p *paymentRecord) Frozen() bool { return p.Freeze.On() }

// key names the payment to the issuer and the deliverer. It comes only from the
// chain, so a restored backup that records the payment anew gets the same key.
func (p *paymentRecord) key() string {
	const length = 25 // 150 bits, and no longer than an order's id
	return "pay_" + ids.Hash(fmt.Sprint(p.ChainID), p.Hash, p.Sender, p.Recipient, p.Asset)[:length]
}

func (p *paymentRecord) owed() decimal.Decimal {
	return p.Amount.Sub(p.Applied.Decimal).Sub(p.Returned.Decimal)
}

// owedBucket is where money that becomes owed goes.
func (p *paymentRecord) owedBucket() bucket {
	if p.Frozen() {
		return bucketFrozen
	}
	return bucketOwed
}

// move is the only way that a payment's amounts change.
func (p *paymentRecord) move(now time.Time, from, to bucket, amount decimal.Decimal) {
	if !amount.IsPositive() {
		return
	}
	add := func(sum *onramp.Amount, change decimal.Decimal) { *sum = p.Currency.Amount(sum.Add(change)) }
	switch {
	case from == bucketChain:
		add(&p.Amount, amount)
	case from == bucketApplied:
		add(&p.Applied, amount.Neg())
	case from == bucketPayout:
		add(&p.Returned, amount.Neg())
	case to == bucketChain, to == bucketPayout:
		add(&p.Returned, amount)
	case to == bucketApplied:
		add(&p.Applied, amount)
	}
	p.Owed = p.Currency.Amount(p.owed())
	p.Moves = append(p.Moves, move{At: now, From: from, To: to, Amount: p.Currency.Amount(amount)})
}

// Entries returns what the ledger books for the payment: an entry for each move
// between two accounts. The accounts name no customer, since a payment may find
// its owner later.
func (p *paymentRecord) Entries() (entries []books.Entry) {
	for i, m := range p.Moves {
		if debit, credit := m.From.account(), m.To.account(); debit != credit {
			entries = append(entries, books.Single(m.At, books.Posting{
				ID: fmt.Sprintf("%s.move%02d", p.ID, i+1), Type: m.postingType(), Asset: p.Asset, Amount: onramp.Amount{Decimal: m.Amount.Decimal},
				Debit: debit, Credit: credit,
			}))
		}
	}
	return entries
}

func (b bucket) account() books.Account {
	switch b {
	case bucketOwed, bucketPayout:
		return books.CardOwed
	case bucketFrozen:
		return books.Frozen
	case bucketApplied:
		return books.CardSales
	}
	return books.CardTreasury
}

func (m move) postingType() string {
	switch {
	case m.From == bucketChain:
		return books.CardReceived
	case m.To == bucketChain:
		return books.CardReturned
	case m.To == bucketApplied:
		return books.CardApplied
	case m.From == bucketApplied:
		return books.CardRefunded
	case m.To == bucketFrozen:
		return books.Freeze
	}
	return books.Unfreeze
}

func (p *paymentRecord) show(time.Time) CardPayment { return p.view() }

func (p *paymentRecord) view() CardPayment {
	in := p.Currency.Amount
	view := CardPayment{
		ID: p.ID, Status: p.Status, Reason: p.Reason,
		TransactionHash: p.Hash, ChainID: p.ChainID, Token: p.Token, Sender: p.Sender, Recipient: p.Recipient,
		OrderID: p.OrderID, CustomerID: p.CustomerID, Currency: p.Currency, Asset: p.Asset,
		Amount: in(p.Amount.Decimal), Applied: in(p.Applied.Decimal), Owed: in(p.Owed.Decimal), Returned: in(p.Returned.Decimal),
		Returns: make([]Return, len(p.Returns)), RefundTransactionHash: p.RefundHash,
		Frozen: p.Frozen(), NeedsOverride: p.Inherited || p.Contradiction != nil, CreatedAt: p.CreatedAt, UpdatedAt: p.CreatedAt,
	}
	for i, r := range p.Returns {
		view.Returns[i] = Return(r)
	}
	if len(p.Moves) > 0 {
		view.UpdatedAt = p.Moves[len(p.Moves)-1].At
	}
	return view
}

func (p *paymentRecord) emit(u *write.Unit, event onramp.EventName, audit onramp.Audit) {
	view := p.view()
	p.unannounced = false
	u.Emit(p, write.Change{Name: event, Audit: audit, Data: view, CustomerData: view.CustomerView()})
}

// announce emits the event of a payment that is new, or of which more is now known.
func (p *paymentRecord) announce(u *write.Unit) {
	event := onramp.EventCardPaymentUpdated
	if p.unannounced {
		event = onramp.EventCardPaymentUnapplied
	}
	p.emit(u, event, onramp.Audit{})
}

// contradict makes a return need the override.
func (p *paymentRecord) contradict(u *write.Unit, c *lifecycle.Contradiction) {
	if p.Contradiction == nil {
		p.Contradiction = c
		p.announce(u)
	}
}

// hasCardElsewhere reports whether another order shows a card that the payment bought.
// The card of a lost order is on none, and the next order that the payment pays gets it.
func (p *paymentRecord) hasCardElsewhere() bool {
	return p.Contradiction != nil && p.Contradiction.Outcome != issuedForLostOrder
}
