package webui

import (
	"fmt"
	"net/http"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
)

// Value is a piece of text, and how to set it.
type Value struct {
	Text string
	// Unit follows a figure. Note is a quieter second line.
	Unit, Note string
	// Full is the whole of a Text that was shortened.
	Full  string
	Href  string
	Style Style
	Tone  Tone
	// Mark is a badge before the text.
	Mark     string
	MarkTone Tone
}

// Style is how a value is set.
type Style string

// The styles.
const (
	styleCode   Style = "code"
	styleID     Style = "id"
	styleFigure Style = "figure"
	styleTime   Style = "time"
	styleBadge  Style = "badge"
)

// Text is plain text.
func Text(text string) Value { return Value{Text: text} }

// Code is an id, a hash or an address, in full.
func Code(text string) Value { return Value{Text: text, Style: styleCode} }

// ID is an id in a narrow place: a long one loses its middle.
func ID(id string) Value {
	if short := Shorten(id); short != id {
		return Value{Text: short, Full: id, Style: styleID}
	}
	return Value{Text: id, Style: styleID}
}

// Badge is a status.
func Badge(text string, tone Tone) Value { return Value{Text: text, Style: styleBadge, Tone: tone} }

// Count is a whole number.
func Count(n int) Value { return Value{Text: group(fmt.Sprint(n)), Style: styleFigure} }

// Money is an exact amount of an asset, such as 1,200.00 USD. It is never rounded.
func Money(amount decimal.Decimal, asset string) Value {
	return Value{Text: group(onramp.Currency(asset).Amount(amount).String()), Unit: Ticker(asset), Style: styleFigure}
}

// ParseMoney reads an amount of an asset as [Money] prints it, or as a plain decimal.
func ParseMoney(text, asset string) (decimal.Decimal, error) {
	text = strings.TrimSpace(text)
	if figure, found := strings.CutSuffix(strings.ToLower(text), strings.ToLower(asset)); found {
		text = strings.TrimSpace(figure)
	}
	// Without a point, the comma of "1,200" could be a decimal comma, if the asset has three places.
	currency := onramp.Currency(asset)
	unambiguous := strings.Contains(text, ".") || currency.Valid() && currency.Decimals() < 3
	if plain := strings.ReplaceAll(text, ",", ""); unambiguous && group(plain) == text && !strings.HasPrefix(text, "0") {
		text = plain
	}
	amount, err := onramp.ParseAmount(text)
	if err != nil {
		example := Money(decimal.NewFromInt(1200), asset)
		return amount, Problem{http.StatusBadRequest, "Check what you entered", fmt.Sprintf("Write the amount like %s, with a point before any decimals.", example)}
	}
	return amount, nil
}

// Ticker writes an asset's code as people do.
func Ticker(asset string) string {
	if asset == "eure" {
		return "EURe"
	}
	return strings.ToUpper(asset)
}

// Time is an instant in UTC, or nothing for the zero time.
func Time(t time.Time) Value {
	if t.IsZero() {
		return Value{}
	}
	return Value{Text: t.UTC().Format("2 Jan 2006, 15:04"), Full: t.UTC().Format(time.RFC3339), Style: styleTime}
}

// Age is how long before now something began, in its two largest units.
func Age(since, now time.Time) Value {
	age := Time(since)
	if !since.IsZero() {
		age.Text = Duration(now.Sub(since))
	}
	return age
}

// Duration writes a length of time in its two largest units, such as "3 d 4 h".
func Duration(d time.Duration) string {
	days, hours, minutes := int(d/(24*time.Hour)), int(d/time.Hour)%24, int(d/time.Minute)%60
	switch {
	case days > 0:
		return strings.TrimSuffix(fmt.Sprintf("%d d %d h", days, hours), " 0 h")
	case hours > 0:
		return strings.TrimSuffix(fmt.Sprintf("%d h %d min", hours, minutes), " 0 min")
	case minutes > 0:
		return fmt.Sprintf("%d min", minutes)
	}
	return "under 1 min"
}

// To makes the value a link, unless it is empty.
func (v Value) To(href string) Value {
	if v.Text != "" {
		v.Href = href
	}
	return v
}

// With adds a second line.
func (v Value) With(note string) Value {
	v.Note = note
	return v
}

// Marked puts a badge before the value, if the badge applies.
func (v Value) Marked(applies bool, mark string, tone Tone) Value {
	if applies {
		v.Mark, v.MarkTone = mark, tone
	}
	return v
}

// String returns the value as it reads in a sentence.
func (v Value) String() string { return strings.TrimSpace(v.Text + " " + v.Unit) }

// Shorten keeps the start and the end of a long id, address or hash.
func Shorten(text string) string {
	const longest, start, end = 20, 6, 6
	runes := []rune(text)
	if len(runes) <= longest {
		return text
	}
	// The digits after an id's prefix are a time, which neighbours share.
	if cut := strings.LastIndexByte(text, '_'); cut > 0 && cut < longest-end-2 {
		return text[:cut] + "_…" + string(runes[len(runes)-end:])
	}
	return string(runes[:start]) + "…" + string(runes[len(runes)-end:])
}

// Words turns a constant such as "above_maximum" or "voidRefused" into words
// that start with a capital.
func Words[T ~string](constant T) string {
	var words strings.Builder
	var previous rune
	for _, r := range string(constant) {
		if r == '_' || r == '.' {
			r = ' '
		} else if unicode.IsUpper(r) && unicode.IsLower(previous) {
			words.WriteByte(' ')
		}
		words.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return Capital(words.String())
}

// Capital returns text with its first letter in upper case.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// group puts a comma between the thousands of a number.
func group(number string) string {
	end := strings.IndexByte(number+".", '.')
	first := len(number) - len(strings.TrimPrefix(number, "-"))
	for i := end - 3; i > first; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}
