package sandboxhttp

import (
	"cmp"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/sandbox"
)

type minedReply struct {
	Hash  string `json:"hash"`
	Final bool   `json:"final"`
}

func (s *Server) mine(r httpx.Request) (httpx.Reply, error) {
	body, err := httpx.Body[struct {
		Transfers []struct {
			Token  string           `json:"token"`
			From   string           `json:"from"`
			To     string           `json:"to"`
			Amount *decimal.Decimal `json:"amount"`
		} `json:"transfers"`
		Reverted bool  `json:"reverted"`
		Final    *bool `json:"final"`
	}](r)
	if err != nil {
		return httpx.Reply{}, err
	}
	tx := sandbox.ChainTransaction{Reverted: body.Reverted, Pending: body.Final != nil && !*body.Final}
	for i, t := range body.Transfers {
		if t.Amount == nil {
			return httpx.Reply{}, check.Invalid(fmt.Sprintf("transfers[%d].amount", i), "is required")
		}
		tx.Transfers = append(tx.Transfers, sandbox.Transfer{Token: t.Token, From: t.From, To: t.To, Amount: *t.Amount})
	}
	hash, err := s.system.World.Mine(r.Context(), tx)
	return httpx.Created(minedReply{hash, !tx.Pending}, err)
}

func (s *Server) setFinal(r httpx.Request) (httpx.Reply, error) {
	body, err := httpx.Body[struct {
		Final *bool `json:"final"`
	}](r)
	hash := r.Param("hash")
	if err := cmp.Or(err, check.Text("hash", hash), check.That(body.Final != nil, "final", "is required")); err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(minedReply{check.Fold(hash), *body.Final}, s.system.World.SetFinal(r.Context(), hash, *body.Final))
}
