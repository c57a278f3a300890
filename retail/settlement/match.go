package settlement

import (
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

const (
	// stepWrites is the size past which a commit takes no further reference.
	stepWrites = 600
	// eventWrites and reversalWrites allow for the rows that follow from each.
	eventWrites    = 4
	reversalWrites = 16

	// The worker looks for a deposit that a line names after firstCheck, and then
	// after a quarter of the break's age, up to longestCheck. Looking from the
	// deposit's side would cost every purchase a read.
	firstCheck   = time.Minute
	longestCheck = 6 * time.Hour
)

// matcher brings breaks into line with listings, within one unit.
type matcher struct {
	*Service
	u        *write.Unit
	network  string
	currency onramp.Currency
	// settlement is the one being imported or withdrawn, if any, and dry is set in a dry run.
	settlement *record
	dry        *rehearsal
	// expecting returns the settlement that should have listed a deposit which no line accounts for, or nil.
	expecting func(*listing, books.Cash) (*record, error)
	writes    int
}

func (s *Service) matcherOf(u *write.Unit, r *record) *matcher {
	return &matcher{Service: s, u: u, network: r.Network, currency: r.Currency, settlement: r}
}

func (m *matcher) withdrawing() bool {
	return m.settlement != nil && m.settlement.Status == StatusWithdrawn
}

// eachReference calls step for the lines of one reference after another, until
// the commit is full. It returns how many lines it has done.
func (m *matcher) eachReference(lines []line, step func([]line) error) (done int, err error) {
	for done < len(lines) && err == nil && (m.writes < stepWrites || m.dry != nil) {
		start := done
		for done < len(lines) && lines[done].Reference == lines[start].Reference {
			done++
		}
		err = step(lines[start:done])
	}
	return done, err
}

// add goes from the file to the books, for the lines of one reference.
func (m *matcher) add(lines []line) error {
	reference := lines[0].Reference
	l, err := loadListing(m.u, write.FindRare[listing], m.network, reference)
	if err != nil {
		return err
	}
	for _, each := range lines {
		each.Reference = "" // the listing's id stands for it
		l.Lines = append(l.Lines, &listed{finding{Settlement: m.settlement.ID}, each})
	}
	if err := m.reconcile(l, reference, nil); err != nil {
		return err
	}
	for _, each := range l.Lines[len(l.Lines)-len(lines):] {
		if each.Kind == "" && each.Deposit != "" {
			m.settlement.Matched++
		}
	}
	return nil
}

// checkDeposits goes from the books to the file, for one batch of the period's deposits.
func (m *matcher) checkDeposits() (err error) {
	r := m.settlement
	if r.ReversalsOnly {
		return nil
	}
	var batch []books.Cash
	if batch, r.Cursor, err = m.tills.CashBetween(m.u, m.network, r.From, r.To, r.Cursor); err != nil {
		return err
	}
	for _, c := range batch {
		l, err := loadListing(m.u, write.Find[listing], m.network, c.Reference)
		if err != nil {
			return err
		} else if l.accountsFor(c.DepositID) || m.dry.accountsFor(c) {
			continue
		}
		var paired []string
		for _, each := range l.Lines {
			paired = append(paired, each.Deposit)
		}
		m.expecting = func(l *listing, other books.Cash) (*record, error) {
			switch {
			case other.DepositID == c.DepositID:
			case slices.Contains(paired, other.DepositID): // cash that came late has taken its line
				return (&periods{u: m.u, network: m.network}).expecting(l, other)
			default:
				return nil, nil
			}
			// An earlier file's break gives way, unless the cash has been written off under it.
			for _, a := range l.Absences {
				if a.Deposit != c.DepositID || a.Kind == "" {
					continue
				}
				if b, err := write.Follow[breakRecord](m.u, a.Breaks[a.Kind]); err != nil || a.Settlement == r.ID || b.adjustment() != nil {
					return nil, err
				}
			}
			return r, nil
		}
		if err := m.reconcile(l, c.Reference, nil); err != nil {
			return err
		}
	}
	return nil
}

// recheck looks for a till's message that came after the file.
func (s *Service) recheck(u *write.Unit, b *breakRecord) error {
	b.CheckAt = u.Now.Add(min(max(firstCheck, u.Now.Sub(b.CreatedAt)/4), longestCheck).Truncate(time.Millisecond))
	u.Put(b)
	if cash, err := s.tills.CashUnder(u, b.Network, b.Reference); err != nil || len(cash) == 0 {
		return err
	}
	l, err := loadListing(u, write.Find[listing], b.Network, b.Reference)
	if err != nil {
		return err
	}
	b.CheckAt = time.Time{}
	return (&matcher{Service: s, u: u, network: b.Network, currency: b.Currency}).reconcile(l, b.Reference, nil)
}

// reconcile judges a listing afresh, and opens and closes breaks to suit. Removed
// are the reversed deposits of lines that the listing has just lost.
func (m *matcher) reconcile(l *listing, reference string, removed []string) error {
	cash, err := m.tills.CashUnder(m.u, m.network, reference)
	if err != nil {
		return err
	}
	m.u.Put(l)
	m.writes++
	wasReversed := append(l.reversed(), removed...)
	for i, v := range l.judge(cash, m.currency) {
		if err := m.settleLine(l.Lines[i], v, reference, cash); err != nil {
			return err
		}
	}
	for _, c := range cash {
		if err := m.settleAbsences(l, c); err != nil {
			return err
		}
		switch was, is := slices.Contains(wasReversed, c.DepositID), slices.Contains(l.reversed(), c.DepositID); {
		case was == is, m.dry != nil:
		case is:
			m.writes, err = m.writes+reversalWrites, m.tills.Reverse(m.u, c.DepositID)
		default:
			m.writes, err = m.writes+reversalWrites, m.tills.Reinstate(m.u, c.DepositID)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (m *matcher) settleLine(each *listed, v verdict, reference string, cash []books.Cash) error {
	concerns, before := v.deposit, each.finding
	if each.Deposit = ""; concerns != nil {
		each.Deposit = concerns.DepositID
	} else if len(cash) > 0 {
		concerns = &cash[0]
	}
	if before.Kind == v.kind && (v.kind == "" || before.Deposit == each.Deposit && !m.withdrawing()) {
		return nil
	}
	how := ResolvedByTiming
	if v.corrected {
		how = ResolvedByCorrection
	}
	return m.settle(&each.finding, v.kind, how, func(b *breakRecord) {
		b.Reference, b.Line, b.Date, b.FileAmount = reference, each.Number, each.Date, new(each.amount(m.currency))
		if concerns != nil {
			b.concern(*concerns)
		}
		if v.repeats != nil && b.Kind == BreakDuplicate {
			b.DuplicateOf, b.DuplicateOfLine = v.repeats.Settlement, v.repeats.Number
		}
	})
}

// settleAbsences keeps one not_in_file break for a deposit that no line accounts for: the latest file's.
func (m *matcher) settleAbsences(l *listing, c books.Cash) error {
	missing, how := !l.accountsFor(c.DepositID), ResolvedByTiming
	if m.expecting == nil {
		m.dry.note(c, missing)
	} else if missing {
		if r, err := m.expecting(l, c); err != nil {
			return err
		} else if r != nil {
			l.Absences, how = append(l.Absences, &finding{Settlement: r.ID, Deposit: c.DepositID}), ResolvedByReplacement
		}
	}
	for _, a := range slices.Backward(l.Absences) {
		if a.Deposit != c.DepositID {
			continue
		}
		var kind BreakKind
		if missing {
			kind, missing = BreakNotInFile, false
		}
		if kind == a.Kind {
			continue
		}
		if err := m.settle(a, kind, how, func(b *breakRecord) { b.Reference = c.Reference; b.concern(c) }); err != nil {
			return err
		}
	}
	return nil
}

// settle gives a finding a kind: it closes the break of the kind before, and opens
// or reopens one of this kind. Describe fills in the particulars of either.
func (m *matcher) settle(f *finding, kind BreakKind, how Resolution, describe func(*breakRecord)) error {
	before := f.Kind
	if f.Kind = kind; m.withdrawing() {
		how = ResolvedByWithdrawal
	}
	if before != "" {
		b, err := write.Follow[breakRecord](m.u, f.Breaks[before])
		if err != nil {
			return err
		}
		describe(b)
		m.u.Put(b)
		if m.writes++; before == kind {
			return nil
		}
		if err := m.clear(b, how); err != nil {
			return err
		}
	}
	if err := m.recount(f, before); err != nil || kind == "" {
		return err
	}
	b, err := m.raise(f, kind, describe)
	if err != nil || b == nil {
		return err
	}
	// A file's own event counts the breaks that come of it, since one wrong file
	// could otherwise send a million webhooks.
	if m.settlement == nil || !m.withdrawing() && f.Settlement != m.settlement.ID {
		m.writes += eventWrites
		m.u.Emit(b, write.Change{Name: onramp.EventBreakOpened, Data: b.view()})
	}
	m.dry.show(b)
	return nil
}

// clear closes a break whose cause has gone, and reverses any entry that was booked for it.
func (m *matcher) clear(b *breakRecord, how Resolution) error {
	m.u.Put(b)
	if a := b.adjustment(); a != nil {
		a.ReversedAt, b.Resolution, m.writes = m.u.Now, how, m.writes+1
	}
	if b.Status != BreakOpen {
		return nil
	}
	err := m.close(m.u, b, how)
	if how == ResolvedByTiming || how == ResolvedByCorrection {
		m.writes += eventWrites
		m.u.Emit(b, write.Change{Name: onramp.EventBreakResolved, Data: b.view()})
	}
	return err
}

// raise opens a finding's break of a kind. It returns nil if an operator has resolved that break.
func (m *matcher) raise(f *finding, kind BreakKind, describe func(*breakRecord)) (b *breakRecord, err error) {
	if id := f.Breaks[kind]; id == "" {
		b = &breakRecord{ID: m.u.NewID(ids.Break), Kind: kind, SettlementID: f.Settlement, Network: m.network, Currency: m.currency, CreatedAt: m.u.Now}
	} else if b, err = write.Follow[breakRecord](m.u, id); err != nil || b.Resolution == ResolvedByOperator {
		return nil, err
	}
	if f.Breaks == nil {
		f.Breaks = map[BreakKind]string{}
	}
	f.Breaks[kind], b.Resolution, b.ResolvedAt = b.ID, "", time.Time{}
	if describe(b); b.DepositID == "" && (kind == BreakNotInBooks || kind == BreakReversal) {
		b.CheckAt = m.u.Now.Add(firstCheck)
	}
	m.u.Put(b)
	m.writes++
	return b, m.breakMachine.Apply(b.ID, &b.Status, actionOpen)
}

// recount keeps a settlement's counts. They are as its import found them, or would
// have without the files that have been withdrawn since.
func (m *matcher) recount(f *finding, before BreakKind) (err error) {
	r := m.settlement
	switch {
	case r == nil:
		return nil
	case m.withdrawing():
		if r, err = write.Follow[record](m.u, f.Settlement); err != nil || r.Status == StatusWithdrawn {
			return err
		}
		m.u.Put(r)
	case f.Settlement != r.ID || before != "":
		return nil
	}
	if before == BreakDuplicate && len(f.Breaks) == 1 && r.Breaks[before] > 0 {
		if r.Breaks[before]--; f.Kind == "" && f.Deposit != "" {
			r.Matched++
		}
	} else if len(f.Breaks) > 0 {
		return nil // it was counted when it was first found
	}
	if f.Kind != "" {
		r.Breaks[f.Kind]++
	}
	return nil
}
