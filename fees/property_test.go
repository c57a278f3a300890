package fees_test

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
)

// model works fees out in whole minor units, such as cents, with exact fractions.
type model struct {
	random *rand.Rand
	places int32
	gross  int64
}

func (m model) sum(minor int64) decimal.Decimal { return decimal.New(minor, -m.places) }

// whole rounds x half up, or else always up.
func whole(x *big.Rat, up bool) int64 {
	quotient, rest := new(big.Int).QuoRem(x.Num(), x.Denom(), new(big.Int))
	if up && rest.Sign() > 0 || !up && rest.Lsh(rest, 1).Cmp(x.Denom()) >= 0 {
		return quotient.Int64() + 1
	}
	return quotient.Int64()
}

// near returns nothing or a number close to n, so that edges are common.
func (m model) near(n int64) int64 {
	if m.random.IntN(3) > 0 {
		return 0
	}
	return max(n+m.random.Int64N(5)-2, 0)
}

// rules returns rules, and the cost of each that applies. Few places make ties common.
func (m model) rules() (rules []fees.Rule, costs []int64) {
	for range m.random.IntN(4) {
		places := 1 + m.random.Int32N(6)
		scale := decimal.New(1, places).IntPart()
		n := m.random.Int64N(scale)
		rule, cost := fees.Fixed(decimal.New(n*300, -places-m.places)), whole(big.NewRat(n*300, scale), false)
		if m.random.IntN(2) == 0 {
			rule, cost = fees.Percentage(decimal.New(n/3, -places)), whole(big.NewRat(n/3*m.gross, scale), false)
		}
		least, most, from, below := m.near(cost), m.near(cost), m.near(m.gross), m.near(m.gross)
		if most > 0 {
			least, cost = min(least, most), min(cost, most)
		}
		if below > 0 {
			from = min(from, below-1)
		}
		rules = append(rules, rule.AtLeast(m.sum(least)).AtMost(m.sum(most)).ForCashFrom(m.sum(from)).ForCashBelow(m.sum(below)))
		if m.gross >= from && (below == 0 || m.gross < below) {
			costs = append(costs, max(cost, least))
		}
	}
	return rules, costs
}

func TestLinesAddUpAndAgreeWithExactFractionsInEveryCurrency(t *testing.T) {
	const rounds = 6000
	for currency, places := range map[onramp.Currency]int32{"": 2, "mxn": 2, "jpy": 0, "kwd": 3, "clf": 4} {
		random, refused := rand.New(rand.NewPCG(1, uint64(len(currency))+uint64(places))), 0
		for range rounds {
			if !agrees(t, currency, model{random, places, 1 + random.Int64N(1<<(4+random.IntN(30)))}) {
				refused++
			}
		}
		if refused == 0 || refused > rounds/2 {
			t.Errorf("%s: %d of %d draws were refused, so one side is hardly tested", currency, refused, rounds)
		}
	}
}

// agrees checks one draw, and returns false if its fees rightly leave nothing.
func agrees(t *testing.T, currency onramp.Currency, m model) bool {
	gas := m.random.Int64N(3) * m.random.Int64N(10_000) // in hundredths of a minor unit
	developer, developerCosts := m.rules()
	oms, omsCosts := m.rules()
	params := fees.Params{
		Currency: currency, Gross: m.sum(m.gross), Developer: developer, OMS: oms,
		Gas: m.sum(gas).Shift(-2), SponsorGas: m.random.IntN(2) == 0,
	}
	gasCost, gasCosts := whole(big.NewRat(gas, 100), true), []int64(nil)
	if !params.SponsorGas && gas > 0 {
		gasCosts = []int64{gasCost}
	}
	var lines []int64
	add := func(costs []int64) (total int64) {
		for _, cost := range costs {
			lines, total = append(lines, cost), total+cost
		}
		return total
	}
	toDeveloper, toOMS, toGas := add(developerCosts), add(omsCosts), add(gasCosts)
	net := m.gross - toDeveloper - toOMS - toGas

	b, err := fees.Calculate(params)
	if net <= 0 && errors.Is(err, onramp.ErrFeesExceedAmount) {
		return false
	}
	if net <= 0 || err != nil || len(b.Lines) != len(lines) || (b.SponsorGasCost != nil) != params.SponsorGas {
		t.Fatalf("%+v leaves %d minor units, but gave %+v, %v", params, net, b, err)
	}
	same := func(what string, got onramp.Amount, minor int64) {
		if want := m.sum(minor).StringFixed(m.places); got.String() != want {
			t.Fatalf("%+v: %s is %s, want %s", params, what, got, want)
		}
	}
	for i, line := range b.Lines {
		same("a line", line.Amount, lines[i])
	}
	same("gross", b.Gross, m.gross)
	same("developer", b.Totals.Developer, toDeveloper)
	same("oms", b.Totals.OMS, toOMS)
	same("gas", b.Totals.Gas, toGas)
	same("total", b.Totals.Total, m.gross-net)
	same("net", b.Net, net)
	if params.SponsorGas {
		same("sponsored gas", *b.SponsorGasCost, gasCost)
	}
	return true
}
