package console

import (
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
)

// chartDays includes today.
const chartDays = 30

// lastMonth charts each day's purchases and fees, in each currency. They are
// differences between the ledger's totals at midnights, so the cost does not
// depend on the volume.
func (v *visit) lastMonth(s *screen) (webui.Panel, error) {
	panel := webui.Panel{Title: "Last 30 days", Hint: "Completed purchases", More: webui.Link{Label: "Income", Href: "income"}}
	first := v.now.UTC().Truncate(24*time.Hour).AddDate(0, 0, 1-chartDays)
	midnights, err := v.totalsFrom(first)
	if err != nil {
		return panel, err
	}
	panel.Table = &webui.Table{Columns: columns("Day", ">Volume", ">Fees"), Folded: "Show the figures"}
	for i, currency := range busyCurrencies(midnights) {
		var rows webui.Table
		var volumes, fees []decimal.Decimal
		for day, after := range midnights[1:] {
			before := midnights[day][currency]
			volume, fee := after[currency].Volume.Sub(before.Volume.Decimal), after[currency].Fees.Sub(before.Fees.Decimal)
			volumes, fees = append(volumes, volume), append(fees, fee)
			rows.Add(webui.Text(first.AddDate(0, 0, day).Format("2 Jan")), webui.Money(volume, currency), webui.Money(fee, currency))
		}
		volumeChart, feeChart := webui.DailyChart("Volume", currency, first, volumes), webui.DailyChart("Fees", currency, first, fees)
		panel.Table.Groups = append(panel.Table.Groups, webui.RowGroup{Title: webui.Text(webui.Ticker(currency)), Rows: rows.Rows})
		// Only the first currency has room for its fees and its figures at the top.
		volumeChart.Minor, feeChart.Minor = i > 0, true
		if panel.Charts = append(panel.Charts, volumeChart); i == 0 {
			panel.Charts = append(panel.Charts, feeChart)
			s.Stats = append(s.Stats, fact("Volume, 30 days", volumeChart.Total), fact("Fees, 30 days", feeChart.Total))
		}
	}
	return panel, nil
}

// busyCurrencies returns the currencies that had purchases in the month, dollars first.
func busyCurrencies(midnights []totals) []string {
	first, last := midnights[0], midnights[len(midnights)-1]
	busy := slices.DeleteFunc(slices.Sorted(maps.Keys(last)), func(c string) bool { return last[c].Volume.Equal(first[c].Volume.Decimal) })
	if i := slices.Index(busy, onramp.USD.String()); i >= 0 {
		busy = slices.Delete(busy, i, i+1)
	} else if len(busy) > 0 {
		return busy
	}
	return slices.Insert(busy, 0, onramp.USD.String())
}

// totals are the income in each asset since the books began.
type totals map[string]ledger.Income

// closedDays remembers the totals at midnights that the ledger has reported
// complete. Only reopening the books changes those, and that moves reopenedAt.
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
		if !final || midnight.After(v.now) {
			statement, err := v.Ledger.Income(v.ctx, ledger.IncomeParams{To: v.unlessToCome(midnight)})
			if err != nil {
				return nil, err
			}
			t, final = totals{}, statement.Complete && !midnight.After(v.now)
			for _, income := range statement.Data {
				t[income.Asset] = income
			}
		}
		if all[day] = t; final {
			closed.totals[midnight] = t
		}
	}
	v.closed.Store(closed)
	return all, nil
}
