package settlement

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"

	"github.com/onramp/onramp"
)

// micros is a sum in millionths, the finest that files write a fee in.
type micros int64

const (
	whole micros = 1_000_000
	// maxFigure bounds a line, and maxSum keeps a file's sums within an int64.
	maxFigure = 1_000_000_000 * whole
	maxSum    = 1_000 * maxFigure
)

func (m micros) decimal() decimal.Decimal { return decimal.New(int64(m), -6) }

func (m micros) abs() micros { return max(m, -m) }

// figures reads the sums of one file.
type figures struct {
	currency onramp.Currency
	// unit is the currency's smallest, and symbols are its spellings in lower case.
	unit    micros
	symbols []string
	inUnits bool
	// mark is the decimal mark, or zero until a figure has shown it.
	mark rune
}

func newFigures(layout Layout, c onramp.Currency) figures {
	f := figures{currency: c, unit: micros(decimal.New(1, 6-c.Decimals()).IntPart()), symbols: []string{c.String()}, inUnits: layout.Cents, mark: layout.DecimalMark}
	if unit, err := currency.ParseISO(c.String()); err == nil {
		f.symbols = append(f.symbols, strings.ToLower(fmt.Sprint(currency.Symbol(unit))), strings.ToLower(fmt.Sprint(currency.NarrowSymbol(unit))))
	}
	if f.inUnits && f.mark == 0 {
		f.mark = '.'
	}
	return f
}

func (f figures) show(m micros) onramp.Amount { return f.currency.Amount(m.decimal()) }

// agree allows for a sum of fine fees that is rounded to the currency's unit.
func (f figures) agree(a, b micros) bool { return (a - b).abs() <= f.unit/2 }

func (f figures) isFigure(cell string) bool {
	f.learn(cell, true)
	_, err := f.read(0, cell)
	return hasDigit(cell) && err == nil
}

// learn takes the decimal mark from a cell that only one mark can explain. An
// amount of cash also has its currency's decimals: 1,200 yen, but 1.200 dinars.
func (f *figures) learn(cell string, isCash bool) {
	if f.mark != 0 {
		return
	}
	digits, _ := f.bare(cell)
	point, pointFits := parseFigure(digits, '.')
	comma, commaFits := parseFigure(digits, ',')
	switch places := f.currency.Decimals(); {
	case pointFits == commaFits && (point == comma || !isCash):
	case !commaFits, pointFits && (places == 0 && point > comma || places == 3 && point < comma):
		f.mark = '.'
	case !pointFits, places == 0:
		f.mark = ','
	}
}

// read reads a cell. An empty one, or a lone dash, is zero.
func (f *figures) read(line int, cell string) (micros, error) {
	if cell == "" {
		return 0, nil
	}
	f.learn(cell, false)
	digits, negative := f.bare(cell)
	mark, other := '.', ','
	if f.mark == ',' {
		mark, other = other, mark
	}
	value, fits := parseFigure(digits, mark)
	switch otherwise, otherFits := parseFigure(digits, other); {
	case digits == "" && negative:
		return 0, nil
	case !fits && otherFits:
		return 0, refuse(line, "%s does not use the decimal mark of the layout or of the other amounts", quote(cell))
	case !fits && scientific.MatchString(digits):
		return 0, refuse(line, "a spreadsheet has written an amount as %s, which may have lost digits", quote(cell))
	case !fits:
		return 0, refuse(line, "%s is not an amount in %s with at most six decimal places", quote(cell), strings.ToUpper(f.currency.String()))
	case f.mark == 0 && otherFits && otherwise != value:
		return 0, refuse(line, "%s could be %s or %s: write the amounts with decimal places, or set the layout's DecimalMark",
			quote(cell), f.show(value), f.show(otherwise))
	case f.inUnits && strings.ContainsRune(digits, mark):
		return 0, refuse(line, "%s is not a whole number of cents, which the layout expects", quote(cell))
	case f.inUnits:
		value = value / whole * f.unit
	}
	if negative {
		return -value, nil
	}
	return value, nil
}

// bare strips the currency and the sign from forms such as "$1,200.00", "-$20",
// "(20.00)", "20.00-" and "20.00 DR".
func (f figures) bare(cell string) (digits string, negative bool) {
	if !strings.ContainsFunc(cell, func(r rune) bool { return r != '.' && r != ',' && (r < '0' || r > '9') }) {
		return cell, false
	}
	digits = strings.ToLower(cell)
	strip := func(prefix, suffix string) bool {
		ok := len(digits) >= len(prefix)+len(suffix) && strings.HasPrefix(digits, prefix) && strings.HasSuffix(digits, suffix)
		if ok {
			digits = strings.TrimSpace(digits[len(prefix) : len(digits)-len(suffix)])
		}
		return ok
	}
	stripSymbol := func(symbol string) bool { return strip(symbol, "") || strip("", symbol) }
	stripped := slices.ContainsFunc(f.symbols, stripSymbol)
	negative = strip("(", ")") || strip("-", "") || strip("−", "") || strip("–", "") || strip("", "-") || strip("", "dr")
	if !negative && !strip("+", "") {
		strip("", "cr")
	}
	if !stripped {
		_ = slices.ContainsFunc(f.symbols, stripSymbol)
	}
	return digits, negative
}

// parseFigure reads digits that may be grouped in threes.
func parseFigure(text string, mark rune) (micros, bool) {
	const maxWholeDigits = 12
	integer, fraction, _ := strings.Cut(text, string(mark))
	var value micros
	digits, run, grouped := 0, 0, false
	for _, r := range integer {
		switch {
		case r >= '0' && r <= '9' && digits < maxWholeDigits:
			value, digits, run = value*10+micros(r-'0'), digits+1, run+1
		case (strings.ContainsRune(".,'’", r) || unicode.IsSpace(r)) && value > 0 && (run == 3 || run < 3 && !grouped):
			run, grouped = 0, true
		default:
			return 0, false
		}
	}
	value *= whole
	place := whole
	for _, r := range fraction {
		if place /= 10; r < '0' || r > '9' || place == 0 && r != '0' {
			return 0, false
		}
		value += place * micros(r-'0')
	}
	return value, digits+len(fraction) > 0 && (!grouped || run == 3)
}
