package retail

import (
	"context"
	"errors"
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

// drawsPerRound makes a round fail less than once in a million until half of its
// codes are in use. A second round follows, with [CodeRequest.Crowded].
const drawsPerRound = 20

// codeClaim ties a code to one resource of one network.
type codeClaim struct {
	ID         string        `json:"id"`
	Code       string        `json:"code"`
	Resource   port.Resource `json:"resource"`
	CustomerID string        `json:"customerId"`
	// IssuedAt is missing if an older build wrote the claim.
	IssuedAt time.Time `json:"issuedAt,omitzero"`
	// FreeAt is a quarantine after the last moment at which the code could be
	// paid. A code that dies sooner keeps it, which spares a write.
	FreeAt time.Time `json:"freeAt"`
}

func (c *codeClaim) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindCode, ID: c.ID, Due: c.FreeAt}
}

func claimID(network, code string) string { return ids.Hash(network, bare(code)) }

func (t till) Issue(u *write.Unit, resource port.Resource, order purchase.Order, price purchase.Price) (purchase.Ticket, error) {
	network, err := t.network(order.Network)
	if err != nil {
		return purchase.Ticket{}, err
	}
	if err := t.checkNotPaused(u, order); err != nil {
		return purchase.Ticket{}, err
	}
	if err := t.CheckPolicies(u, order, price); err != nil {
		return purchase.Ticket{}, err
	}
	request := CodeRequest{
		Network: network.Name, Resource: resource.Type, CustomerID: order.CustomerID,
		Amount: price.Gross.Decimal, ExpiresAt: u.Now.Add(network.CodeLifetime),
	}
	for draw := range 2 * drawsPerRound {
		if request.Crowded = draw >= drawsPerRound; request.Crowded {
			t.warnCrowded(u, network)
		}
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

// warnCrowded tells the host, at most once an hour, that its codes run short.
func (s *Service) warnCrowded(u *write.Unit, network Network) {
	if hour := u.Now.Unix() / 3600; s.crowdedHour.Swap(hour) != hour {
		s.core.Log().WarnContext(u.Context(), "codes are running short, so a mistyped one may be another customer's: make them longer",
			"network", network.Name)
	}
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
// claim does not say, it returns when the resource was created.
func issuedAt(u *write.Unit, r *record) (time.Time, error) {
	claim, err := write.Find[codeClaim](u, claimID(r.Network, r.Code))
	if claim != nil && claim.Resource == r.Resource && !claim.IssuedAt.IsZero() {
		return claim.IssuedAt, nil
	}
	created, _ := kernel.KindOf(string(r.Resource.Type)).Prefix.Time(r.Resource.ID)
	return created, err
}
