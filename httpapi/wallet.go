package httpapi

import (
	"cmp"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/transaction/hotwallet"
)

func (a *api) walletRoutes() []route {
	return mount(a.Wallet != nil,
		endpoint("GET /wallet", PermissionReadOperations, report(a.Wallet.Status)),
		action(staff.ResumeWallet(), taking(a.resumeWallet)),
		action(staff.DismissWalletTransaction(), taking(a.dismiss)),
	)
}

func (a *api) resumeWallet(c call, body auditBody) (hotwallet.Status, error) {
	return a.Wallet.Resume(c.Context(), body.audit(c))
}

type dismissBody struct {
	Nonce *int `json:"nonce"`
	auditBody
}

func (a *api) dismiss(c call, body dismissBody) (hotwallet.Status, error) {
	nonce, err := required("nonce", body.Nonce)
	if err := cmp.Or(err, check.That(nonce >= 0, "nonce", "must not be negative")); err != nil {
		return hotwallet.Status{}, err
	}
	return a.Wallet.Dismiss(c.Context(), uint64(nonce), body.audit(c))
}
