package hotwallet

import (
	"context"
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/internal/write"
)

// statusTimeout bounds how long Status waits for a node.
const statusTimeout = 3 * time.Second

// Status is the state of a wallet. It is also the data of the wallet's events.
type Status struct {
	ID string `json:"id"`
	// Address is the key's, and Token is the contract's. Both are in lower case.
	Address string `json:"address"`
	Token   string `json:"token"`
	Asset   string `json:"asset"`
	Network string `json:"network"`

	// ChainID, Balances and CheckedAt are unset until the node has answered.
	ChainID   uint64    `json:"chainId"`
	Balances  *Balances `json:"balances"`
	CheckedAt time.Time `json:"checkedAt"`
	// InFlight counts the transfers that are signed and not yet final.
	InFlight int `json:"inFlight"`

	// Halted is empty while the wallet may send.
	Halted HaltReason `json:"halted"`
	Alerts []Alert    `json:"alerts"`
	// UnknownTransactions are what a halted wallet has yet to account for, up to
	// 64 at a time.
	UnknownTransactions []UnknownTransaction `json:"unknownTransactions"`
}

// Balances are what the key held at the last check, in whole tokens and coins.
type Balances struct {
	Token onramp.Amount `json:"token"`
	Gas   onramp.Amount `json:"gas"`
}

// UnknownTransaction is a nonce of the key that the wallet's records do not explain.
type UnknownTransaction struct {
	Nonce uint64 `json:"nonce"`
	// Hash is empty until the wallet has found the transaction.
	Hash string `json:"hash"`
	// Detail tells an operator what the wallet knows.
	Detail string `json:"detail"`
	// Dismissible is false while the wallet may yet account for it unaided.
	// NeedsOverride says that dismissing it could make the wallet pay twice.
	Dismissible   bool `json:"dismissible"`
	NeedsOverride bool `json:"needsOverride"`
}

// Status returns the wallet's state. If the balances are over a minute old it
// asks the node, and if the node fails it returns the old ones.
func (w *Wallet) Status(ctx context.Context) (Status, error) {
	if err := w.usable(ctx); err != nil {
		return Status{}, err
	}
	brief, cancel := context.WithTimeout(ctx, statusTimeout)
	defer cancel()
	r, err := w.current(brief, false)
	if err != nil {
		if r, err = write.Read(ctx, w.core, w.load); err != nil {
			return Status{}, err
		}
	}
	return r.status(), nil
}

func (r *record) status() Status {
	status := Status{
		ID: r.ID, Address: r.Address.String(), Token: r.Token.String(), Asset: r.Asset, Network: r.Network,
		InFlight: r.inFlight(), Halted: r.Halted, Alerts: []Alert{}, UnknownTransactions: []UnknownTransaction{},
	}
	if v := r.View; v != nil {
		status.ChainID, status.CheckedAt = v.ChainID, v.At
		status.Balances = &Balances{Token: onramp.Amount{Decimal: v.Tokens}, Gas: onramp.Amount{Decimal: v.Wei.Shift(-coinPlaces)}}
	}
	for _, a := range r.Alerts {
		status.Alerts = append(status.Alerts, Alert(a))
	}
	for _, s := range r.Slots {
		if r.Halted != "" && s.unexplained() {
			anomaly := r.anomalyOf(s)
			unknown := UnknownTransaction{Nonce: s.Nonce, Detail: anomaly.describe(), Dismissible: anomaly != "", NeedsOverride: anomaly.risky()}
			if s.Found != nil {
				unknown.Hash = s.Found.Hash.String()
			}
			status.UnknownTransactions = append(status.UnknownTransactions, unknown)
		}
	}
	return status
}

// ResourceType returns [onramp.ResourceWallet].
func (Status) ResourceType() onramp.ResourceType { return onramp.ResourceWallet }

// MarshalJSON writes what is unset as null.
func (s Status) MarshalJSON() ([]byte, error) {
	type plain Status
	return json.Marshal(struct {
		plain
		Object    string      `json:"object"`
		ChainID   *uint64     `json:"chainId"`
		CheckedAt *time.Time  `json:"checkedAt"`
		Halted    *HaltReason `json:"halted"`
	}{plain(s), "wallet", null.IfZero(s.ChainID), null.IfZero(s.CheckedAt), null.IfZero(s.Halted)})
}

// MarshalJSON writes an empty hash as null.
func (t UnknownTransaction) MarshalJSON() ([]byte, error) {
	type plain UnknownTransaction
	return json.Marshal(struct {
		plain
		Hash *string `json:"hash"`
	}{plain(t), null.IfZero(t.Hash)})
}
