package settlement

import (
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// matcher pairs lines with deposits, within one unit.
type matcher struct {
	*Service
	u       *write.Unit
	network string
	// settlement is the one being imported, if any, and dry is set in a dry run.
	settlement *record
	dry        *rehearsal
}

// lines goes from the file to the books. The lines of a reference are adjacent.
func (m *matcher) lines(lines []line) error {
	for len(lines) > 0 {
		n := 1
		for n < len(lines) && lines[n].Reference == lines[0].Reference {
			n++
		}
		if err := m.reference(lines[:n]); err != nil {
			return err
		}
		lines = lines[n:]
	}
	return nil
}

// reference matches the lines of one reference. Those that agree with a deposit
// go first, so that a wrong line cannot take the place of a right one.
func (m *matcher) reference(lines []line) error {
	l, err := loadListing(m.u, write.FindRare[listing], m.network, lines[0].Reference)
	if err != nil {
		return err
	}
	cash, err := m.tills.CashUnder(m.u, m.network, lines[0].Reference)
	if err != nil {
		return err
	}
	if err := m.pairEarly(l, cash); err != nil {
		return err
	}
	var rest []line
	for _, each := range lines {
		deposit := m.unpaired(l, cash, each.amount().amount())
		if deposit == nil || !deposit.Amount.Equal(each.amount().amount().Decimal) {
			rest = append(rest, each)
			continue
		}
		m.settlement.Matched++
		if err := m.pair(l, deposit.DepositID); err != nil {
			return err
		}
	}
	for _, each := range rest {
		if err := m.mismatch(l, cash, each); err != nil {
			return err
		}
	}
	if !l.Listed && slices.ContainsFunc(lines, func(each line) bool { return each.Cents >= 0 }) {
		l.Listed = true
		m.u.Put(l)
	}
	return nil
}

// unpaired returns a deposit that has no line yet, of this amount if there is one.
func (m *matcher) unpaired(l *listing, cash []books.Cash, amount onramp.Amount) (found *books.Cash) {
	for i, c := range slices.Backward(cash) {
		if !m.isPaired(l, c.DepositID) && (found == nil || c.Amount.Equal(amount.Decimal) || !found.Amount.Equal(amount.Decimal)) {
			found = &cash[i]
		}
	}
	return found
}

// mismatch opens the break for a line that agrees with no deposit.
func (m *matcher) mismatch(l *listing, cash []books.Cash, each line) error {
	b := &breakRecord{Reference: each.Reference, Line: each.Number, Date: each.Date, FileAmount: new(each.amount().amount())}
	if len(cash) > 0 {
		b.concern(cash[0])
	}
	deposit := m.unpaired(l, cash, *b.FileAmount)
	switch {
	case each.Cents < 0:
		return m.open(b, BreakReversal)
	case deposit != nil:
		b.concern(*deposit)
		if err := m.pair(l, deposit.DepositID); err != nil {
			return err
		}
		return m.open(b, BreakAmountDiffers)
	case l.Listed, each.Repeat, len(cash) > 0:
		return m.open(b, BreakDuplicate)
	}
	b.CheckAt = m.u.Now.Add(firstCheck)
	err := m.open(b, BreakNotInBooks)
	l.Early = b.ID
	return err
}

// deposits goes from the books to the file, for one batch of the period's deposits.
func (m *matcher) deposits() (err error) {
	r := m.settlement
	if r.ReversalsOnly {
		return nil
	}
	var batch []books.Cash
	if batch, r.Cursor, err = m.tills.CashBetween(m.u, m.network, r.From, r.To, r.Cursor); err != nil {
		return err
	}
	listings := map[string]*listing{} // a reference that was reused has several deposits
	for _, c := range batch {
		if listings[c.Reference] == nil {
			if listings[c.Reference], err = loadListing(m.u, write.Find[listing], m.network, c.Reference); err != nil {
				return err
			}
		}
		if err := m.expect(listings[c.Reference], c); err != nil {
			return err
		}
	}
	return nil
}

// expect opens a break for a deposit that no file has listed, unless it has had one.
func (m *matcher) expect(l *listing, c books.Cash) error {
	if err := m.pairEarly(l, []books.Cash{c}); err != nil || m.isPaired(l, c.DepositID) || l.Missing[c.DepositID] != "" {
		return err
	}
	b := &breakRecord{Reference: c.Reference}
	b.concern(c)
	err := m.open(b, BreakNotInFile)
	if l.Missing == nil {
		l.Missing = map[string]string{}
	}
	l.Missing[c.DepositID] = b.ID
	m.u.Put(l)
	return err
}

// open adds a break to the settlement that is being imported. The import's own
// event counts it, since one wrong file could otherwise send a million webhooks.
func (m *matcher) open(b *breakRecord, kind BreakKind) error {
	b.SettlementID = m.settlement.ID
	m.settlement.Breaks[kind]++
	err := m.begin(b, kind)
	if m.dry != nil && len(m.dry.preview) < previewSize {
		shown := b.view()
		shown.ID = ""
		m.dry.preview = append(m.dry.preview, shown)
	}
	return err
}

func (m *matcher) begin(b *breakRecord, kind BreakKind) error {
	b.ID, b.Kind, b.Network, b.CreatedAt = m.u.NewID(ids.Break), kind, m.network, m.u.Now
	m.u.Put(b)
	return m.breakMachine.Apply(b.ID, &b.Status, actionOpen)
}
