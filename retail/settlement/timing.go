package settlement

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/write"
)

// The worker looks for the deposit of a not_in_books break after firstCheck, and
// then after a quarter of the break's age, up to longestCheck. Looking from the
// deposit's side would cost every purchase a read.
const (
	firstCheck   = time.Minute
	longestCheck = 6 * time.Hour
)

// recheck looks for a till's message that came after the file.
func (s *Service) recheck(u *write.Unit, b *breakRecord) error {
	b.CheckAt = u.Now.Add(min(max(firstCheck, u.Now.Sub(b.CreatedAt)/4), longestCheck).Truncate(time.Millisecond))
	u.Put(b)
	cash, err := s.tills.CashUnder(u, b.Network, b.Reference)
	if err != nil || len(cash) == 0 {
		return err
	}
	l, err := loadListing(u, write.Find[listing], b.Network, b.Reference)
	if err != nil {
		return err
	}
	return (&matcher{Service: s, u: u, network: b.Network}).pairEarly(l, cash)
}

// pairEarly pairs a line that came before its deposit, if the deposit is now
// here. If their amounts differ, a break of that kind takes the first one's place.
func (m *matcher) pairEarly(l *listing, cash []books.Cash) error {
	if l.Early == "" || len(cash) == 0 {
		return nil
	}
	early, err := write.Follow[breakRecord](m.u, l.Early)
	if err != nil {
		return err
	}
	deposit := m.unpaired(l, cash, *early.FileAmount)
	if deposit == nil {
		return nil
	}
	l.Early = ""
	early.concern(*deposit)
	m.u.Put(early)
	if err := m.pair(l, deposit.DepositID); err != nil {
		return err
	}
	if !deposit.Amount.Equal(early.FileAmount.Decimal) {
		differs := &breakRecord{
			SettlementID: early.SettlementID, Reference: early.Reference, Line: early.Line, Date: early.Date, FileAmount: early.FileAmount,
		}
		differs.concern(*deposit)
		if err := m.begin(differs, BreakAmountDiffers); err != nil {
			return err
		}
		m.u.Emit(differs, write.Change{Name: onramp.EventBreakOpened, Data: differs.view()})
	}
	return m.closeByTiming(m.u, early)
}

// closeByTiming resolves a break whose other side has arrived, unless an operator has.
func (s *Service) closeByTiming(u *write.Unit, b *breakRecord) error {
	if b.Status != BreakOpen {
		return nil
	}
	return s.resolve(u, b, ResolvedByTiming, onramp.Audit{})
}
