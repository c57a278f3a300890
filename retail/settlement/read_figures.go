package settlement

import (
	"strings"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
)

// micros is a sum in millionths of a dollar, the finest that files write a fee in.
type micros int64

const (
	cent   micros = 10_000
	dollar micros = 100 * cent
	// maxFigure keeps the sum of maxLines lines within an int64.
	maxFigure = 1_000_000 * dollar
)

func (m micros) amount() onramp.Amount { return onramp.Amount{Decimal: decimal.New(int64(m), -6)} }

func (m micros) abs() micros { return max(m, -m) }

// The two ways to read a figure: with a decimal point, and with a decimal comma.
const (
	point = iota
	comma
)

// figure is a number as read each way. A file is read both ways to its end,
// because a later row may show which is meant.
type figure [2]micros

func (f figure) plus(g figure) figure  { return figure{f[point] + g[point], f[comma] + g[comma]} }
func (f figure) times(n micros) figure { return figure{f[point] * n, f[comma] * n} }
func (f figure) abs() figure           { return figure{f[point].abs(), f[comma].abs()} }
func (f figure) negative() bool        { return f[point] < 0 || f[comma] < 0 }

// marks works out a file's decimal mark from its figures.
type marks struct {
	cents    bool
	ruledOut [2]bool
	// doubt is the refusal for the first figure whose two readings differ.
	doubt error
}

func newMarks(layout Layout) marks {
	return marks{cents: layout.Cents, ruledOut: [2]bool{point: layout.DecimalMark == ',', comma: layout.DecimalMark == '.' || layout.Cents}}
}

// read reads a cell. An empty one, or a lone dash, is zero.
func (m *marks) read(line int, cell string) (figure, error) {
	digits, negative := bareFigure(cell)
	if cell == "" || digits == "" && negative {
		return figure{}, nil
	}
	var f figure
	var valid [2]bool
	f[point], valid[point] = parseFigure(digits, '.', ',')
	f[comma], valid[comma] = parseFigure(digits, ',', '.')
	if !valid[point] && !valid[comma] {
		if scientific.MatchString(digits) {
			return figure{}, refuse(line, "a spreadsheet has written an amount as %s, which may have lost its cents", quote(cell))
		}
		return figure{}, refuse(line, "%s is not an amount in dollars with at most six decimal places", quote(cell))
	}
	m.ruledOut = [2]bool{m.ruledOut[point] || !valid[point], m.ruledOut[comma] || !valid[comma]}
	switch {
	case m.cents && (m.ruledOut[point] || f[point]%dollar != 0 || strings.Contains(digits, ".")):
		return figure{}, refuse(line, "%s is not a whole number of cents, which the layout expects", quote(cell))
	case m.ruledOut[point] && m.ruledOut[comma]:
		return figure{}, refuse(line, "%s does not use the decimal mark of the layout or of the amounts before it", quote(cell))
	case m.cents:
		f = figure{point: f[point] / 100}
	case m.doubt == nil && valid[point] && valid[comma] && f[point] != f[comma]:
		m.doubt = refuse(line, "%s could be %s or %s: write the amounts with two decimal places, or set the layout's DecimalMark",
			quote(cell), f[point].amount(), f[comma].amount())
	}
	if negative {
		f = f.times(-1)
	}
	return f, nil
}

// decide returns the reading that the whole file supports.
func (m *marks) decide() (int, error) {
	switch {
	case m.ruledOut[point]:
		return comma, nil
	case m.ruledOut[comma]:
		return point, nil
	}
	return point, m.doubt
}

// bareFigure strips the currency and the sign from forms such as "$1,200.00",
// "-$20", "(20.00)", "20.00-" and "20.00 DR".
func bareFigure(cell string) (digits string, negative bool) {
	digits = strings.ToLower(cell)
	strip := func(prefix, suffix string) bool {
		digits = strings.TrimSpace(digits)
		ok := len(digits) >= len(prefix)+len(suffix) && strings.HasPrefix(digits, prefix) && strings.HasSuffix(digits, suffix)
		if ok {
			digits = strings.TrimSpace(digits[len(prefix) : len(digits)-len(suffix)])
		}
		return ok
	}
	currency := func() bool {
		return strip("us$", "") || strip("$", "") || strip("usd", "") || strip("", "$") || strip("", "usd")
	}
	stripped := currency()
	negative = strip("(", ")") || strip("-", "") || strip("−", "") || strip("–", "") || strip("", "-") || strip("", "dr")
	if !negative && !strip("+", "") {
		strip("", "cr")
	}
	if !stripped {
		currency()
	}
	return digits, negative
}

// parseFigure reads digits that may be grouped in threes.
func parseFigure(text string, mark, group rune) (micros, bool) {
	const maxWholeDigits = 12
	whole, fraction, _ := strings.Cut(text, string(mark))
	var value micros
	digits, run, grouped := 0, 0, false
	for _, r := range whole {
		switch {
		case r >= '0' && r <= '9' && digits < maxWholeDigits:
			value, digits, run = value*10+micros(r-'0'), digits+1, run+1
		case (r == group || r == '\'' || r == '’' || unicode.IsSpace(r)) && value > 0 && (run == 3 || run < 3 && !grouped):
			run, grouped = 0, true
		default:
			return 0, false
		}
	}
	value *= dollar
	place := dollar
	for _, r := range fraction {
		if place /= 10; r < '0' || r > '9' || place == 0 && r != '0' {
			return 0, false
		}
		value += place * micros(r-'0')
	}
	return value, digits+len(fraction) > 0 && (!grouped || run == 3)
}
