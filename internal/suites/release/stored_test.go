package release

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/store/sqlite"
	"github.com/onramp/onramp/transaction"
)

// frozenDirs returns the data of each release, oldest first.
func frozenDirs(t *testing.T) []string {
	dirs := flowtest.Must(filepath.Glob("testdata/format*"))(t)
	if len(dirs) == 0 {
		t.Fatal("there is no frozen data")
	}
	return dirs
}

func readSnapshot(t *testing.T, dir string) (old snapshot) {
	flowtest.Must(0, json.Unmarshal(unpack(t, dir, snapshotFile), &old))(t)
	return old
}

func TestReleasedDataOpensWholeAndItsWorkGetsDone(t *testing.T) {
	for i, dir := range frozenDirs(t) {
		for name, restore := range map[string]func(*testing.T) store.Store{
			"sqlite":   func(t *testing.T) store.Store { return restoreSQLite(t, dir, sqliteFile) },
			"postgres": func(t *testing.T) store.Store { return restorePostgres(t, dir) },
		} {
			t.Run(filepath.Base(dir)+"/"+name, func(t *testing.T) {
				t.Parallel()
				old, format := readSnapshot(t, dir), i+1
				s := scenario{Env: flowtest.New(t, restore(t), everything), ctx: t.Context(), handles: old.Handles}
				s.Clock.Advance(old.Now.Sub(s.Clock.Now()))
				hooks := subscribe(s.Env, true)

				now := readAll(s.Env, hooks)
				for list, items := range old.Lists {
					for _, loss := range lost(list, items, withoutPayments(format, list, now[list])) {
						t.Error(loss)
					}
				}
				flowtest.Equal(t, "statuses stored", statuses(now), storedStatuses(format))

				s.claimsAndGuardsStillHold()
				if format >= 2 {
					s.brakesStillHold()
				}
				if format >= 3 {
					s.payoutsGoOn()
				}
				s.finish()
				flowtest.Equal(t, "statuses in the end", statuses(readAll(s.Env, hooks)), finalStatuses(format))
				s.backfillsCoverIt()
			})
		}
	}
}

// withoutPayments leaves out the events of the card payments that the migration makes for the first format.
func withoutPayments(format int, list string, items []any) []any {
	return slices.DeleteFunc(slices.Clone(items), func(item any) bool {
		return format == 1 && strings.HasSuffix(strings.ToLower(list), "events") && strings.Contains(fmt.Sprint(item), "card_payment.")
	})
}

func storedStatuses(format int) map[string]string {
	all := map[string]string{
		"cashIns":      "completed expired pending",
		"templates":    "COMPLETED CONSUMED CREATED DELETED EXPIRED REJECTED UPDATED",
		"deposits":     "applied authorized declined lapsed returned unapplied voided",
		"transactions": "completed failed.refundCompleted failed.refundPending processing.fundsPulled processing.underReview",
		"cardOrders":   "CANCELLED CARDCREATED CONFIRMATIONREQUIRED FAILEDTRANSACTION PENDINGTRANSACTION READY",
		"cardPayments": "applied unapplied",
		"deliveries":   "dead delivered pending",
	}
	if format >= 2 {
		all["deposits"] = "applied authorized declined lapsed received returned unapplied voided"
		all["cardPayments"], all["settlements"], all["breaks"] = "applied returned unapplied", "imported matching", "open"
	}
	if format >= 3 {
		all["deliveries"], all["payouts"] = "dead pending", "processing.sending"
	}
	return all
}

func finalStatuses(format int) map[string]string {
	all := map[string]string{
		"cashIns":      "completed expired",
		"templates":    "COMPLETED DELETED EXPIRED REJECTED",
		"deposits":     "applied declined lapsed returned unapplied voided",
		"transactions": "completed failed.refundCompleted failed.refundPending processing.underReview",
		"cardOrders":   "CANCELLED CARDCREATED CONFIRMATIONREQUIRED FAILEDTRANSACTION",
		"cardPayments": "applied unapplied",
		"deliveries":   "dead",
	}
	if format >= 2 {
		all["cardPayments"], all["settlements"], all["breaks"] = "applied returned unapplied", "imported paid", "open"
	}
	if format >= 3 {
		all["payouts"] = "completed"
	}
	return all
}

// backfillsCoverIt checks that the search and the books have taken in all that was stored.
func (s *scenario) backfillsCoverIt() {
	t := s.T
	finds := func(query, id string) {
		if !slices.ContainsFunc(flowtest.Must(s.Core.Search(s.ctx, query))(t), func(r onramp.SearchResult) bool { return r.ID == id }) {
			t.Errorf("a search for %s does not find %s", query, id)
		}
	}
	for txn, err := range s.Transactions.All(s.ctx, transaction.ListParams{Status: transaction.StatusCompleted}) {
		deposit := flowtest.Must(s.Till.Get(s.ctx, flowtest.Must(txn, err)(t).DepositID))(t)
		finds(txn.Destination.TxHash, txn.ID)
		finds(deposit.Code, deposit.ResourceID)
		finds(deposit.Reference, deposit.ID)
	}
	owed := flowtest.Must(s.CardOrders.ListPayments(s.ctx, cardorder.PaymentListParams{TransactionHash: s.SpentHash}))(t).Data
	if len(owed) != 1 || owed[0].Owed.String() != "30.23" {
		t.Fatalf("the refunded order has the payments %v", owed)
	}
	finds(s.SpentHash, owed[0].ID)
	if books := flowtest.Must(s.Ledger.Verify(s.ctx))(t); len(books.Differences) > 0 || books.Postings == 0 {
		t.Errorf("the books: %+v", books)
	}
}

func restoreSQLite(t *testing.T, dir, file string) *sqlite.Store {
	path := filepath.Join(t.TempDir(), "onramp.db")
	flowtest.Must(0, os.WriteFile(path, unpack(t, dir, file), 0o600))(t)
	return flowtest.SQLite(t, path)
}

func restorePostgres(t *testing.T, dir string) store.Store {
	pool, schema := stores.Pool(t), stores.Schema(t)
	flowtest.Must(pool.Exec(t.Context(), strings.ReplaceAll(string(unpack(t, dir, postgresFile)), frozenSchema, schema)))(t)
	return flowtest.Must(postgres.New(t.Context(), pool, postgres.Config{Schema: schema}))(t)
}

// statuses returns the statuses, or sub-statuses, that occur in each list.
func statuses(lists map[string][]any) map[string]string {
	all := map[string]string{}
	for name, items := range lists {
		seen := map[string]bool{}
		for _, item := range items {
			fields, _ := item.(map[string]any)
			if status, ok := fields["subStatus"].(string); ok {
				seen[status] = true
			} else if status, ok := fields["status"].(string); ok {
				seen[status] = true
			}
		}
		if len(seen) > 0 {
			all[name] = strings.Join(slices.Sorted(maps.Keys(seen)), " ")
		}
	}
	return all
}

// claimsAndGuardsStillHold checks the records that no list shows, by their effects.
func (s *scenario) claimsAndGuardsStillHold() {
	t := s.T
	replayed := flowtest.Must(s.CashIns.Create(s.ctx, keyedParams(s.KeyedCustomer)))(t)
	flowtest.Equal(t, "a replayed key", replayed.ID, s.KeyedCashIn)
	payment := retail.DepositParams{Network: greenDot, Reference: "new", Code: replayed.Instructions.Code, Amount: flowtest.Dec("40")}
	flowtest.Equal(t, "a stored code", s.Deposit(payment).Status, retail.StatusApplied)

	_, err := s.Templates.Create(s.ctx, flowtest.TemplateParams(s.HeldCustomer, cornerShop, "600.01"))
	flowtest.Refused(t, err, onramp.ErrLimitExceeded)
	held := flowtest.Must(s.CashIns.Get(s.ctx, s.HeldCashIn))(t)
	payment = retail.DepositParams{Network: cornerShop, Reference: "held", Code: held.Instructions.Code, Amount: flowtest.Dec("900")}
	flowtest.Equal(t, "a stored authorization", s.Deposit(payment).Status, retail.StatusApplied)

	s.Template(s.ActiveCustomer, greenDot, "50")
	flowtest.Equal(t, "an evicted template", flowtest.Must(s.Templates.Get(s.ctx, s.ActiveTemplate))(t).Status, ordertemplate.StatusDeleted)

	order := flowtest.Must(s.CardOrders.Create(s.ctx, cardorder.CreateParams{CustomerID: s.Customer()}))(t)
	_, err = s.CardOrders.AttachTransaction(s.ctx, order.ID, cardorder.AttachTransactionParams{Hash: s.SpentHash})
	flowtest.Refused(t, err, onramp.ErrTransactionHashUsed)
	_, err = s.CardOrders.AttachCoupon(s.ctx, order.ID, cardorder.AttachCouponParams{Code: lastCoupon})
	flowtest.Refused(t, err, onramp.ErrCouponInvalid)
	s.ok(s.CardOrders.Cancel(s.ctx, s.CouponOrder, onramp.Audit{}))
	s.ok(s.CardOrders.AttachCoupon(s.ctx, order.ID, cardorder.AttachCouponParams{Code: lastCoupon}))
}

// finish lets the providers answer, and the worker do all that was pending.
func (s *scenario) finish() {
	s.Edit(s.StalledCustomer, func(c *sandbox.Customer) { c.Delivery, c.Initiation = sandbox.Succeed, sandbox.Succeed })
	pending := flowtest.Must(s.CardOrders.FindByHash(s.ctx, s.PendingHash))(s.T)
	s.Edit(pending.CustomerID, func(c *sandbox.Customer) { c.Wallets = append(c.Wallets, sandbox.Payer) }) // as the changelog asks
	s.ok(nil, s.World.SetFinal(s.ctx, s.PendingHash, true))
	s.Wait(time.Hour)
	s.ok(s.CardOrders.CreateCard(s.ctx, pending.ID, cardorder.CreateCardParams{}))
	s.Wait(31 * 24 * time.Hour)
	flowtest.Equal(s.T, "overdue", flowtest.Must(s.Core.Overdue(s.ctx))(s.T), nil)
	flowtest.Equal(s.T, "made for the stalled customer", flowtest.Must(s.World.Tally(s.ctx, s.StalledCustomer))(s.T), sandbox.Tally{Deliveries: 2})
}
