package release

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// handles2 name the parts of the scenario that only format 2 has.
type handles2 struct {
	FrozenTransaction, FrozenDeposit, FrozenPayment string
	// KeyedTransaction waits for the screener, and has a key by payment.
	KeyedTransaction string
	// ReceivedDeposit waits for the rate source.
	ReceivedDeposit string
	// ReturnedHash is of a card payment that was returned.
	ReturnedHash string
	// ErasedCashIn has metadata, and its customer's erasure has been asked for.
	ErasedCashIn string
	// InactiveCard is to be activated by the worker.
	InactiveCard string
	Settlement   string
}

// everything turns on the optional services.
func everything(w *sandbox.Wiring) {
	w.Ledger, w.Settlements, w.Payouts = &ledger.Config{}, &settlement.Config{}, sandbox.Payouts()
	w.CardOrders.AllowNoPIN = true
}

// settleFiles and the steps after it store every kind of record that came with
// format 2, and every released kind at that format.
func (s *scenario) settleFiles() {
	paid := s.Deposit(s.payment(s.Customer()))
	s.Wait(time.Minute)
	file := fmt.Sprintf("reference,amount\n%s,100.50\nnever-seen,20.00\n", paid.Reference)
	s.Settlement = flowtest.Must(s.Settlements.Import(s.ctx, settlement.ImportParams{
		Network: greenDot, From: paid.CreatedAt, To: s.Clock.Now(), File: strings.NewReader(file),
	}))(s.T).ID
	s.ok(s.Ledger.AddEntry(s.ctx, ledger.EntryParams{
		Debit: ledger.Account{Type: ledger.AccountCustody, ID: "polygon"}, Credit: ledger.Account{Type: ledger.AccountConversion},
		Asset: "usdc", Amount: flowtest.Dec("5000"), Audit: flowtest.Operator(),
	}))
}

func (s *scenario) applyBrakes() {
	audit := flowtest.Operator()
	s.FrozenTransaction = s.Deposit(s.payment(s.Customer(func(c *sandbox.Customer) { c.Review = true }))).TransactionID
	s.Wait(0)
	s.ok(s.Transactions.Freeze(s.ctx, s.FrozenTransaction, audit))
	s.FrozenDeposit = s.Deposit(s.Payment(greenDot, "unknown", "30")).ID
	s.ok(s.Till.Freeze(s.ctx, s.FrozenDeposit, audit))
	s.ok(s.Core.Pause(s.ctx, onramp.PauseNetwork(cornerShop), audit))
	s.ok(s.Core.Resume(s.ctx, onramp.PauseNetwork(cornerShop), audit))

	voided := s.payment(s.Customer())
	s.ok(s.Till.Void(s.ctx, retail.VoidParams{Network: greenDot, Reference: voided.Reference}))
	s.ok(s.Till.Apply(s.ctx, s.Deposit(voided).ID, onramp.Audit{Actor: "ops", Override: true}))
}

func (s *scenario) oweCardMoney() {
	refunded := func() cardorder.CardPayment {
		order := s.ReadyOrder(cardorder.CreateParams{CustomerID: s.Customer(), Virtual: true})
		s.ok(s.CardOrders.Refund(s.ctx, order.ID, flowtest.Operator()))
		return flowtest.Must(s.CardOrders.ListPayments(s.ctx, cardorder.PaymentListParams{CustomerID: order.CustomerID}))(s.T).Data[0]
	}
	s.FrozenPayment = flowtest.Must(s.CardOrders.FreezePayment(s.ctx, refunded().ID, flowtest.Operator()))(s.T).ID
	open := flowtest.Must(s.CardOrders.Create(s.ctx, cardorder.CreateParams{CustomerID: s.Customer()}))(s.T)
	short := sandbox.Transfer{Token: open.Payment.Token, From: flowtest.Must(s.World.Customer(s.ctx, open.CustomerID))(s.T).Wallets[0], To: open.Payment.Recipient, Amount: flowtest.Dec("25")}
	hash := flowtest.Must(s.World.Mine(s.ctx, sandbox.ChainTransaction{Transfers: []sandbox.Transfer{short}}))(s.T)
	s.ok(s.CardOrders.AttachTransaction(s.ctx, open.ID, cardorder.AttachTransactionParams{Hash: hash}))
	_, err := s.CardOrders.ConfirmPayment(s.ctx, open.ID)
	flowtest.Refused(s.T, err, onramp.ErrPaymentInsufficient)
	owed := flowtest.Must(s.CardOrders.ListPayments(s.ctx, cardorder.PaymentListParams{TransactionHash: hash}))(s.T).Data[0]
	s.ok(s.CardOrders.ReturnPayment(s.ctx, owed.ID, cardorder.ReturnPaymentParams{Audit: flowtest.Operator()}))
	s.ReturnedHash = flowtest.Must(s.CardOrders.ReturnPayment(s.ctx, refunded().ID, cardorder.ReturnPaymentParams{Audit: flowtest.Operator()}))(s.T).TransactionHash
}

// meetDamage has a list meet a record that cannot be read, which is then removed.
func (s *scenario) meetDamage() {
	record := store.Record{Key: store.Key{Kind: "transaction", ID: "txn_damaged"}, Version: 1, Data: []byte("{")}
	s.ok(nil, s.Store.Commit(s.ctx, []store.Write{{Record: record}}))
	s.ok(s.Transactions.List(s.ctx, transaction.ListParams{}))
	s.ok(nil, s.Store.Commit(s.ctx, []store.Write{{Record: record, Prev: 1, Delete: true}}))
}

// crashOnce does something on an instance that dies as soon as the query finds a record.
func (s *scenario) crashOnce(query store.Query, do func(context.Context, *flowtest.Env) error) {
	ctx, crash := context.WithCancel(s.ctx)
	defer crash()
	query.Limit = 1
	instance := s.Instance(everything, func(w *sandbox.Wiring) {
		w.Core.Observer = func(context.Context, onramp.Observation) {
			if len(flowtest.Must(s.Store.List(s.ctx, query))(s.T)) > 0 {
				crash()
			}
		}
	})
	flowtest.Refused(s.T, do(ctx, instance), onramp.ErrUnavailable)
}

// interruptImport stops an import once its lines are stored.
func (s *scenario) interruptImport() {
	s.crashOnce(store.Query{Kind: "settlement", Statuses: []string{"matching"}}, func(ctx context.Context, e *flowtest.Env) error {
		_, err := e.Settlements.Import(ctx, settlement.ImportParams{
			Network: cornerShop, From: s.Clock.Now().Add(-time.Hour), To: s.Clock.Now(), File: strings.NewReader("reference,amount\nunheard-of,5.00\n"),
		})
		return err
	})
}

// leaveWork comes last, as no worker may run after it.
func (s *scenario) leaveWork() {
	card := s.ReadyOrder(cardorder.CreateParams{CustomerID: s.Customer()})
	s.InactiveCard = flowtest.Must(s.CardOrders.CreateCard(s.ctx, card.ID, cardorder.CreateCardParams{}))(s.T).ID
	s.ok(s.CardOrders.ActivateCard(onramp.WithTx(s.ctx, store.Tx{Store: s.Store}), card.ID, onramp.Audit{}))
	s.KeyedTransaction = s.Deposit(s.payment(s.Customer())).TransactionID

	payment := s.payment(s.Customer())
	s.ok(nil, s.World.SetDown(s.ctx, sandbox.ProviderRateSource, true))
	_, err := s.Till.Deposit(s.ctx, payment)
	flowtest.Refused(s.T, err, onramp.ErrUnavailable)
	s.ok(nil, s.World.SetDown(s.ctx, sandbox.ProviderRateSource, false))
	s.ReceivedDeposit = flowtest.Must(s.Till.List(s.ctx, retail.ListParams{Status: retail.StatusReceived}))(s.T).Data[0].ID

	s.interruptImport()
	erased := flowtest.Must(s.CashIns.Get(s.ctx, s.ErasedCashIn))(s.T)
	s.ok(s.Core.Erase(s.ctx, erased.CustomerID, onramp.EraseParams{Audit: flowtest.Operator()}))
	s.ok(s.Core.Pause(s.ctx, onramp.PauseDeliveries, flowtest.Operator()))
}

// brakesStillHold checks, by their effects, the records that no list shows.
func (s *scenario) brakesStillHold() {
	t, audit := s.T, flowtest.Operator()
	for _, fault := range []string{
		flowtest.Fault(s.Transactions.Approve(s.ctx, s.FrozenTransaction, audit)),
		flowtest.Fault(s.Till.Return(s.ctx, s.FrozenDeposit, audit)),
		flowtest.Fault(s.CardOrders.ReturnPayment(s.ctx, s.FrozenPayment, cardorder.ReturnPaymentParams{Audit: audit})),
	} {
		flowtest.Equal(t, "frozen money", fault, "frozen")
	}
	flowtest.Equal(t, "its queue", len(flowtest.Must(s.Core.Waiting(s.ctx, onramp.QueueFrozen, 10))(t)), 3)
	order := flowtest.Must(s.CardOrders.Create(s.ctx, cardorder.CreateParams{CustomerID: s.Customer()}))(t)
	_, err := s.CardOrders.AttachTransaction(s.ctx, order.ID, cardorder.AttachTransactionParams{Hash: s.ReturnedHash})
	flowtest.Refused(t, err, onramp.ErrTransactionHashUsed)

	status := func() transaction.Status {
		return flowtest.Must(s.Transactions.Get(s.ctx, s.KeyedTransaction))(t).Status
	}
	s.Wait(time.Minute)
	flowtest.Equal(t, "while deliveries are paused", status(), transaction.StatusProcessing)
	s.ok(s.Core.Resume(s.ctx, onramp.PauseDeliveries, audit))
	s.Wait(0)
	flowtest.Equal(t, "once they are resumed", status(), transaction.StatusCompleted)

	flowtest.Equal(t, "received cash", flowtest.Must(s.Till.Get(s.ctx, s.ReceivedDeposit))(t).Status, retail.StatusApplied)
	flowtest.Equal(t, "a card's activation", flowtest.Must(s.CardOrders.Get(s.ctx, s.InactiveCard))(t).Card.Active, true)
	flowtest.Equal(t, "an erasure", flowtest.Must(s.CashIns.Get(s.ctx, s.ErasedCashIn))(t).Metadata, map[string]string{})
	s.ok(s.Settlements.RecordPayment(s.ctx, s.Settlement, settlement.RecordPaymentParams{Amount: flowtest.Dec("120.50"), Audit: audit}))
}
