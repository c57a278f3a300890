package cardorder

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/onramp/onramp/internal/check"
)

const (
	paramName       = "embossedName"
	minEmbossedName = 2
	maxEmbossedName = 26
)

// emboss returns a name as a card can show it. Accents go, but no letter is
// dropped and nothing is cut: a name that does not fit is refused.
func emboss(name string) (string, error) {
	if err := check.Text(paramName, name); err != nil {
		return "", err
	}
	var out strings.Builder
	letters, afterLetter := 0, false
	for _, r := range norm.NFD.String(visible(strings.Map(spaceOut, name))) {
		if afterLetter && isAccent(r) {
			continue
		}
		folded := foldRune(unicode.ToUpper(r))
		if folded == "" {
			return "", check.Invalid(paramName, "may have only Latin letters, spaces, hyphens, apostrophes and full stops")
		}
		if afterLetter = folded[0] >= 'A'; afterLetter {
			letters++
		}
		out.WriteString(folded)
	}
	if letters == 0 || out.Len() < minEmbossedName || out.Len() > maxEmbossedName {
		return "", check.Invalid(paramName, "must be a name of %d to %d characters", minEmbossedName, maxEmbossedName)
	}
	return out.String(), nil
}

// spaceOut turns the punctuation that only parts a name into a space, as in
// "Example, Jr." or around a nickname.
func spaceOut(r rune) rune {
	if strings.ContainsRune(`,;/()"“”„«»`, r) {
		return ' '
	}
	return r
}

// isAccent admits only the marks of Latin letters. Those of other scripts are
// often vowels, which must not vanish.
func isAccent(r rune) bool { return r >= '\u0300' && r <= '\u036f' }

// foldRune spells an upper-case rune in a card's alphabet, or returns "". It
// lists the Latin letters that are not a plain letter with an accent.
func foldRune(r rune) string {
	switch r {
	case ' ', '-', '\'', '.':
		return string(r)
	case '’', '‘', 'ʼ', 'ʻ', 'ʹ', '′', '‛', 'ʾ', 'ʿ', '‚', '`', '´':
		return "'"
	case '‐', '‑', '‒', '–', '—', '−':
		return "-"
	case '·': // as in the Catalan Gal·la
		return "."
	case 'ª': // as in the Spanish Mª
		return "A"
	case 'º':
		return "O"
	case 'Æ':
		return "AE"
	case 'Ð', 'Đ':
		return "D"
	case 'Ə':
		return "E"
	case 'Ħ':
		return "H"
	case 'Ĳ':
		return "IJ"
	case 'ĸ':
		return "K"
	case 'Ł', 'Ŀ':
		return "L"
	case 'Ŋ':
		return "N"
	case 'Ø':
		return "O"
	case 'Œ':
		return "OE"
	case 'ß', 'ẞ':
		return "SS"
	case 'Ŧ':
		return "T"
	case 'Þ':
		return "TH"
	}
	if r >= 'A' && r <= 'Z' {
		return string(r)
	}
	return ""
}

// givenName is emboss for a name that a caller may leave out.
func givenName(name string) (string, error) {
	if name == "" {
		return "", nil
	}
	return emboss(name)
}
