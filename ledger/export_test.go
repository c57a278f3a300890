package ledger_test

import (
	"encoding/csv"
	"errors"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/kernel"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/store"
)

func (b books) export(params ledger.ExportParams) string {
	b.T.Helper()
	var out strings.Builder
	ft.Must(0, b.Export(b.T.Context(), &out, params))(b.T)
	return out.String()
}

// note adds an entry with some text as its memo and as the id of an account.
func (b books) note(text string) ledger.Entry {
	params := entry("bank", "equity", "1", "usd")
	params.Debit.ID, params.Audit.Note = text, text
	return ft.Must(b.AddEntry(b.T.Context(), params))(b.T)
}

func TestTheCSVIsSafeInASpreadsheet(t *testing.T) {
	for text, want := range map[string]string{
		"plain, with \"quotes\" and é": "plain, with \"quotes\" and é",
		"=1+1":                         "'=1+1",
		"+1":                           "'+1",
		"-1":                           "'-1",
		"@SUM(A1)":                     "'@SUM(A1)",
		"\t=1+1":                       "' =1+1",
		"＝1+1":                         "'＝1+1",
		"a;=1+1":                       "a;'=1+1",
		"a\r\n=1+1":                    "a  =1+1",
		"123456789012345678":           "'123456789012345678",
		"0x1f":                         "0x1f",
	} {
		b := withLedger(ft.New(t, ft.Memory(t)), ledger.Account{Type: ledger.AccountBank, ID: text})
		id := b.note(text).ID
		b.Wait(0)
		exported, hasBOM := strings.CutPrefix(b.export(ledger.ExportParams{Format: ledger.FormatCSV}), "\uFEFF")
		ft.Equal(t, "the mark of UTF-8", hasBOM, true)
		const noon = "2026-01-01T12:00:00.000Z"
		ft.Equal(t, "rows", ft.Must(csv.NewReader(strings.NewReader(exported)).ReadAll())(t), [][]string{
			{"booked_at", "date", "id", "type", "resource", "asset", "amount", "debit_type", "debit_id", "credit_type", "credit_id", "memo", "complete"},
			{noon, noon, id, "manual", id, "usd", "1.00", "bank", want, "equity", "", want, "true"},
		})
	}
}

// hledger runs the real program on a journal.
func hledger(t *testing.T, journal string, args ...string) (string, error) {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "hledger", "apt-get install hledger"), append([]string{"-f", "-"}, args...)...)
	cmd.Stdin = strings.NewReader(journal)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func TestHledgerRecomputesTheBalances(t *testing.T) {
	t.Parallel()
	const awkward = "two  spaces; [2020-01-01] date:2020-01-01\n    assets:bank  1 usd é"
	b := withLedger(ft.New(t, ft.Memory(t)), ledger.Account{Type: ledger.AccountBank, ID: awkward})
	start, customer := b.Clock.Now(), b.Customer()
	for range 3 {
		pay(b.Env, customer, "200.00")
		pay(b.Env, customer, "600.00")
		b.ReadyOrder(cardorder.CreateParams{CustomerID: b.Customer()})
		b.enter("custody:ethereum", "equity", "1.000000000000000001", "eth")
		b.enter("custody:base", "equity", "1.234", "usdc.e2")
		b.note(awkward)
		b.enter("bank", "equity", "1000", "jpy")
		b.enter("bank", "developer:wlt_a", "1.500", "kwd")
		b.Wait(0)
		b.Wait(day)
	}
	for name, params := range map[string]ledger.ExportParams{
		"everything":       {},
		"a closed day":     {From: start.Add(time.Hour), To: start.Add(day + time.Hour)},
		"a time zone":      {From: start.Add(time.Hour), Zone: time.FixedZone("Pacific/Auckland", 13*3600)},
		"one account":      {From: start.Add(time.Hour), Account: account("unapplied")},
		"one customer":     {Account: account("customer:" + customer)},
		"before the books": {To: start},
		"the future":       {From: start.Add(30 * day)},
	} {
		t.Run(name, func(t *testing.T) {
			params.Format = ledger.FormatHledger
			journal := b.export(params)
			if out, err := hledger(t, journal, "check", "-s", "ordereddates"); err != nil {
				t.Fatalf("%v: %s\n%s", err, out, journal)
			}
			closing := ledger.BalancesParams{Account: params.Account}
			if !params.To.IsZero() {
				closing.At = params.To.Add(-instant)
			}
			ft.Equal(t, "assertions", strings.Count(journal, " closing balance\n"), len(ft.Must(b.Balances(t.Context(), closing))(t).Data))
		})
	}

	journal := b.export(ledger.ExportParams{Format: ledger.FormatHledger})
	report := ft.Must(hledger(t, journal, "balance", "--flat", "-N", "--format", "%(account) %(total)", "custody:ethereum", "retail", "wlt_a"))(t)
	ft.Equal(t, "hledger's report", strings.Fields(report), strings.Fields(
		"assets:custody:ethereum 3.000000000000000003 eth assets:retail_network:greendot 2400.00 usd liabilities:developer:wlt_a -4.500 kwd"))

	rewrite(t, b.Store, kernel.KindLedgerBalance, func(w *store.Write) {
		w.Data = regexp.MustCompile(`\.0{17}\d`).ReplaceAll(w.Data, []byte(".000000000000000009"))
	})
	if out, err := hledger(t, b.export(ledger.ExportParams{Format: ledger.FormatHledger}), "check", "-s"); err == nil || !strings.Contains(out, "balance assertion") {
		t.Errorf("a total that is a few wei out passes: %v %s", err, out)
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestAJournalHoldsTogetherWhileTheBooksGrow(t *testing.T) {
	t.Parallel()
	b := newBooks(t, ft.Memory(t))
	for range 150 {
		b.enter("bank", "equity", "1", "usd")
	}
	b.Wait(0)
	var journal strings.Builder
	ft.Must(0, b.Export(t.Context(), writerFunc(func(p []byte) (int, error) {
		for range 5 {
			b.enter("custody:polygon", "equity", "1", "usdc")
		}
		b.Wait(0)
		return journal.Write(p)
	}), ledger.ExportParams{Format: ledger.FormatHledger}))(t)
	if out, err := hledger(t, journal.String(), "check", "-s"); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

func TestAnExportReportsAWriterThatFails(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	full := errors.New("disk full")
	for _, format := range []ledger.Format{ledger.FormatCSV, ledger.FormatHledger} {
		if err := b.Export(t.Context(), writerFunc(func([]byte) (int, error) { return 0, full }), ledger.ExportParams{Format: format}); !errors.Is(err, full) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}

func TestAStatementsCSVRunsInItsOwnTimeZone(t *testing.T) {
	b := newBooks(t, ft.Memory(t))
	b.enter("bank", "equity", "1000", "jpy")
	b.Wait(13 * time.Hour)
	from := b.Clock.Now()
	b.enter("equity", "bank", "300", "jpy")
	b.enter("bank", "equity", "5", "usd")
	b.Wait(0)
	params := ledger.ExportParams{Format: ledger.FormatCSV, From: from, Account: account("bank"), Zone: time.FixedZone("PST", -8*3600)}
	var got []string
	for _, row := range ft.Must(csv.NewReader(strings.NewReader(b.export(params))).ReadAll())(t) {
		got = append(got, strings.Join([]string{row[1], row[12], row[13]}, " "))
	}
	ft.Equal(t, "rows", got, []string{"date change balance", "2026-01-01T17:00:00.000-08:00 -300 700", "2026-01-01T17:00:00.000-08:00 5.00 5.00"})
	params.Format = ledger.FormatHledger
	ft.Equal(t, "postings on the zone's day", strings.Count(b.export(params), "\n2026-01-01 ("), 2)
}
