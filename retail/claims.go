package retail

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// maxDraws makes a refusal rarer than one in a million until half of all the
// codes are in use.
const maxDraws = 20

// codeClaim ties a code to one resource of one network.
type codeClaim struct {
	ID         string        `json:"id"`
	Code       string        `json:"code"`
	Resource   port.Resource `json:"resource"`
	CustomerID string        `json:"customerId"`
	// FreeAt is a quarantine after the last moment at which the code could be
	// paid. A code that dies sooner keeps it, which spares a write.
	FreeAt time.Time `json:"freeAt"`
}

func (c *codeClaim) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindCode, ID: c.ID, Due: c.FreeAt}
}

func claimID(network, code string) string { return ids.Hash(network, bare(code)) }

func (t till) Issue(u *write.Unit, resource port.Resource, order purchase.Order, amount decimal.Decimal) (purchase.Ticket, error) {
	network, err := t.network(order.Network)
	if err != nil {
		return purchase.Ticket{}, err
	}
	request := CodeRequest{
		Network: network.Name, Resource: resource.Type, CustomerID: order.CustomerID,
		Amount: amount, ExpiresAt: u.Now.Add(network.CodeLifetime),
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
				FreeAt: request.ExpiresAt.Add(network.Quarantine),
			})
			return purchase.Ticket{Code: code, ExpiresAt: request.ExpiresAt}, nil
		}
	}
	return purchase.Ticket{}, check.Refuse(onramp.ErrCodeSpaceFull, "",
		"the codes of "+network.Name+" are nearly all in use: make them longer, or shorten the quarantine")
}

func drawCode(u *write.Unit, issuer CodeIssuer, request CodeRequest, draw int) (string, error) {
	if random, ok := issuer.(RandomCodes); ok {
		return random.IssueCode(context.Background(), request)
	}
	// A host's issuer may register the code with its network, so a replayed
	// request must not reach it.
	if err := u.ConfirmGuesses(); err != nil {
		return "", err
	}
	return write.Ask(u, "CodeIssuer.IssueCode", strconv.Itoa(draw)+" "+request.Amount.StringFixed(2), func(ctx context.Context) (string, error) {
		code, err := issuer.IssueCode(ctx, request)
		if err == nil && (check.Text("", code) != nil || bare(code) == "") {
			err = errors.New("the code is blank, over 255 bytes, or not text")
		}
		return code, err
	})
}

func (t till) Resolve(u *write.Unit, resource onramp.ResourceType, networkName, code string) (string, error) {
	network, err := t.network(networkName)
	if err := cmp.Or(err, check.Required("code", code)); err != nil {
		return "", err
	}
	claim, err := write.Find[codeClaim](u, claimID(network.Name, code))
	if err != nil {
		return "", err
	}
	if claim == nil || claim.Resource.Type != resource {
		return "", check.Refuse(onramp.ErrNotFound, "code", "belongs to no "+string(resource))
	}
	return claim.Resource.ID, nil
}

// prolongClaim keeps a code reserved for as long as an authorization keeps it alive.
func prolongClaim(u *write.Unit, network Network, r *record) error {
	claim, err := write.Follow[codeClaim](u, claimID(network.Name, r.Code))
	if err != nil {
		return err
	}
	if freeAt := r.HeldUntil.Add(network.Quarantine); freeAt.After(claim.FreeAt) {
		claim.FreeAt = freeAt
		u.Put(claim)
	}
	return nil
}
