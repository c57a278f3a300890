package pricing_test

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
)

func tenTo(power int) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(power)), nil))
}

func times(x, y *big.Rat) *big.Rat { return new(big.Rat).Mul(x, y) }

func over(x, y *big.Rat) *big.Rat { return new(big.Rat).Quo(x, y) }

func floor(x *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Quo(x.Num(), x.Denom())) }

// shownRate rounds half up, at the first place from the fourth on that keeps four digits.
func shownRate(exact *big.Rat) *big.Rat {
	places := 4
	for times(exact, tenTo(places)).Cmp(tenTo(3)) < 0 {
		places++
	}
	scaled := times(exact, tenTo(places))
	return over(floor(scaled.Add(scaled, big.NewRat(1, 2))), tenTo(places))
}

func TestPriceAgreesWithExactFractions(t *testing.T) {
	const rounds = 10_000
	random, refused := rand.New(rand.NewPCG(3, 4)), 0
	draw := func(bits int) int64 { return 1 + random.Int64N(1<<random.IntN(bits)) }
	for range rounds {
		net, fee, gas := draw(34), draw(12)-1, draw(8)-1 // in cents
		rate, ratePlaces, decimals := draw(50), random.IntN(20), random.IntN(19)
		terms := free(int32(decimals))
		terms.OMSFees, terms.SponsorGas = []fees.Rule{fees.Fixed(decimal.New(fee, -2))}, random.IntN(2) == 0
		gross := net + fee
		if !terms.SponsorGas {
			gross += gas
		}
		quote := pricing.Quote{Rate: decimal.New(rate, int32(-ratePlaces)), Gas: decimal.New(gas, -2)}

		units := floor(times(times(big.NewRat(net, 100), over(big.NewRat(rate, 1), tenTo(ratePlaces))), tenTo(decimals)))
		amount := over(units, tenTo(decimals))

		price, err := terms.Price(decimal.New(gross, -2), quote)
		if units.Sign() == 0 && errors.Is(err, onramp.ErrFeesExceedAmount) {
			refused++
			continue
		}
		if err != nil || units.Sign() == 0 || price.Amount.Rat().Cmp(amount) != 0 {
			t.Fatalf("%d cents on %+v at %+v: got %v, %v, want %s", gross, terms, quote, price.Amount, err, amount.FloatString(decimals))
		}
		if want := shownRate(over(amount, big.NewRat(gross, 100))); price.Rates.EffectiveRate.Rat().Cmp(want) != 0 {
			t.Fatalf("%v for %d cents: effective rate %v, want %s", price.Amount, gross, price.Rates.EffectiveRate, want.FloatString(40))
		}
		if got, err := terms.Asset.BaseUnits(price.Amount.Decimal); err != nil || got.Cmp(units.Num()) != 0 {
			t.Fatalf("%v is %v, %v in base units, want %v", price.Amount, got, err, units.Num())
		}
	}
	if refused == 0 || refused > rounds/2 {
		t.Errorf("%d of %d draws were refused, so one side is hardly tested", refused, rounds)
	}
}
