package ledger

import (
	"cmp"
	"maps"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// A host may have any number of fee wallets, so the shared totals add them all
// up under one id, and each wallet has a series of totals of its own. A total in
// such a series covers its own span alone, so an entry writes one row at each
// level whatever its date. In place of the top level, one row covers all time.

// allWallets is that id. No wallet's begins with a space.
const allWallets = " all"

const lifetimePrefix = "wallets."

func isWallet(a Account) bool {
	return a.ID != "" && (a.Type == AccountDeveloper || a.Type == AccountOMS)
}

// pooled returns a posting as the shared totals count it.
func pooled(p Posting) Posting {
	for _, account := range []*Account{&p.Debit, &p.Credit} {
		if isWallet(*account) {
			account.ID = allWallets
		}
	}
	return p
}

func seriesOf(wallet Account) string { return "w." + ids.Hash(wallet.String()) + "." }

func lifetimeOf(wallet Account) *total {
	return &total{Series: lifetimePrefix + ids.Hash(wallet.String()) + "."}
}

// walletSecond is what a batch adds to one wallet in one second, and the totals that it goes into.
type walletSecond struct {
	second
	totals []*total
}

type walletAt struct {
	wallet Account
	second span
}

// addToWallet adds a posting to a wallet's own totals.
func (a *adder) addToWallet(wallet Account, p Posting) error {
	ms := p.BookedAt.UnixMilli()
	at := a.walletSeconds[walletAt{wallet, spanOf(ms, 0)}]
	if at == nil {
		at = &walletSecond{second{sums: sums{}}, []*total{lifetimeOf(wallet)}}
		for level := range levels - 1 {
			at.totals = append(at.totals, &total{Series: seriesOf(wallet), span: spanOf(ms, level)})
		}
		for i, t := range at.totals {
			known, err := write.Find[total](a.u, t.Place().ID)
			if err != nil {
				return err
			}
			if t = cmp.Or(known, t); a.wallets[t] == nil {
				a.wallets[t] = sums{}
				a.wallets[t].addStored(t.Sums, Account{})
				a.u.Put(t)
			}
			at.totals[i] = t
		}
		a.walletSeconds[walletAt{wallet, spanOf(ms, 0)}] = at
	}
	at.sums.post(p, wallet)
	at.last = later(at.last, p.BookedAt)
	return nil
}

func (a *adder) flushWallets() {
	for _, at := range a.walletSeconds {
		for _, t := range at.totals {
			a.wallets[t].addAll(at.sums)
			t.Last = later(t.Last, at.last)
		}
	}
	for t, own := range a.wallets {
		t.Sums = own.toStore()
	}
}

// addWallets completes the sums of the shared totals with those of the selected fee wallets.
func (s *Service) addWallets(u *write.Unit, shared sums, filter Account, end position) error {
	if !isWallet(filter) {
		return s.itemize(u, shared, filter, end)
	}
	lifetime, err := write.Find[total](u, lifetimeOf(filter).Place().ID)
	if lifetime == nil {
		return err
	}
	own, err := s.walletSums(u, lifetime, end)
	shared.addAll(own)
	return err
}

// walletSums returns the sums of one wallet up to a position.
func (s *Service) walletSums(u *write.Unit, lifetime *total, end position) (sums, error) {
	result := sums{}
	if len(lifetime.Sums) == 0 || lifetime.Last.UnixMilli() < end.ms {
		result.addStored(lifetime.Sums, Account{})
		return result, nil
	}
	wallet := lifetime.Sums[0].Account.Public()
	series := seriesOf(wallet)
	for level := range levels - 1 {
		to := spanOf(end.ms, level)
		from := to.first()
		switch level {
		case 0:
			to = to.plus(1)
		case levels - 2:
			from.Index = 0
		}
		totals, err := totalsBetween(u, series, from, to, store.MaxWrites)
		if err != nil {
			return nil, err
		}
		for _, t := range totals {
			if t.Last.UnixMilli() < end.ms {
				result.addStored(t.Sums, Account{})
			} else if err := s.addPostings(u, result, wallet, position{ms: t.Index * 1000}, end); err != nil {
				return nil, err // the position is inside a second that has later entries
			}
		}
	}
	return result, nil
}

// itemize replaces the sums of all wallets with those of each. Anything left
// over, as when the worker books between the reads, is shown with no id.
func (s *Service) itemize(u *write.Unit, shared sums, filter Account, end position) error {
	pools := sums{}
	maps.DeleteFunc(shared, func(h holding, each sides) bool {
		if h.account.ID == allWallets {
			pools[h] = each
		}
		return h.account.ID == allWallets
	})
	query := store.Query{After: lifetimePrefix, Before: lifetimePrefix + "~", Limit: walkBatch}
	for more := len(pools) > 0; more; more = query.Before != "" {
		lifetimes, next, err := write.ScanAll[total](u, query)
		if query.Before = next; err != nil {
			return err
		}
		for _, lifetime := range lifetimes {
			own, err := s.walletSums(u, lifetime, end)
			if err != nil {
				return err
			}
			for h, each := range own {
				if selects(filter, h.account) {
					shared.add(h, each)
					pools.add(holding{Account{Type: h.account.Type, ID: allWallets}, h.asset}, each.negated())
				}
			}
		}
	}
	for h, left := range pools {
		if !left.isZero() {
			shared.add(holding{Account{Type: h.account.Type}, h.asset}, left)
		}
	}
	return nil
}
