package retail

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
)

// Config sets up a [Service].
type Config struct {
	// Networks needs at least one.
	Networks []Network
	// Pricer is required.
	Pricer *pricing.Pricer
	// Wallets is optional. Without it, crypto goes only to blockchain addresses.
	Wallets Wallets
	// Policies are optional. They are asked in order, and any one can decline a
	// purchase before its cash is taken. A deliverer or a screener that is also a
	// [Policy] is asked after them, and need not be listed.
	Policies []Policy
}

// Service takes the messages of retail networks, and lets operators settle the
// cash that could not be applied. It is safe for concurrent use.
type Service struct {
	core         *kernel.Core
	networks     []Network
	pricer       *pricing.Pricer
	wallets      Wallets
	policies     []Policy
	transactions port.Transactions
	machine      lifecycle.Machine[Status, Action]
	commands     write.Commands[*record, Action, Deposit]
}

// New adds the service and its worker to a core that has a transaction service,
// or returns an error that lists every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, coreErr := write.Core(core)
	transactions, transactionsErr := port.NeedTransactions(inside)
	s := &Service{
		core:         inside,
		pricer:       config.Pricer,
		wallets:      config.Wallets,
		policies:     slices.Clone(config.Policies),
		transactions: transactions,
		machine:      newMachine(),
	}
	s.commands = write.NewCommands(inside, s.permit, (*record).view)
	errs := []error{
		coreErr, transactionsErr,
		check.That(len(config.Networks) > 0, "Networks", "is required"),
		check.That(config.Pricer != nil, "Pricer", "is required"),
		check.OptionalProvider("Wallets", config.Wallets),
	}
	for i, policy := range config.Policies {
		errs = append(errs, check.Provider(fmt.Sprintf("Policies[%d]", i), policy))
	}
	for i, network := range config.Networks {
		_, unknown := s.network(network.Name)
		for _, fault := range append(network.faults(config.Pricer), check.That(unknown != nil, "Name", "is listed twice")) {
			errs = append(errs, check.Under(fmt.Sprintf("Networks[%d]", i), fault))
		}
		s.networks = append(s.networks, network.withDefaults())
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if err := port.Register(inside, onramp.ResourceDeposit, till{s}); err != nil {
		return nil, err
	}
	write.WhenDue[record](inside, "retail.lapse", lifecycle.Strings(StatusAuthorized), s.lapse)
	write.Prune[codeClaim](inside)
	s.judgeReceived()
	s.keepBooks()
	s.declarePauses()
	backoffice.Erasable[record](inside)
	write.Appraise(inside, s.stake)
	write.Finds(inside, s.find)
	write.QueueByStatus[record](inside, onramp.QueueUnappliedCash, 0, string(StatusUnapplied))
	write.QueueByStatus[record](inside, onramp.QueueReceivedCash, 0, string(StatusReceived))
	write.QueueByMark(inside, onramp.QueueVoidedPurchases)
	write.QueueByMark(inside, onramp.QueueFrozen)
	write.QueueByMark(inside, onramp.QueueContradictions)
	return s, nil
}

func (s *Service) network(name string) (Network, error) {
	if err := check.Required("provider", name); err != nil {
		return Network{}, err
	}
	name = check.Fold(name)
	for _, network := range s.networks {
		if network.Name == name {
			return network, nil
		}
	}
	return Network{}, check.Invalid("provider", "is not a known retail network")
}

// networkOf returns a deposit's network. One that this process lacks has the zero
// settings, under which two people can still apply or return its cash.
func (s *Service) networkOf(r *record) Network {
	if network, err := s.network(r.Network); err == nil {
		return network
	}
	return Network{Name: r.Network, Currency: r.Currency}
}

// stake is what a queue shows of a deposit. Only cash waits in one.
func (s *Service) stake(r *record) kernel.Stake {
	cash := cmp.Or(r.Amount, new(onramp.Amount)).Decimal
	return kernel.Stake{Amount: cash, Asset: r.Currency.String(), Large: cash.GreaterThan(s.networkOf(r).Maximum), Voided: r.voided()}
}

// Networks returns the names of the retail networks, in the order of the settings.
func (s *Service) Networks() []string {
	names := make([]string, len(s.networks))
	for i, network := range s.networks {
		names[i] = network.Name
	}
	return names
}

// Currency returns the currency of a retail network's cash.
func (s *Service) Currency(network string) (onramp.Currency, error) {
	n, err := s.network(network)
	return n.Currency, err
}

// payable loads the resource that a deposit is linked to.
func (s *Service) payable(u *write.Unit, resource port.Resource) (port.Payable, error) {
	payable, err := s.findPayable(u, resource)
	if err == nil && payable == nil {
		err = check.Unavailable(fmt.Errorf("%s %s is missing from the store", resource.Type, resource.ID))
	}
	return payable, err
}

// findPayable returns nil if there is no such resource.
func (s *Service) findPayable(u *write.Unit, resource port.Resource) (port.Payable, error) {
	flow, ok := port.FindFlow(s.core, resource.Type)
	if !ok {
		return nil, check.Unavailable(fmt.Errorf("this process has no service for %s, which the cash is for", resource.Type))
	}
	return flow.Payable(u, resource.ID)
}
