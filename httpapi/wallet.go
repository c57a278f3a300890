package httpapi

import (
	"cmp"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/transaction/hotwallet"
)

func (a *api) walletRoutes() []route {
	return mount(a.Wallet != nil,
		endpoint("GET /wallet", PermissionReadOperations, report(a.Wallet.Status)),
		endpoint("GET /wallets", PermissionReadOperations, a.listWallets),
		action(staff.ResumeWallet(), taking(a.resumeWallet)),
		action(staff.DismissWalletTransaction(), taking(a.dismiss)),
	)
}

func (a *api) listWallets(c call) (httpx.Reply, error) {
	var all []hotwallet.Status
	err := httpx.NoQuery(c.Request)
	for _, wallet := range a.Wallet.All() {
		if err == nil {
			var status hotwallet.Status
			status, err = wallet.Status(c.Context())
			all = append(all, status)
		}
	}
	return whole(all, err)
}

type walletBody struct {
	WalletID string `json:"walletId,omitempty"`
	auditBody
}

func (a *api) resumeWallet(c call, body walletBody) (hotwallet.Status, error) {
	wallet, err := a.Wallet.Find(body.WalletID)
	if err != nil {
		return hotwallet.Status{}, err
	}
	return wallet.Resume(c.Context(), body.audit(c))
}

type dismissBody struct {
	Nonce *int `json:"nonce"`
	walletBody
}

func (a *api) dismiss(c call, body dismissBody) (hotwallet.Status, error) {
	nonce, err := required("nonce", body.Nonce)
	wallet, unknown := a.Wallet.Find(body.WalletID)
	if err := cmp.Or(err, check.That(nonce >= 0, "nonce", "must not be negative"), unknown); err != nil {
		return hotwallet.Status{}, err
	}
	return wallet.Dismiss(c.Context(), uint64(nonce), body.audit(c))
}
