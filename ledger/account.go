package ledger

import (
	"cmp"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
)

// Account is one side of a posting. As a filter, an account with no ID selects
// every account of its type, and the zero value selects all accounts.
type Account = onramp.Account

// AccountType is the role of an account. More may be added.
type AccountType = onramp.AccountType

// The accounts of what the host has. Their balances are debits.
const (
	// AccountRetailNetwork is cash that a network holds for the host. ID is the network.
	AccountRetailNetwork AccountType = books.RetailNetwork
	// AccountBank is the money that networks have remitted.
	AccountBank AccountType = books.Bank
	// AccountCustody is the crypto that deliveries and gas are paid from. ID is the chain.
	AccountCustody AccountType = books.Custody
	// AccountTreasury is crypto that payouts moved to the host's own addresses, and OMS
	// fees that went to their wallets. ID is the address or the wallet.
	AccountTreasury AccountType = books.Treasury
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
	// AccountDeveloper is developer fees that have not been paid out. ID is the
	// fee's wallet, if it has one.
	AccountDeveloper AccountType = books.Developer
	// AccountSuspense is money that a network remits and no deposit explains. ID is the network.
	AccountSuspense AccountType = books.Suspense
)

// The accounts of income, costs and capital.
const (
	// AccountOMS is the host's own fees. ID is the fee's wallet, if it has one.
	AccountOMS AccountType = books.OMS
	// AccountGas is the cash that was collected to pay for gas.
	AccountGas AccountType = books.Gas
	// AccountCardSales is the card money that paid for orders.
	AccountCardSales AccountType = books.CardSales
	// AccountGasSpent is the gas that the hot wallet paid. ID is the chain.
	AccountGasSpent AccountType = books.GasSpent
	// AccountCommission is what networks kept. ID is the network.
	AccountCommission AccountType = books.Commission
	// AccountLoss is money that was written off or paid twice.
	AccountLoss AccountType = books.Loss
	// AccountConversion takes in cash and gives out crypto.
	AccountConversion AccountType = books.Conversion
	// AccountEquity is the host's own money, for entries such as funding the wallet.
	AccountEquity AccountType = books.Equity
)

// AccountTypes returns every type of account, in the order of a trial balance.
func AccountTypes() []AccountType {
	return []AccountType{
		AccountRetailNetwork, AccountBank, AccountCustody, AccountTreasury, AccountCardTreasury,
		AccountUnapplied, AccountCustomer, AccountRefunds, AccountFrozen, AccountInitiator, AccountCardOwed,
		AccountDeveloper, AccountSuspense, AccountOMS, AccountGas, AccountCardSales, AccountGasSpent, AccountCommission, AccountLoss,
		AccountConversion, AccountEquity,
	}
}

// ParseAccount reads what [onramp.Account.String] returns, such as "bank" or
// "retail_network:greendot". Empty text is the zero Account.
func ParseAccount(text string) (Account, error) {
	accountType, id, _ := strings.Cut(strings.TrimSpace(text), ":")
	account := Account{Type: AccountType(check.Fold(accountType)), ID: id}
	if err := checkAccount("account", account); err != nil {
		return Account{}, err
	}
	return normalize(account), nil
}

func storedAccount(a Account) books.Account { return books.NewAccount(string(a.Type), a.ID) }

func checkAccount(param string, a Account) error {
	if a != (Account{}) && !slices.Contains(AccountTypes(), a.Type) {
		return check.Invalid(param, "must have one of the types %v", AccountTypes())
	}
	return check.Text(param, a.ID)
}

// normalize spells the name of a network or a chain as the services store it.
func normalize(a Account) Account {
	if ofNetwork(a.Type) || ofChain(a.Type) {
		a.ID = check.Fold(a.ID)
	}
	return a
}

func ofNetwork(t AccountType) bool {
	return t == AccountRetailNetwork || t == AccountUnapplied || t == AccountCommission || t == AccountSuspense
}

func ofChain(t AccountType) bool { return t == AccountCustody || t == AccountGasSpent }

// class is a heading of the balance sheet or of the income statement, as hledger names it.
type class string

const (
	assets      class = "assets"
	liabilities class = "liabilities"
	revenues    class = "revenues"
	expenses    class = "expenses"
	equity      class = "equity"
)

func classOf(t AccountType) class {
	switch t {
	case AccountRetailNetwork, AccountBank, AccountCustody, AccountTreasury, AccountCardTreasury:
		return assets
	case AccountUnapplied, AccountCustomer, AccountRefunds, AccountFrozen, AccountInitiator, AccountCardOwed,
		AccountDeveloper, AccountSuspense:
		return liabilities
	case AccountOMS, AccountGas, AccountCardSales:
		return revenues
	case AccountGasSpent, AccountCommission, AccountLoss:
		return expenses
	}
	return equity
}

// selects applies a filter.
func selects(filter, a Account) bool {
	return filter.Type == "" || filter.Type == a.Type && (filter.ID == "" || filter.ID == a.ID)
}

// customerOf returns the customer whose own account this is, or "".
func customerOf(a Account) string {
	if a.Type == AccountCustomer || a.Type == AccountRefunds {
		return a.ID
	}
	return ""
}

// summed returns the account under which a is totalled. Customers' accounts are
// summed by type, so that the totals do not grow with the number of customers.
func summed(a Account) Account {
	if customerOf(a) != "" {
		a.ID = ""
	}
	return a
}

func compareAccounts(a, b Account) int {
	types := AccountTypes()
	return cmp.Or(cmp.Compare(slices.Index(types, a.Type), slices.Index(types, b.Type)), cmp.Compare(a.Type, b.Type), cmp.Compare(a.ID, b.ID))
}
