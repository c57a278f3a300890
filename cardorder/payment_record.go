package cardorder

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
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

	// These four are the sums of Moves, kept for the SQL view.
	Amount   onramp.Amount `json:"amount"`
	Applied  onramp.Amount `json:"applied"`
	Owed     onramp.Amount `json:"owed"`
	Returned onramp.Amount `json:"returned"`
	// Largest is the largest single transfer: the most that an order can cost.
	Largest    onramp.Amount `json:"largest"`
	RefundHash string        `json:"refundHash,omitempty"`

	// Inherited means that an earlier release accepted or owed the payment.
	Inherited bool `json:"inherited,omitempty"`
	// Contradicted means that the issuer contradicted itself about the order's card.
	Contradicted bool             `json:"contradicted,omitempty"`
	Freeze       lifecycle.Freeze `json:"freeze,omitempty"`
	// Moves is only ever appended to, since the books make a posting of each.
	Moves     []move    `json:"moves"`
	CreatedAt time.Time `json:"createdAt"`

	fresh bool // has had no event yet
}

// pot is a place where a payment's money can be.
type pot string

const (
	potChain   pot = "chain" // outside: not yet received, or returned
	potOwed    pot = "owed"
	potFrozen  pot = "frozen" // owed, and frozen
	potApplied pot = "applied"
)

// move is one change to where the money is, dated when the library learned of it.
type move struct {
	At     time.Time     `json:"at"`
	From   pot           `json:"from"`
	To     pot           `json:"to"`
	Amount onramp.Amount `json:"amount"`
}

func (p *paymentRecord) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindCardPayment, ID: p.ID, Owner: p.CustomerID, Status: string(p.Status)}
}

func (p *paymentRecord) Terms() []string {
	return []string{p.Hash, p.RefundHash, orderTerm(p.OrderID)}
}

func orderTerm(orderID string) string {
	if orderID == "" {
		return ""
	}
	return "order:" + orderID
}

func (p *paymentRecord) Queues() []onramp.Queue {
	if !p.owed().IsPositive() {
		return nil
	}
	queues := append(p.Freeze.Queues(), onramp.QueueCardMoneyOwed)
	if p.Contradicted {
		queues = append(queues, onramp.QueueContradictions)
	}
	return queues
}

func (p *paymentRecord) owed() decimal.Decimal {
	return p.Amount.Sub(p.Applied.Decimal).Sub(p.Returned.Decimal)
}

// owedPot is where money that becomes owed goes.
func (p *paymentRecord) owedPot() pot {
	if p.Freeze.On() {
		return potFrozen
	}
	return potOwed
}

// shift is the only way that a payment's amounts change.
func (p *paymentRecord) shift(now time.Time, from, to pot, amount decimal.Decimal) {
	if !amount.IsPositive() {
		return
	}
	switch {
	case from == potChain:
		p.Amount.Decimal = p.Amount.Add(amount)
	case from == potApplied:
		p.Applied.Decimal = p.Applied.Sub(amount)
	case to == potChain:
		p.Returned.Decimal = p.Returned.Add(amount)
	case to == potApplied:
		p.Applied.Decimal = p.Applied.Add(amount)
	}
	p.Owed.Decimal = p.owed()
	p.Moves = append(p.Moves, move{At: now, From: from, To: to, Amount: onramp.Amount{Decimal: amount}})
}

func (p *paymentRecord) view() CardPayment {
	updatedAt := p.CreatedAt
	if len(p.Moves) > 0 {
		updatedAt = p.Moves[len(p.Moves)-1].At
	}
	return CardPayment{
		ID: p.ID, Status: p.Status, Reason: p.Reason,
		TransactionHash: p.Hash, ChainID: p.ChainID, Token: p.Token, Sender: p.Sender, Recipient: p.Recipient,
		OrderID: p.OrderID, CustomerID: p.CustomerID,
		Amount: p.Amount, Applied: p.Applied, Owed: p.Owed, Returned: p.Returned, RefundTransactionHash: p.RefundHash,
		Frozen: p.Freeze.On(), NeedsOverride: p.Inherited || p.Contradicted, CreatedAt: p.CreatedAt, UpdatedAt: updatedAt,
	}
}

func (p *paymentRecord) emit(u *write.Unit, event onramp.EventName, audit onramp.Audit) {
	view := p.view()
	p.fresh = false
	u.Emit(p, write.Change{Name: event, Audit: audit, Data: view, CustomerData: view.CustomerView()})
}

// contradict makes a return need the override.
func (p *paymentRecord) contradict(u *write.Unit) {
	if p != nil && !p.Contradicted {
		p.Contradicted = true
		p.announce(u)
	}
}
