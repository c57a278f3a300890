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

// cents returns x in whole cents, half up or else always up.
func cents(x *big.Rat, up bool) int64 {
	scaled := new(big.Rat).Mul(x, big.NewRat(100, 1))
	whole, rest := new(big.Int).QuoRem(scaled.Num(), scaled.Denom(), new(big.Int))
	if up && rest.Sign() > 0 || !up && rest.Lsh(rest, 1).Cmp(scaled.Denom()) >= 0 {
		return whole.Int64() + 1
	}
	return whole.Int64()
}

// drawRules returns rules, and what each costs in cents. Few places make ties common.
func drawRules(random *rand.Rand, gross int64) (rules []fees.Rule, costs []int64) {
	for range random.IntN(4) {
		places := 1 + random.IntN(6)
		scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil).Int64()
		if n := random.Int64N(scale); random.IntN(2) == 0 {
			n /= 3
			rules = append(rules, fees.Percentage(decimal.New(n, int32(-places))))
			costs = append(costs, cents(big.NewRat(n*gross, scale*100), false))
		} else {
			rules = append(rules, fees.Fixed(decimal.New(n*3, int32(-places))))
			costs = append(costs, cents(big.NewRat(n*3, scale), false))
		}
	}
	return rules, costs
}

func TestCalculateAgreesWithExactFractions(t *testing.T) {
	const rounds = 20_000
	random, refused := rand.New(rand.NewPCG(1, 2)), 0
	for range rounds {
		gross, gas := 1+random.Int64N(1<<(4+random.IntN(30))), random.Int64N(3)*random.Int64N(10_000)
		developer, developerCosts := drawRules(random, gross)
		oms, omsCosts := drawRules(random, gross)
		params := fees.Params{
			Gross: decimal.New(gross, -2), Developer: developer, OMS: oms, Gas: decimal.New(gas, -4), SponsorGas: random.IntN(2) == 0,
		}
		gasCost, gasCosts := cents(big.NewRat(gas, 10_000), true), []int64(nil)
		if !params.SponsorGas && gas > 0 {
			gasCosts = []int64{gasCost}
		}
		var lines []int64
		sum := func(costs []int64) (total int64) {
			for _, cost := range costs {
				lines, total = append(lines, cost), total+cost
			}
			return total
		}
		toDeveloper, toOMS, toGas := sum(developerCosts), sum(omsCosts), sum(gasCosts)
		net := gross - toDeveloper - toOMS - toGas

		b, err := fees.Calculate(params)
		if net <= 0 && errors.Is(err, onramp.ErrFeesExceedAmount) {
			refused++
			continue
		}
		if net <= 0 || err != nil || len(b.Lines) != len(lines) || (b.SponsorGasCost != nil) != params.SponsorGas {
			t.Fatalf("%+v leaves %d cents, but gave %+v, %v", params, net, b, err)
		}
		same := func(what string, got onramp.Amount, want int64) {
			if got.Rat().Cmp(big.NewRat(want, 100)) != 0 {
				t.Fatalf("%+v: %s is %s, want %d cents", params, what, got, want)
			}
		}
		for i, line := range b.Lines {
			same("a line", line.Amount, lines[i])
		}
		same("gross", b.Gross, gross)
		same("developer", b.Totals.Developer, toDeveloper)
		same("oms", b.Totals.OMS, toOMS)
		same("gas", b.Totals.Gas, toGas)
		same("total", b.Totals.Total, gross-net)
		same("net", b.Net, net)
		if params.SponsorGas {
			same("sponsored gas", *b.SponsorGasCost, gasCost)
		}
	}
	if refused == 0 || refused > rounds/2 {
		t.Errorf("%d of %d draws were refused, so one side is hardly tested", refused, rounds)
	}
}
