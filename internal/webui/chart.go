package webui

import (
	"fmt"
	"time"

	"github.com/shopspring/decimal"
)

// Chart is a bar for each day. Its geometry is in percent, so that the bars
// stretch with the page and the labels keep their size.
type Chart struct {
	Title string
	Total Value
	// Minor draws a lower chart, in a second colour.
	Minor bool
	Bars  []Bar
	// Scale labels the top, the middle and the bottom. Dates labels a few days.
	Scale, Dates []string
}

// Bar is one day of a chart.
type Bar struct{ X, Y, Width, Height, Label string }

// DailyChart draws amounts of an asset, one for each day from first on.
func DailyChart(title, asset string, first time.Time, amounts []decimal.Decimal) Chart {
	top := roundUp(decimal.Max(decimal.Zero, amounts...))
	chart := Chart{
		Title: title,
		Total: Money(decimal.Sum(decimal.Zero, amounts...), asset),
		Scale: []string{group(top.String()), group(top.Div(decimal.NewFromInt(2)).String()), "0"},
	}
	percent := func(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }
	day := func(i int) string { return first.AddDate(0, 0, i).Format("2 Jan") }
	const gap = 0.28 // of a day's width
	width := 1 / float64(len(amounts))
	for i, amount := range amounts {
		height := max(0, amount.Div(top).InexactFloat64())
		chart.Bars = append(chart.Bars, Bar{
			X: percent((float64(i) + gap/2) * width), Width: percent((1 - gap) * width),
			Y: percent(1 - height), Height: percent(height),
			Label: day(i) + ": " + Money(amount, asset).String(),
		})
	}
	if last := len(amounts) - 1; last > 0 {
		chart.Dates = []string{day(0), day(last / 2), day(last)}
	}
	return chart
}

// roundUp returns a round number, 10 or more, that is at least n and has a round half.
func roundUp(n decimal.Decimal) decimal.Decimal {
	for exponent := int32(0); ; exponent++ {
		for _, step := range []int64{10, 16, 20, 30, 40, 50, 60, 80} {
			if round := decimal.New(step, exponent); round.GreaterThanOrEqual(n) {
				return round
			}
		}
	}
}
