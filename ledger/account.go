package ledger

import (
	"cmp"
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
)

// Account is one side of a posting. As a filter, an account with no ID selects
// every account of its type, and the zero value selects all accounts.
type Account struct {
	Type AccountType `json:"type"`
	// ID tells accounts of one type apart; see each type. It may be empty.
	ID string `json:"id"`
}

// AccountType is the role of an account. More may be added.
type AccountType string

// The accounts of what the host has. Their balances are debits.
const (
	// AccountRetailNetwork is cash that a network holds for the host. ID is the network.
	AccountRetailNetwork AccountType = books.RetailNetwork
	// AccountBank is the money that networks have remitted.
	AccountBank AccountType = books.Bank
	// AccountCustody is the crypto that deliveries and gas are paid from. ID is the chain.
	AccountCustody AccountType = books.Custody
	// AccountCardTreasury is the tokens at the address that card orders are paid to.
	AccountCardTreasury AccountType = books.CardTreasury
)

// The accounts of what the host owes. Their balances are credits.
const (
	// AccountUnapplied is cash that no purchase has taken yet. ID is the network.
	AccountUnapplied AccountType = books.Unapplied
	// AccountCustomer is the cash of purchases under way. ID is the customer.
	AccountCustomer AccountType = books.Customer
	// AccountRefunds is the cash of failed purchases. ID is the customer.
	AccountRefunds AccountType = books.Refunds
	// AccountFrozen is cash and card money that compliance has frozen.
	AccountFrozen AccountType = books.Frozen
	// AccountInitiator is cash that went to purchases in the host's own system,
	// which keeps the books of their fees and deliveries.
	AccountInitiator AccountType = books.Initiator
	// AccountCardOwed is card money that no order uses.
	AccountCardOwed AccountType = books.CardOwed
)

// The accounts of income, costs and capital.
const (
	// AccountDeveloper and AccountOMS earn fees. ID is the fee's wallet, if it has one.
	AccountDeveloper AccountType = books.Developer
	AccountOMS       AccountType = books.OMS
	// AccountGas is the dollars that were collected to pay for gas.
	AccountGas AccountType = books.Gas
	// AccountCardSales is the card money that paid for orders.
	AccountCardSales AccountType = books.CardSales
	// AccountGasSpent is the gas that the hot wallet paid. ID is the chain.
	AccountGasSpent AccountType = books.GasSpent
	// AccountCommission is what networks kept. ID is the network.
	AccountCommission AccountType = books.Commission
	// AccountConversion takes in dollars and gives out crypto.
	AccountConversion AccountType = books.Conversion
	// AccountEquity is the host's own money, for entries such as funding the wallet.
	AccountEquity AccountType = books.Equity
)

// AccountTypes returns every type of account, in the order of a trial balance.
func AccountTypes() []AccountType {
	return []AccountType{
		AccountRetailNetwork, AccountBank, AccountCustody, AccountCardTreasury,
		AccountUnapplied, AccountCustomer, AccountRefunds, AccountFrozen, AccountInitiator, AccountCardOwed,
		AccountDeveloper, AccountOMS, AccountGas, AccountCardSales, AccountGasSpent, AccountCommission,
		AccountConversion, AccountEquity,
	}
}

// ParseAccount reads what [Account.String] returns, such as "bank" or
// "retail_network:greendot". Empty text is the zero Account.
func ParseAccount(text string) (Account, error) {
	accountType, id, _ := strings.Cut(strings.TrimSpace(text), ":")
	account := Account{AccountType(check.Fold(accountType)), id}
	if err := account.check("account"); err != nil {
		return Account{}, err
	}
	return account.folded(), nil
}

// String returns the type, and then a colon and the ID if there is one.
func (a Account) String() string { return string(a.stored()) }

func (a Account) stored() books.Account { return books.NewAccount(string(a.Type), a.ID) }

func accountOf(stored books.Account) Account {
	accountType, id := stored.Split()
	return Account{AccountType(accountType), id}
}

func (a Account) check(param string) error {
	if a != (Account{}) && !slices.Contains(AccountTypes(), a.Type) {
		return check.Invalid(param, "must have one of the types %v", AccountTypes())
	}
	return check.Text(param, a.ID)
}

// folded spells the name of a network or a chain as the services store it.
func (a Account) folded() Account {
	switch a.Type {
	case AccountRetailNetwork, AccountUnapplied, AccountCommission, AccountCustody, AccountGasSpent:
		a.ID = check.Fold(a.ID)
	}
	return a
}

// selects applies a as a filter.
func (a Account) selects(other Account) bool {
	return a.Type == "" || a.Type == other.Type && (a.ID == "" || a.ID == other.ID)
}

// customer returns the customer whose own account this is, or "".
func (a Account) customer() string {
	if a.Type == AccountCustomer || a.Type == AccountRefunds {
		return a.ID
	}
	return ""
}

// summed returns the account under which a is totalled. Customers' accounts are
// summed by type, so that the totals do not grow with the number of customers.
func (a Account) summed() Account {
	if a.customer() != "" {
		a.ID = ""
	}
	return a
}

func compareAccounts(a, b Account) int {
	types := AccountTypes()
	return cmp.Or(cmp.Compare(slices.Index(types, a.Type), slices.Index(types, b.Type)), cmp.Compare(a.Type, b.Type), cmp.Compare(a.ID, b.ID))
}
