package console_test

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
)

func TestBalancesAndStatements(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.open(operator, "balances").Shows(ok, "The books held nothing")
	o.purchase()
	o.Wait(24 * time.Hour)
	o.pay(o.Customer(), "1600.00")
	o.Wait(time.Hour)

	now := o.open(operator, "balances").Shows(ok, "Retail network greendot 1,800.00 USD", "Total 1,800.00 USD 1,800.00 USD")
	then := now.Form("Show").With("at", "2026-01-01").Submit().Shows(ok, "Complete", "on 1 Jan 2026, 23:59", "Retail network greendot 200.00 USD")
	then.Click("Retail network greendot").Shows(ok, "Opening balance 0.00", "Closing balance 200.00 USD")
	statement := now.Click("Retail network greendot").Form("Show").With("from", "2026-01-02").Submit().Shows(ok,
		"Opening balance 200.00 USD Closing balance 1,800.00 USD", "Unapplied greendot 1,600.00 USD 1,800.00 USD")
	statement.Form("Show").With("from", "2026-02-01", "to", "2026-01-01").Submit().Shows(http.StatusBadRequest, "must not be before the first")
	now.Form("Show").With("at", "2026-01-01", "zone", "Pacific/Auckland").Submit().Shows(ok, "on 1 Jan 2026, 23:59 NZDT", "The books held nothing")
	now.Follow("statement?account=nonsense").Shows(http.StatusBadRequest)
	now.Follow("balances?at=1/1/26").Shows(http.StatusBadRequest, "must be written like 2026-01-31")

	for button, want := range map[string]struct {
		format            ledger.Format
		name, contentType string
	}{
		"Download CSV":    {ledger.FormatCSV, "ledger_2026-01-02.csv", "text/csv; charset=utf-8"},
		"hledger journal": {ledger.FormatHledger, "ledger_2026-01-02.journal", "text/plain; charset=utf-8"},
	} {
		var content strings.Builder
		flowtest.Equal(t, "error", o.Ledger.Export(t.Context(), &content, ledger.ExportParams{
			Format: want.format, From: time.Date(2026, time.January, 2, 0, 0, 0, 0, time.UTC), Account: ledger.Account{Type: ledger.AccountRetailNetwork, ID: sandbox.GreenDot},
		}), nil)
		file := statement.Form(button).Submit()
		flowtest.Equal(t, button, []string{file.Header.Get("Content-Disposition"), file.Header.Get("Content-Type"), file.HTML},
			[]string{`attachment; filename="` + want.name + `"`, want.contentType, content.String()})
	}
	now.Follow("export?format=pdf").Shows(http.StatusBadRequest, "Check what you entered")
}

func TestAnEntryIsBookedOnceHoweverOftenItsFormIsSent(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	form := o.open(operator, "balances").Click("Add an entry").Form("Show the entry").With("debit", "custody", "debit-id", "polygon", "credit", "equity", "asset", "USDC", "amount", "5000")
	form.From(o.browser(compliance, "officer")).Submit().Shows(http.StatusForbidden)
	form.With("credit", "me").Submit().Shows(http.StatusBadRequest, "The credit is not an account.")
	form.With("credit", "retail_network", "credit-id", "greendto").Submit().Shows(http.StatusBadRequest, "greendot")
	shown := form.Submit().Shows(ok, "Books 5,000.00 USDC", "Custody polygon 0.00 USDC 5,000.00 USDC 5,000.00 USDC")
	shown.Form("Add an entry").With("amount", "50000").Submit().Shows(http.StatusConflict, "Books 50,000.00 USDC")
	mended := shown.Form("Add an entry")
	mended.Submit().Shows(ok, "Done.")
	mended.Submit().Shows(ok)
	o.Wait(time.Minute)
	page := o.open(operator, "balances").Shows(ok, "Custody polygon 5,000.00 USDC")
	page.Click("Catch up").Form("Catch up").Submit().Shows(ok, "Done.", "The books are catching up.")
}

func TestUploadingASettlementFile(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	deposit := o.purchase()
	o.Wait(24 * time.Hour)
	stored := func() []settlement.Settlement {
		return flowtest.Must(o.Settlements.List(t.Context(), settlement.ListParams{}))(t).Data
	}
	form := o.open(operator, "settlements").Shows(ok, "No settlement file has been imported.").Click("Upload a file").Form("Preview").With("network", sandbox.GreenDot)
	// Windows-1252, which would not survive being carried as text.
	file := "reference;amount;store\r\n" + deposit.Reference + ";200,00;Caf\xe9\r\nG-9;75,00;Caf\xe9\r\n"

	for _, bad := range []struct {
		form   webtest.Form
		status int
		text   string
	}{
		{form, http.StatusBadRequest, "Choose a file"},
		{form.Attach("reference,amount\n1.2E+17,200.00\n"), http.StatusBadRequest, "line 2"},
		{form.Attach(file).With("zone", "Mars"), http.StatusBadRequest, "The time zone must be"},
		{form.Attach(file).With("from", ""), http.StatusBadRequest, "The date “from” is required"},
		{form.Attach(strings.Repeat("x", 8<<20+1)), http.StatusBadRequest, "larger than 8 MiB"},
		{form.Attach(strings.Repeat("x", 12<<20)), http.StatusRequestEntityTooLarge, "too much to send"},
	} {
		bad.form.Submit().Shows(bad.status, bad.text)
	}
	preview := form.Attach(file).With("zone", "America/New_York").Submit().Shows(ok,
		"Lines 2 Matched 1 Not in books 1", "Not in books G-9 75.00 USD", "Stores this settlement of 275.00 USD", "amount Amount store Ignored")
	form.Attach("reference,amount\nG-9,75.00\n").Submit().Shows(ok, "This may be the wrong file.")
	flowtest.Equal(t, "settlements after the preview", len(stored()), 0)

	confirm := preview.Form("Import")
	confirm.From(o.browser(compliance, "officer")).Submit().Shows(http.StatusForbidden)
	confirm.Submit().Shows(ok, "Done.", "Period 1 Jan 2026, 05:00 to 2 Jan 2026, 05:00", "Imported by operator-1", "Open breaks")
	confirm.Submit().Shows(ok, "Already done.")
	flowtest.Equal(t, "settlements", len(stored()), 1)
}

func TestIncomeAndWhatIsOwed(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.open(operator, "owed").Shows(ok, "Nothing is owed.")
	o.purchase()
	o.purchase(refused)
	for _, accounts := range [][2]ledger.AccountType{{ledger.AccountBank, ledger.AccountOMS}, {ledger.AccountOMS, ledger.AccountBank}} {
		flowtest.Must(o.Ledger.AddEntry(t.Context(), ledger.EntryParams{
			Debit: ledger.Account{Type: accounts[0]}, Credit: ledger.Account{Type: accounts[1]}, Asset: "usd", Amount: flowtest.Dec("5000"), Audit: flowtest.Operator(),
		}))(t)
	}
	o.Wait(time.Hour)
	o.open(operator, "income").Shows(ok, "OMS 5.00 USD Net income 5.00 USD").Form("Show").With("from", "2026-01-02").Submit().Shows(ok, "Nothing was earned")
	o.open(operator, "owed").Shows(ok, "Customers whose purchases failed Refunds 200.00 USD", "Developer wlt_fees 3.00 USD", "Customer Transaction Amount")
	o.open(operator, "").Shows(ok, "Volume, 30 days 200.00 USD Fees, 30 days 8.00 USD")
}

func TestAMistakeWithAFileIsPutRight(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	id, unknown := o.settle("G-9")
	page := func() webtest.Page { return o.open(operator, "settlement?id="+id) }
	page().Click("Record the payment").Form("Record the payment").With("amount", "7.45").Submit().Shows(ok, "Done.", "Payment differs")
	page().Click("Correct the payment").Form("Correct the payment").With("amount", "74.00").Submit().Shows(ok, "Done.", "It paid 74.00 USD.")

	o.open(operator, "break?id="+unknown).Click("Resolve").Shows(ok, "Book 75.00 USD: debit Retail network greendot, credit Suspense greendot").
		Form("Resolve").With("book", "yes").Submit().Shows(ok, "its entry is booked")
	choice := page().Click("Resolve its breaks").Form("Show the breaks")
	choice.With("kind", "duplicate").Submit().Shows(http.StatusBadRequest, "No break of this kind is open.")
	choice.With("book", "yes").Submit().Shows(ok, "0.50 USD: debit Loss").Form("Resolve its breaks").Submit().Shows(ok, "Done.", "None are open.")

	page().Click("Withdraw").Shows(ok, "Its payment of 74.00 USD and its commission are reversed").
		Form("Withdraw").With("override", "yes").Submit().Shows(ok, "Done.", "was withdrawn")
	o.Wait(time.Minute)
	o.open(operator, "balances").Shows(ok, "The books held nothing")
}

func TestAnExportThatFailsPartOfTheWayIsCutOff(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.purchase()
	handler := flowtest.Must(console.New(o.Core, o.config))(t)
	request := httptest.NewRequest(http.MethodGet, "/export?format=csv", nil)
	request.Header.Set("X-Staff", "operator ops")
	defer func() {
		if recovered, _ := recover().(error); !errors.Is(recovered, http.ErrAbortHandler) {
			t.Errorf("the reply ended with %v, as if the file were whole", recovered)
		}
	}()
	handler.ServeHTTP(failingWriter{httptest.NewRecorder()}, request)
}

type failingWriter struct{ http.ResponseWriter }

func (failingWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }
