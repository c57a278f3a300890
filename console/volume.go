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
	midnights, err := v.totalsFrom(first)
	if err != nil {
		return panel, err
	}
	var volumes, fees []decimal.Decimal
	for day, after := range midnights[1:] {
		volume, fee := after.volume.Sub(midnights[day].volume), after.fees.Sub(midnights[day].fees)
		volumes, fees = append(volumes, volume), append(fees, fee)
		table.Add(webui.Text(first.AddDate(0, 0, day).Format("2 Jan")), webui.Money(volume, pricing.Currency), webui.Money(fee, pricing.Currency))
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

// closedDays remembers the totals at midnights that the ledger has reported
// complete. Only a catch-up changes those, and it moves reopenedAt.
type closedDays struct {
	reopenedAt time.Time
	totals     map[time.Time]totals
}

// totalsFrom returns the totals at the chart's midnights, the last of which is still to come.
func (v *visit) totalsFrom(first time.Time) ([]totals, error) {
	status, err := v.Ledger.Status(v.ctx)
	if err != nil {
		return nil, err
	}
	known := v.closed.Load()
	if known == nil || status.CatchingUp || !known.reopenedAt.Equal(status.ReopenedAt) {
		known = new(closedDays)
	}
	all, closed := make([]totals, chartDays+1), &closedDays{status.ReopenedAt, map[time.Time]totals{}}
	for day := range all {
		midnight := first.AddDate(0, 0, day)
		t, final := known.totals[midnight]
		if !final {
			balances, err := v.Ledger.Balances(v.ctx, ledger.BalancesParams{At: v.endOf(midnight)})
			if err != nil {
				return nil, err
			}
			t, final = totalsOf(balances), balances.Complete && !midnight.After(v.now)
		}
		if all[day] = t; final {
			closed.totals[midnight] = t
		}
	}
	v.closed.Store(closed)
	return all, nil
}

func totalsOf(balances ledger.Balances) (t totals) {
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
	return t
}

// endOf returns the last instant before a midnight or, if that is still to
// come, the zero time that the ledger reads as now.
func (v *visit) endOf(midnight time.Time) time.Time {
	if midnight.After(v.now) {
		return time.Time{}
	}
	return lastInstant(midnight)
}
