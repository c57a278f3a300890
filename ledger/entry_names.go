package ledger

import (
	"maps"
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// checkNames refuses an asset or an account that neither the services, the
// settings nor the books know. A slip of the hand would otherwise open a new one.
func (s *Service) checkNames(u *write.Unit, p EntryParams) error {
	end, err := latestInstant(u)
	if err != nil {
		return err
	}
	posted, err := s.sharedSums(u, Account{}, endOf(end))
	if err != nil {
		return err
	}
	declared, known := books.Declared(s.core), map[string]bool{}
	for _, asset := range declared.Assets {
		known[asset] = true
	}
	for h := range posted {
		known[h.asset] = true
		switch h.account.Type {
		case AccountRetailNetwork:
			declared.Networks = append(declared.Networks, h.account.ID)
		case AccountCustody:
			declared.Chains = append(declared.Chains, h.account.ID)
		}
	}
	if !known[p.Asset] {
		return check.Invalid("asset", "must be one that the library knows (%s), or be in the ledger's Config.Assets",
			strings.Join(slices.Sorted(maps.Keys(known)), ", "))
	}
	for i, account := range []Account{p.Debit, p.Credit} {
		if slices.Contains(s.accounts, account) || slices.ContainsFunc(posted.holdings(), func(h holding) bool { return h.account == account }) {
			continue
		}
		if wanted, err := s.checkID(u, account, declared, endOf(end)); err != nil {
			return err
		} else if wanted != "" {
			return check.Invalid([]string{"debit", "credit"}[i], "must %s, or be in the ledger's Config.Accounts", wanted)
		}
	}
	return nil
}

// checkID says what an account's id must be, or returns "" if it is sound.
func (s *Service) checkID(u *write.Unit, a Account, declared books.Names, end position) (wanted string, err error) {
	among := func(what string, names []string) string {
		if slices.Contains(names, a.ID) {
			return ""
		}
		return "name a " + what + " that the library knows (" + strings.Join(slices.Compact(slices.Sorted(slices.Values(names))), ", ") + ")"
	}
	switch {
	case ofNetwork(a.Type):
		return among("retail network", declared.Networks), nil
	case ofChain(a.Type):
		return among("chain", declared.Chains), nil
	case a.ID == "":
		return "", nil
	case isWallet(a):
		if earned, err := s.sumsBefore(u, a, end); err != nil || len(earned) > 0 {
			return "", err
		}
		return "name a wallet that has earned a fee", nil
	case customerOf(a) != "":
		if found, err := s.exists(u, store.Query{Kind: kernel.KindLedgerPostings, Owner: a.ID}); err != nil || found {
			return "", err
		}
		if customer, err := u.Customer(a.ID); err != nil || customer != nil {
			return "", err
		}
		return "name a customer", nil
	}
	return "have no id", nil
}
