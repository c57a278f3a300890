package ledger_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
)

func TestTrialBalance(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	pay(b.Env, b.Customer(), "200.00")
	b.enter("custody:Polygon", "equity", "1000", "USDC")
	b.Wait(0)
	var got []string
	for _, table := range ft.Must(b.TrialBalance(t.Context(), ledger.TrialBalanceParams{}))(t).Assets {
		for _, row := range table.Rows {
			got = append(got, fmt.Sprint(row.Account, " ", row.Debit, " ", row.Credit))
		}
		got = append(got, fmt.Sprint("= ", table.Asset, " ", table.Debit, " ", table.Credit))
	}
	ft.Equal(t, "rows", got, []string{
		"retail_network:greendot 200.00 0.00", "developer:wlt_fees 0.00 3.00", "oms 0.00 5.00", "conversion 0.00 192.00", "= usd 200.00 200.00",
		"custody:polygon 808.00 0.00", "conversion 192.00 0.00", "equity 0.00 1000.00", "= usdc 1000.00 1000.00",
	})
}

func TestAPageMayEndInsideAnEntry(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) {
		customer := b.Customer()
		pay(b.Env, customer, "200.00")
		pay(b.Env, b.Customer(), "50.00")
		b.Wait(0)
		ft.Equal(t, "postings", b.all(ledger.ListParams{Limit: 3}), b.all(ledger.ListParams{Limit: 100}))

		var got []string
		for params, more := (ledger.ListParams{Account: account("customer:" + customer), Limit: 2}), true; more; {
			page := ft.Must(b.Statement(t.Context(), params))(t)
			for _, line := range page.Lines {
				got = append(got, fmt.Sprint(line.Change, " ", line.Posting.Asset, " -> ", line.Balance))
			}
			more, params.Cursor = page.HasMore, page.NextCursor
		}
		ft.Equal(t, "the customer's statement", got, []string{
			"-200.00 usd -> -200.00", "2.00 usd -> -198.00", "1.00 usd -> -197.00", "4.00 usd -> -193.00", "1.00 usd -> -192.00",
			"192.00 usd -> 0.00", "-192.00 usdc -> -192.00", "192.00 usdc -> 0.00",
		})
	})
}

func TestAnEntryIsAddedOnceForItsKey(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	params := entry("bank", "equity", "5", "usd")
	params.IdempotencyKey = "k"
	first := ft.Must(b.AddEntry(t.Context(), params))(t)
	params.Amount = ft.Dec("5.00")
	ft.Equal(t, "the repeat", ft.Must(b.AddEntry(t.Context(), params))(t), first)
	params.Amount = ft.Dec("6")
	ft.Equal(t, "other input", ft.Fault(b.AddEntry(t.Context(), params)), "idempotency_key_reused idempotencyKey")
	b.expect("in the end", figures{"bank usd": "5.00", "equity usd": "-5.00"})

	event := b.History(first.ID)[0]
	ft.Equal(t, "the event", []string{string(event.Name), event.Actor, event.Note}, []string{"ledger_entry.recorded", "ops", "ticket 7"})
	ft.Equal(t, "its data", ft.Must(onramp.EventData[ledger.Entry](event))(t), first)
	ft.Equal(t, "memos", []string{first.Memo, b.enter("refunds:ann", "bank", "1", "usd").Memo}, []string{"ticket 7", ""})
}

func TestBadInputIsRefusedByName(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	ctx, now := t.Context(), b.Clock.Now()
	add := func(edit func(*ledger.EntryParams)) string {
		params := entry("bank", "equity", "5", "usd")
		edit(&params)
		return ft.Fault(b.AddEntry(ctx, params))
	}
	list := func(params ledger.ListParams) string { return ft.Fault(b.Postings(ctx, params)) }
	for _, c := range []struct{ got, param string }{
		{add(func(p *ledger.EntryParams) { p.Debit = ledger.Account{} }), "debit"},
		{add(func(p *ledger.EntryParams) { p.Credit.Type = "petty_cash" }), "credit"},
		{add(func(p *ledger.EntryParams) { p.Credit.ID = "\x00" }), "credit"},
		{add(func(p *ledger.EntryParams) { p.Credit = p.Debit }), "credit"},
		{add(func(p *ledger.EntryParams) { p.Debit, p.Credit = account("customer:a"), account("refunds:b") }), "credit"},
		{add(func(p *ledger.EntryParams) { p.Asset = "=usd" }), "asset"},
		{add(func(p *ledger.EntryParams) { p.Asset = "usdd" }), "asset"},
		{add(func(p *ledger.EntryParams) { p.Asset, p.DryRun = "eur", true }), "asset"},
		{add(func(p *ledger.EntryParams) { p.Credit = account("retail_network:greendto") }), "credit"},
		{add(func(p *ledger.EntryParams) { p.Credit = account("retail_network") }), "credit"},
		{add(func(p *ledger.EntryParams) { p.Debit = account("custody:polygno") }), "debit"},
		{add(func(p *ledger.EntryParams) { p.Debit = account("developer:wlt_nobody") }), "debit"},
		{add(func(p *ledger.EntryParams) { p.Debit = account("refunds:nobody") }), "debit"},
		{add(func(p *ledger.EntryParams) { p.Debit = account("bank:reserve") }), "debit"},
		{add(func(p *ledger.EntryParams) { p.Amount, p.Asset = ft.Dec("0.5"), "jpy" }), "amount"},
		{ft.Fault(ledger.New(b.Core, ledger.Config{Assets: []string{"?"}})), "Assets[0]"},
		{add(func(p *ledger.EntryParams) { p.Amount = ft.Dec("0.001") }), "amount"},
		{add(func(p *ledger.EntryParams) { p.Amount, p.Asset = ft.Dec("-1"), "eth" }), "amount"},
		{add(func(p *ledger.EntryParams) { p.Amount, p.Asset = decimal.New(1, -19), "eth" }), "amount"},
		{add(func(p *ledger.EntryParams) { p.Amount = decimal.New(1, 1e9) }), "amount"},
		{add(func(p *ledger.EntryParams) { p.Audit.Actor = "" }), "actor"},
		{list(ledger.ListParams{From: now, To: now}), "to"},
		{list(ledger.ListParams{From: now.AddDate(9000, 0, 0)}), "from"},
		{list(ledger.ListParams{Limit: 101}), "limit"},
		{list(ledger.ListParams{Cursor: "txn_1"}), "cursor"},
		{list(ledger.ListParams{Account: ledger.Account{ID: "x"}}), "account"},
		{ft.Fault(b.Statement(ctx, ledger.ListParams{})), "account"},
		{ft.Fault(b.TrialBalance(ctx, ledger.TrialBalanceParams{At: now.AddDate(9000, 0, 0)})), "at"},
		{ft.Fault(b.PostingsOf(ctx, "")), "id"},
		{ft.Fault(ledger.ParseAccount("cash:x")), "account"},
		{ft.Fault(0, b.Export(ctx, io.Discard, ledger.ExportParams{Format: "xlsx"})), "format"},
		{ft.Fault(0, b.Export(ctx, nil, ledger.ExportParams{Format: ledger.FormatCSV})), "w"},
		{ft.Fault(ledger.New(b.Core, ledger.Config{})), "core"},
		{ft.Fault(ledger.New(nil, ledger.Config{})), "core"},
		{ft.Fault(new(ledger.Service).Verify(ctx)), "service"},
	} {
		ft.Equal(t, "refusal", c.got, "invalid_argument "+c.param)
	}
	ft.Equal(t, "an unknown resource", ft.Fault(b.PostingsOf(ctx, "nothing")), "not_found id")
	b.expect("in the end", figures{})
}

func TestAStatementAddsUpWhileTheWorkerIsBooking(t *testing.T) {
	t.Parallel()
	ft.Interleave(t, ft.Memory, func(env *ft.Env) ft.Race {
		b := withLedger(env)
		b.enter("bank", "equity", "5.00", "usd")
		b.Wait(time.Hour)
		from := b.Clock.Now()
		b.behind(time.Minute).enter("bank", "equity", "2.00", "usd")
		b.enter("bank", "equity", "1.00", "usd")
		b.Clock.Advance(time.Hour)
		var got ledger.Statement
		return ft.Race{
			A: func(e *ft.Env) {
				got = ft.Must(withLedger(e).Statement(t.Context(), ledger.ListParams{Account: account("bank"), From: from}))(t)
			},
			B: func(e *ft.Env) { withLedger(e).Wait(0) },
			Check: func(t *testing.T) {
				running := got.Opening[0].Balance
				for _, line := range got.Lines {
					running.Decimal = running.Add(line.Change.Decimal)
					ft.Equal(t, "running balance", line.Balance.String(), running.String())
				}
				ft.Equal(t, "closing balance", got.Closing[0].Balance.String(), running.String())
			},
		}
	})
}

func TestADryRunShowsTheEntryAndBooksNothing(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	params := entry("retail_network:GreenDot", "equity", "5", "USD")
	params.DryRun = true
	shown := ft.Must(b.AddEntry(t.Context(), params))(t)
	ft.Equal(t, "entry", []string{shown.ID, shown.Debit.String(), shown.Amount.String(), shown.Asset}, []string{"", "retail_network:greendot", "5.00", "usd"})
	b.expect("afterwards", figures{})
}

func TestIncomeLeavesOutWhatIsOwedAndVolumeLeavesOutEntries(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) {
		pay(b.Env, b.Customer(), "100.00")
		b.Wait(0)
		b.Wait(day)
		from := b.Clock.Now()
		pay(b.Env, b.Customer(), "200.00")
		b.enter("commission:greendot", "retail_network:greendot", "1.50", "usd")
		b.enter("customer:ann", "oms", "5000", "usd")
		b.enter("oms", "customer:ann", "5000", "usd")
		b.Wait(0)
		b.Wait(time.Hour)

		statement := ft.Must(b.Income(t.Context(), ledger.IncomeParams{From: from, To: from.Add(time.Minute)}))(t)
		ft.Equal(t, "income", string(ft.Must(json.Marshal(statement))(t)),
			`{"to":"2026-01-02T12:01:00Z","complete":true,"data":[{"asset":"usd","rows":[{"type":"oms","amount":"5.00"},{"type":"commission","amount":"-1.50"}],`+
				`"revenue":"5.00","expenses":"1.50","net":"3.50","volume":"200.00","fees":"8.00"}],"from":"2026-01-02T12:00:00Z"}`)
		owed := map[ledger.AccountType]string{}
		for _, debt := range ft.Must(b.Owed(t.Context(), ledger.OwedParams{}))(t).Data {
			owed[debt.Account.Type] = ft.Dec(cmp.Or(owed[debt.Account.Type], "0")).Add(debt.Amount.Decimal).StringFixed(2)
		}
		ft.Equal(t, "owed", owed, map[ledger.AccountType]string{ledger.AccountDeveloper: "5.00"})
	})
}
