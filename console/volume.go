package console

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/pricing"
)

// chartDays includes today.
const chartDays = 30

// lastMonth charts each day's purchases and fees. They are differences between
// the ledger's totals at midnights, so the cost does not depend on the volume.
func (v *visit) lastMonth(s *screen) (webui.Panel, error) {
	panel := webui.Panel{Title: "Last 30 days", Hint: "Completed purchases", More: webui.Link{Label: "Books", Href: "balances"}}
	first := v.now.UTC().Truncate(24*time.Hour).AddDate(0, 0, 1-chartDays)
	table := &webui.Table{Columns: columns("Day", ">Volume", ">Fees"), Folded: "Show the figures"}
	var volumes, fees []decimal.Decimal
	before, err := v.totalsBefore(first)
	for day := first; err == nil && !day.After(v.now); day = day.AddDate(0, 0, 1) {
		var after totals
		after, err = v.totalsBefore(day.AddDate(0, 0, 1))
		volume, fee := after.volume.Sub(before.volume), after.fees.Sub(before.fees)
		volumes, fees, before = append(volumes, volume), append(fees, fee), after
		table.Add(webui.Text(day.Format("2 Jan")), webui.Money(volume, pricing.Currency), webui.Money(fee, pricing.Currency))
	}
	if err != nil {
		return panel, err
	}
	volumeChart := webui.DailyChart("Volume", pricing.Currency, first, volumes)
	feeChart := webui.DailyChart("Fees", pricing.Currency, first, fees)
	feeChart.Minor = true
	panel.Charts, panel.Table = []webui.Chart{volumeChart, feeChart}, table
	s.Stats = append(s.Stats, fact("Volume, 30 days", volumeChart.Total), fact("Fees, 30 days", feeChart.Total))
	return panel, nil
}

// totals are what completed purchases have come to since the books began, and
// their OMS and developer fees.
type totals struct{ volume, fees decimal.Decimal }

func (v *visit) totalsBefore(midnight time.Time) (t totals, err error) {
	balances, err := v.Ledger.Balances(v.ctx, ledger.BalancesParams{At: v.endOf(midnight)})
	for _, b := range balances.Data {
		if b.Asset != pricing.Currency {
			continue
		}
		// Only credits count, so that an entry which pays fees out takes nothing away.
		switch b.Account.Type {
		case ledger.AccountOMS, ledger.AccountDeveloper:
			t.volume, t.fees = t.volume.Add(b.Credits.Decimal), t.fees.Add(b.Credits.Decimal)
		case ledger.AccountConversion, ledger.AccountGas:
			t.volume = t.volume.Add(b.Credits.Decimal)
		}
	}
	return t, err
}

// endOf returns the last instant before a midnight or, if that is still to
// come, the zero time that the ledger reads as now.
func (v *visit) endOf(midnight time.Time) time.Time {
	if midnight.After(v.now) {
		return time.Time{}
	}
	return lastInstant(midnight)
}
