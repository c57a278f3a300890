package console

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/transaction/hotwallet"
)

func walletBadge(w hotwallet.Status) webui.Value {
	switch {
	case w.Halted != "":
		return webui.Badge("Halted", webui.Danger)
	case len(w.Alerts) > 0:
		return webui.Badge("Needs attention", webui.Warning)
	case w.CheckedAt.IsZero():
		return webui.Badge("Not checked yet", webui.Neutral)
	}
	return webui.Badge("Running", webui.Good)
}

// walletFigures returns the wallet's balance, and then its gas and its transfers in flight.
func walletFigures(w hotwallet.Status) []webui.Fact {
	token := webui.Text("Not known").With("The node has not answered.")
	gas := token
	if w.Balances != nil {
		token, gas = webui.Money(w.Balances.Token.Decimal, w.Asset), webui.Money(w.Balances.Gas.Decimal, "")
	}
	return []webui.Fact{fact("Wallet balance", token), fact("For gas, in the chain's coin", gas), fact("Transfers in flight", webui.Count(w.InFlight))}
}

func whyHalted(reason hotwallet.HaltReason) string {
	if reason == hotwallet.HaltMissingReceipt {
		return "A transfer's nonce is used, and the node shows no receipt for it. The halt ends by itself if the receipt turns up."
	}
	return "Its key has sent a transaction that its records lack: a backup was restored, or something else uses the key."
}

// walletGlance is a panel of the home page. The main wallet's balance also joins the figures at the top.
func (v *visit) walletGlance(s *screen, wallet *hotwallet.Wallet) (webui.Panel, error) {
	w, err := wallet.Status(v.ctx)
	figures := walletFigures(w)
	panel := webui.Panel{Title: "Hot wallet", More: webui.Link{Label: "Open", Href: v.hrefOf(onramp.ResourceWallet, w.ID)}}
	panel.Facts = append(panel.Facts, fact("Status", walletBadge(w)))
	if wallet != v.Wallet {
		panel.Title += " " + webui.Shorten(w.Address)
		panel.Facts = append(panel.Facts, figures[0])
	} else if err == nil {
		s.Stats = append(s.Stats, figures[0])
	}
	panel.Facts = append(panel.Facts, figures[1:]...)
	return panel, err
}

// otherWallets links to every wallet but one.
func (v *visit) otherWallets(shown *hotwallet.Wallet) (panel webui.Panel, err error) {
	for _, wallet := range v.Wallet.All() {
		if wallet == shown {
			continue
		}
		w, err := wallet.Status(v.ctx)
		if err != nil {
			return panel, err
		}
		panel.Title = "Other wallets"
		name := fmt.Sprintf("%s on %s", strings.ToUpper(w.Asset), w.Network)
		panel.Facts = append(panel.Facts, fact(name, webui.Text(webui.Shorten(w.Address)).To(v.hrefOf(onramp.ResourceWallet, w.ID))))
	}
	return panel, nil
}

func (v *visit) wallet() (screen, error) {
	wallet, err := v.Wallet.Find(v.param("id"))
	if err != nil {
		return screen{}, err
	}
	w, err := wallet.Status(v.ctx)
	if err != nil {
		return screen{}, err
	}
	s := screen{href: v.hrefOf(onramp.ResourceWallet, w.ID), subject: []webui.Fact{fact("Wallet", webui.Code(w.Address))}, Page: webui.Page{
		Title: "Hot wallet", Section: "wallet", ID: w.Address, Badges: []webui.Value{walletBadge(w)},
		Lead:  fmt.Sprintf("The wallet sends %s on %s.", strings.ToUpper(w.Asset), w.Network),
		Stats: walletFigures(w),
	}}
	if err := v.readHistory(&s, w.ID); err != nil {
		return s, err
	}
	if w.Halted != "" {
		s.Notices = append(s.Notices, webui.Notice{Tone: webui.Danger, Title: "The wallet is halted, and takes no new deliveries.", Text: whyHalted(w.Halted)})
	}
	for _, alert := range w.Alerts {
		s.Notices = append(s.Notices, webui.Notice{
			Tone: webui.Warning, Title: fmt.Sprintf("%s, since %s.", webui.Words(alert.Reason), webui.Time(alert.Since)), Text: webui.Capital(alert.Detail),
		})
	}
	s.actions = []action{{
		Action: staff.ResumeWallet(), tone: webui.Primary, allowed: w.Halted != "",
		consequence: "Lets the wallet sign and send transfers again.", advice: "Every unknown transaction must have been adopted or dismissed first.",
		done: "The wallet has resumed.",
		run: func(audit onramp.Audit) error {
			_, err := wallet.Resume(v.ctx, audit)
			return err
		},
	}}
	s.Main = present(v.unknownTransactions(&s, wallet, w), timeline(s))
	others, err := v.otherWallets(wallet)
	s.Side = present(webui.Panel{Title: "Details", Facts: []webui.Fact{
		fact("Token", webui.Code(w.Token)), fact("Last checked", cmp.Or(webui.Time(w.CheckedAt), webui.Text("Never"))),
	}}, others)
	return s, err
}

// unknownTransactions lists what halted the wallet, and gives the screen the action that dismisses one.
func (v *visit) unknownTransactions(s *screen, wallet *hotwallet.Wallet, w hotwallet.Status) (panel webui.Panel) {
	table := &webui.Table{Columns: columns("Nonce", "Hash", "What is known")}
	nonces := webui.Field{Name: "nonce", Label: "Transaction"}
	for _, t := range w.UnknownTransactions {
		panel = webui.Panel{Title: "Unknown transactions", Hint: "The wallet's key signed these, and the wallet has no record of them.", Table: table}
		table.Add(webui.Text(fmt.Sprint(t.Nonce)), webui.Code(t.Hash), webui.Text(t.Detail))
		if t.Dismissible {
			nonces.Options = append(nonces.Options, webui.Option{Value: fmt.Sprint(t.Nonce), Label: fmt.Sprintf("Nonce %d %s", t.Nonce, webui.Shorten(t.Hash))})
		}
	}
	s.actions = append(s.actions, action{
		Action: staff.DismissWalletTransaction(), tone: webui.Danger, allowed: len(nonces.Options) > 0,
		consequence: "Records that the transaction below paid nobody on the wallet's behalf.", advice: "Look it up on the chain first. If it did pay a customer, they may be paid again.",
		done: "The transaction is dismissed.", fields: []webui.Field{nonces},
		run: func(audit onramp.Audit) error {
			nonce, err := strconv.ParseUint(v.param("nonce"), 10, 64)
			if err != nil {
				return mistyped("Choose a transaction.")
			}
			_, err = wallet.Dismiss(v.ctx, nonce, audit)
			return err
		},
	})
	return panel
}
