package retail

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// maxDraws makes a refusal rarer than one in a million until 70 % of the codes are in use.
const maxDraws = 40

// codeClaim ties a code to one resource of one network.
type codeClaim struct {
	ID         string        `json:"id"`
	Code       string        `json:"code"`
	Resource   port.Resource `json:"resource"`
	CustomerID string        `json:"customerId"`
	IssuedAt   time.Time     `json:"issuedAt"`
	// FreeAt is a quarantine after the last moment at which the code could be
	// paid. A code that dies sooner keeps it, which spares a write.
	FreeAt time.Time `json:"freeAt"`
}

func (c *codeClaim) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindCode, ID: c.ID, Due: c.FreeAt}
}

func claimID(network, code string) string { return ids.Hash(network, bare(code)) }

func (t till) Issue(u *write.Unit, resource port.Resource, order purchase.Order, price purchase.Price, locationID string) (purchase.Ticket, error) {
	network, err := t.network(order.Network)
	if err != nil {
		return purchase.Ticket{}, err
	}
	if err := t.checkNotPaused(u, order); err != nil {
		return purchase.Ticket{}, err
	}
	if err := t.CheckPolicies(u, order, price, locationID); err != nil {
		return purchase.Ticket{}, err
	}
	request := CodeRequest{
		Network: network.Name, Resource: resource.Type, CustomerID: order.CustomerID,
		Amount: price.Gross.Decimal, ExpiresAt: u.Now.Add(network.CodeLifetime),
	}
	for draw := range maxDraws {
		code, err := drawCode(u, network.Codes, request, draw)
		if err != nil {
			return purchase.Ticket{}, err
		}
		id := claimID(network.Name, code)
		taken, err := write.FindRare[codeClaim](u, id)
		if err != nil {
			return purchase.Ticket{}, err
		}
		if taken == nil || write.IsDue(taken, u.Now) {
			u.Put(&codeClaim{
				ID: id, Code: code, Resource: resource, CustomerID: order.CustomerID,
				IssuedAt: u.Now, FreeAt: request.ExpiresAt.Add(network.Quarantine),
			})
			return purchase.Ticket{
				Code: code, ExpiresAt: request.ExpiresAt, StoreFee: network.storeFee(), NeedsScreener: t.transactions.Screens(),
			}, nil
		}
	}
	return purchase.Ticket{}, check.Refuse(onramp.ErrCodeSpaceFull, "",
		"the codes of "+network.Name+" are nearly all in use: make them longer")
}

func drawCode(u *write.Unit, issuer CodeIssuer, request CodeRequest, draw int) (string, error) {
	if random, ok := asRandom(issuer); ok {
		return random.IssueCode(context.Background(), request)
	}
	// A host's issuer may register the code with its network, so a replayed
	// request must not reach it.
	if err := u.ConfirmGuesses(); err != nil {
		return "", err
	}
	return write.Ask(u, "CodeIssuer.IssueCode", strconv.Itoa(draw)+" "+request.Amount.String(), func(ctx context.Context) (string, error) {
		code, err := issuer.IssueCode(ctx, request)
		if err == nil && (check.Text("", code) != nil || bare(code) == "") {
			err = errors.New("the code is blank, over 255 bytes, or not text")
		}
		return code, err
	})
}

// prolongClaim keeps a code reserved for as long as a hold keeps it alive.
func prolongClaim(u *write.Unit, network Network, code string, until time.Time) error {
	claim, err := write.Follow[codeClaim](u, claimID(network.Name, code))
	if err != nil {
		return err
	}
	if freeAt := until.Add(network.Quarantine); freeAt.After(claim.FreeAt) {
		claim.FreeAt = freeAt
		u.Put(claim)
	}
	return nil
}

// issuedAt returns when a deposit's code was issued for its resource. If the
// claim is gone, it returns when the resource was created.
func issuedAt(u *write.Unit, r *record) (time.Time, error) {
	claim, err := write.Find[codeClaim](u, claimID(r.Network, r.Code))
	if claim != nil && claim.Resource == r.Resource {
		return claim.IssuedAt, nil
	}
	created, _ := kernel.KindOf(string(r.Resource.Type)).Prefix.Time(r.Resource.ID)
	return created, err
}

// ownerOf returns the resource that a code was last issued for, if any. After the
// quarantine, only cash that was reported for the code still leads to it.
func (s *Service) ownerOf(u *write.Unit, network, code string, types ...onramp.ResourceType) (port.Resource, error) {
	claim, err := write.Find[codeClaim](u, claimID(network, code))
	if err != nil {
		return port.Resource{}, err
	}
	if claim != nil && slices.Contains(types, claim.Resource.Type) {
		return claim.Resource, nil
	}
	deposits, err := s.withTerm(u, bare(code), maxFound)
	for _, r := range deposits {
		if r.Network == network && slices.Contains(types, r.Resource.Type) && !r.Redirected && bare(r.Code) == bare(code) {
			return r.Resource, nil
		}
	}
	return port.Resource{}, err
}

func (t till) Resolve(u *write.Unit, resource onramp.ResourceType, networkName, code string) (string, error) {
	network, err := t.network(networkName)
	if err := cmp.Or(err, check.Required("code", code)); err != nil {
		return "", err
	}
	owner, err := t.ownerOf(u, network.Name, code, resource)
	if owner.ID == "" {
		return "", cmp.Or(err, check.Refuse(onramp.ErrNotFound, "code", "belongs to no "+string(resource)))
	}
	return owner.ID, nil
}
