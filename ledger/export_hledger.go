package ledger

import (
	"bufio"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/number"
	"github.com/onramp/onramp/internal/write"
)

const openingAccount = "equity:opening"

// journal writes hledger's format. Every amount is written out and each
// transaction has one asset, so that hledger infers nothing.
type journal struct {
	out      *bufio.Writer
	filter   Account
	declared map[string]bool
}

func (s *Service) exportJournal(u *write.Unit, out *bufio.Writer, w window) error {
	before, err := loadGuard(u)
	if err != nil {
		return err
	}
	opening, err := s.sumsBefore(u, w.account, w.start)
	if err != nil {
		return err
	}
	closing, err := s.sumsBefore(u, w.account, w.end)
	if err != nil {
		return err
	}
	if !w.start.before(w.end) {
		opening, w.start = closing, w.end
	}
	j := &journal{out: out, filter: w.account, declared: map[string]bool{}}
	j.printf("; The books through %s. Dates are in %s.\n; complete: %t\n\ndecimal-mark .\n",
		w.at.In(w.zone).Format(instant), escape(w.zone.String(), "/+"), w.complete)
	j.declareAll(closing)
	j.open(time.UnixMilli(min(w.start.ms, w.end.ms-1)).In(w.zone), opening)

	written := sums{}
	written.addAll(opening)
	if err := s.walkWhile(u, w.account, w.start, w.end, func(_ position, p Posting) bool {
		if !touches(p, w.account) {
			return true
		}
		written.post(p, w.account)
		return j.post(w.local(p)) == nil
	}); err != nil {
		return err
	}
	// The assertions come from the stored totals, so that hledger checks those
	// against the postings. If an open period grew meanwhile, the totals are out of date.
	after, err := write.Read(u.Context(), s.core, loadGuard)
	if err != nil {
		return err
	}
	if after.Folds != before.Folds && (!w.closed || !after.ReopenedAt.Equal(before.ReopenedAt)) {
		closing = written
	}
	j.close(w.at.In(w.zone), closing)
	return nil
}

// printf leaves an error in the buffer, which returns it from then on.
func (j *journal) printf(format string, args ...any) { _, _ = fmt.Fprintf(j.out, format, args...) }

func (j *journal) declareAll(all sums) {
	places := map[string]int{}
	for h, each := range all {
		places[h.asset] = max(places[h.asset], placesOf(h.asset, each.debits), placesOf(h.asset, each.credits))
	}
	for _, h := range all.holdings() {
		j.declareAsset(h.asset, places[h.asset])
	}
	for _, h := range all.holdings() {
		j.declare("account " + accountName(h.account))
	}
}

// placesOf picks the precision in which hledger shows an asset.
func placesOf(asset string, d decimal.Decimal) int {
	for _, places := range []int{int(onramp.Currency(asset).Decimals()), 6} {
		if number.HasPlaces(d, int32(places)) {
			return places
		}
	}
	return 18
}

func (j *journal) declareAsset(asset string, places int) {
	if !j.declared[asset] {
		j.declared[asset] = true
		j.printf("commodity 1.%s %s\n", strings.Repeat("0", places), commodity(asset))
	}
}

func (j *journal) declare(directive string) {
	if !j.declared[directive] {
		j.declared[directive] = true
		j.printf("%s\n", directive)
	}
}

func (j *journal) open(at time.Time, opening sums) {
	for _, b := range opening.balances() {
		if !b.Balance.IsZero() {
			j.declare("account " + openingAccount)
			j.printf("\n%s opening balance\n    %s  %s %s\n    %s  %s %[4]s\n", at.Format(time.DateOnly),
				accountName(b.Account), b.Balance, commodity(b.Asset), openingAccount, amountOf(b.Asset, b.Balance.Neg()))
		}
	}
}

func (j *journal) post(p Posting) error {
	debit, credit := accountName(shownAs(p.Debit, j.filter)), accountName(shownAs(p.Credit, j.filter))
	j.declareAsset(p.Asset, placesOf(p.Asset, p.Amount.Decimal))
	j.declare("account " + debit)
	j.declare("account " + credit)
	j.printf("\n%s (%s) %s", p.BookedAt.Format(time.DateOnly), escape(p.ID, ""), p.Type)
	if p.Memo != "" {
		j.printf(" | %s", escape(p.Memo, " ,'#/()"))
	}
	j.printf("  ; at:%s, resource:%s", p.BookedAt.Format(instant), escape(p.ResourceID, ""))
	for _, account := range []Account{p.Debit, p.Credit} {
		if id := customerOf(account); id != "" {
			j.printf(", customer:%s", escape(id, ""))
			break
		}
	}
	_, err := fmt.Fprintf(j.out, "\n    %s  %s %s\n    %s  -%[2]s %[3]s\n", debit, p.Amount, commodity(p.Asset), credit)
	return err
}

func (j *journal) close(at time.Time, closing sums) {
	for _, b := range closing.balances() {
		j.printf("\n%s closing balance\n    %s  0 %s = %s %[3]s\n", at.Format(time.DateOnly), accountName(b.Account), commodity(b.Asset), b.Balance)
	}
}

// accountName puts an account under the heading from which hledger's reports infer its class.
func accountName(a Account) string {
	return string(classOf(a.Type)) + ":" + Account{Type: a.Type, ID: escape(a.ID, "")}.String()
}

func commodity(asset string) string {
	if strings.ContainsFunc(asset, func(r rune) bool { return r < 'a' || r > 'z' }) {
		return `"` + escape(asset, "") + `"`
	}
	return asset
}

// escape percent-encodes whatever could have a meaning in a journal. It leaves
// only ASCII, which hledger reads in any locale.
func escape(text, alsoSafe string) string {
	var out strings.Builder
	for _, b := range []byte(text) {
		if r := rune(b); r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_.-"+alsoSafe, r)) {
			out.WriteByte(b)
		} else {
			fmt.Fprintf(&out, "%%%02X", b)
		}
	}
	return out.String()
}
