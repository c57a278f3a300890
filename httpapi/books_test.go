package httpapi_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

const newYearsEve = "?provider=greendot&from=2025-12-31T00:00:00Z&to=2026-01-01T00:00:00Z"

const newYearsDay = "?provider=greendot&from=2026-01-01T00:00:00Z&to=2026-01-02T00:00:00Z"

func afterAPurchase(query string) arrangement {
	return func(e *env, owner string) (string, any) {
		aTransaction(e, owner, func(*sandbox.Customer) {})
		return query, nil
	}
}

func funding() object {
	return object{"debit": object{"type": "custody", "id": "polygon"}, "credit": object{"type": "equity"}, "asset": "USDC", "amount": "1000.000001", "note": "top-up"}
}

// aFile has one line, which no till reported.
func aFile(_ *env, owner string) (string, any) {
	return newYearsEve, "reference,amount\n" + owner + ",75.00\n"
}

func aSettlement(e *env, owner string) (string, any) {
	query, file := aFile(e, owner)
	return e.ok(201, backend, "POST /settlements"+query, file).text("id"), nil
}

func aBreak(e *env, owner string) (string, any) {
	id, _ := aSettlement(e, owner)
	return e.get(backend, "/breaks?status=open&settlement="+id).has("data.0.kind", "not_in_books").text("data.0.id"), nil
}

func aPaidSettlement(e *env, owner string) (string, any) {
	id, _ := aSettlement(e, owner)
	return e.ok(200, backend, "POST /settlements/"+id+"/paid", object{"amount": "75.00"}).text("id"), nil
}

func someBreaks(e *env, owner string) (string, any) {
	id, _ := aSettlement(e, owner)
	return "", object{"settlement": id, "kind": "not_in_books", "bookEntries": true}
}

func TestADayIsImportedPaidAndClosed(t *testing.T) {
	e := newEnv(t)
	deposit := e.Deposit(e.Payment(sandbox.GreenDot, e.CashIn(e.Customer(), sandbox.GreenDot).Instructions.Code, "200.00"))
	e.Wait(0)
	e.Wait(48 * time.Hour)
	file := "reference,amount,commission\n" + deposit.Reference + ",200.00,1.50\n" + strings.Repeat("\n", 70<<10) + "unknown,20.00,0\n"
	e.ok(200, operator, "POST /settlements"+newYearsDay+"&dryRun=true", file).has("id", "", "matched", "1", "preview.0.reference", "unknown")
	flowtest.Equal(t, "after a dry run", e.get(operator, "/settlements?provider=greendot").column("id"), []string{})
	id := e.ok(201, operator, "POST /settlements"+newYearsDay+"&note=daily", file).has("expected", "218.50", "breaks.not_in_books", "1").text("id")
	e.ok(200, operator, "POST /settlements"+newYearsDay+"&dryRun=false", file).has("id", id)
	e.get(operator, "/events?resource="+id).has("data.0.actor", "operator-1", "data.0.note", "daily")
	e.ok(200, operator, "POST /settlements/"+id+"/paid", object{"amount": "218.50"}).has("status", "paid")
	e.send(operator, "POST /settlements/"+id+"/paid", object{"amount": "218.50"}).refused(422, onramp.ErrInvalidTransition)
	entry := e.ok(201, operator, "POST /ledger/entries", funding(), "Idempotency-Key", "k").text("id")
	e.ok(201, operator, "POST /ledger/entries", funding(), "Idempotency-Key", "k").has("id", entry)
	e.Wait(time.Minute)

	e.get(operator, "/ledger/balances?account=bank").has("complete", "true", "data.0.balance", "218.50")
	e.get(operator, "/ledger/balances?account=custody:polygon&at=2026-01-02T00:00:00Z").has("data.0.balance", "-192.00")
	e.get(operator, "/ledger/statement?account=custody&from=2026-01-02T00:00:00Z").has("opening.0.balance", "-192.00", "closing.0.balance", "808.000001")
	first := e.get(operator, "/ledger/postings?limit=1&to=2026-01-02T00:00:00Z").has("data.0.type", "cash_received")
	e.get(operator, "/ledger/postings?limit=1&to=2026-01-02T00:00:00Z&cursor="+first.text("nextCursor")).has("data.0.type", "fee")
	e.get(operator, "/ledger/verify").has("differences", "[]")
	export := e.get(operator, "/ledger/export?account=bank")
	flowtest.Equal(t, "download", export.header.Get("Content-Disposition"), "attachment; filename=postings.csv")
	flowtest.Equal(t, "the export has the remittance", strings.Contains(string(export.raw), "218.50"), true)
	e.get(operator, "/ledger/income?from=2026-01-01T00:00:00Z").has("data.0.asset", "usd", "data.0.net", "3.50")
	e.get(operator, "/ledger/statement?account=bank&zone=Asia/Tokyo").has("lines.0.posting.date", "2026-01-03T21:00:00+09:00")
	e.ok(200, operator, "POST /ledger/entries", with(funding(), "dryRun", true)).has("id", "", "asset", "usdc")

	unknown := e.get(operator, "/breaks?status=open").text("data.0.id")
	e.get(operator, "/breaks/"+unknown+"/entry").has("entry.credit.type", "suspense", "entry.amount", "20.00")
	e.ok(200, operator, "POST /breaks/"+unknown+"/resolve", object{"bookEntry": true}).has("entry.amount", "20.00")
	e.send(operator, "POST /settlements/"+id+"/withdraw", object{}).refused(422, onramp.ErrOverrideRequired)
	e.ok(200, operator, "POST /settlements/"+id+"/withdraw", object{"override": true}).has("status", "withdrawn")
	e.get(support, "/events?limit=100")
}

func TestBadInputToTheBooksIsNamed(t *testing.T) {
	e := newEnv(t)
	const file = "reference,amount\nr,75.00\n"
	for _, c := range []struct {
		line  string
		body  any
		param string
	}{
		{"GET /ledger/export?format=xlsx", nil, "format"},
		{"GET /ledger/balances?account=petty_cash", nil, "account"},
		{"GET /ledger/balances?at=yesterday", nil, "at"},
		{"GET /ledger/export?zone=Mars", nil, "zone"},
		{"POST /settlements" + newYearsDay, file, "to"},
		{"GET /ledger/statement", nil, "account"},
		{"GET /ledger/verify?fix=true", nil, "fix"},
		{"POST /ledger/entries", with(funding(), "amount", nil), "amount"},
		{"POST /settlements" + newYearsDay + "&dryRun=maybe", file, "dryRun"},
		{"POST /settlements" + newYearsDay + "&dryrun=true", file, "dryrun"},
		{"POST /settlements?provider=greendot", file, "from"},
		{"POST /settlements" + newYearsEve, "", "file"},
	} {
		e.ok(400, backend, c.line, c.body).has("param", c.param)
	}
	e.ok(400, backend, "POST /settlements"+newYearsDay, file, "Content-Type", "multipart/form-data; boundary=x").has("param", "file")
}

func TestAFileThatBreaksOffIsRetryableAndStoresNothing(t *testing.T) {
	e := newEnv(t)
	for _, part := range []string{"", "refer", "reference,amount\nr,75.00\n", "reference,amount\nr,75.00\ns,"} {
		body := io.MultiReader(strings.NewReader(part), iotest.ErrReader(io.ErrUnexpectedEOF))
		request, got := httptest.NewRequest(http.MethodPost, "/settlements"+newYearsEve, body), httptest.NewRecorder()
		request.Header.Set("Authorization", operator)
		e.handler.ServeHTTP(got, request)
		flowtest.Equal(t, part, got.Code, http.StatusServiceUnavailable)
	}
	flowtest.Equal(t, "settlements", e.get(operator, "/settlements").column("id"), []string{})
}
