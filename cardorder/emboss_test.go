package cardorder

import (
	"errors"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/onramp/onramp"
)

// embossings maps a name to what its card shows, or to "" if it does not fit.
func embossings() map[string]string {
	return map[string]string{
		"Łąka-Weiß":                           "LAKA-WEISS",
		"  two \t spaces ":                    "TWO SPACES",
		"d’Été, Jr.":                          "D'ETE JR.",
		"Example,Jr.":                         "EXAMPLE JR.",
		"\ufeffSam\u00a0Exam\u00adple \u200b": "SAM EXAMPLE",
		"Mª Gal·la":                           "MA GAL.LA",
		"Jan „Honza“ Novák":                   "JAN HONZA NOVAK",
		"Ann (Annie) A—B":                     "ANN ANNIE A-B",
		"\u200b":                              "",
		"Sam \U0001f4b8":                      "",
		"d’Été Jr.":                           "D'ETE JR.",
		"e\u0301e\u0302\u0323":                "EE",
		"Þór Æðey Øst":                        "THOR AEDEY OST",
		"İı Ħal Đặng Œ":                       "II HAL DANG OE",
		"Ștefan Ĳ":                            "STEFAN IJ",
		"ß":                                   "SS",
		"Al":                                  "AL",
		strings.Repeat("é", 26):               strings.Repeat("E", 26),
		strings.Repeat("a", 27):               "",
		strings.Repeat("ß", 14):               "",
		"A":                                   "",
		" ":                                   "",
		"-.'":                                 "",
		"R2":                                  "",
		"Иван":                                "",
		"Аnn":                                 "", // its first letter is Cyrillic
		"名前":                                  "",
		"\u0301AB":                            "",
		"AB\u0941":                            "", // a Devanagari vowel
		"A\u200bB":                            "AB",
		"AB\x00":                              "",
		"AB\xff":                              "",
	}
}

func TestEmboss(t *testing.T) {
	for name, want := range embossings() {
		if got, err := emboss(name); got != want || (err == nil) != (want != "") {
			t.Errorf("emboss(%q) = %q, %v; want %q", name, got, err, want)
		}
	}
}

// Latin-1 and Latin Extended-A spell the languages of the supported countries.
func TestEmbossFoldsEveryEuropeanLetter(t *testing.T) {
	for r := 'À'; r <= 'ſ'; r++ {
		const deprecated = 'ŉ'
		if _, err := emboss("A" + string(r)); err != nil && unicode.IsLetter(r) && r != deprecated {
			t.Errorf("%c: %v", r, err)
		}
	}
}

func FuzzEmboss(f *testing.F) {
	for name := range embossings() {
		f.Add(name)
	}
	fits := regexp.MustCompile(`^[A-Z '.-]{2,26}$`)
	f.Fuzz(func(t *testing.T, name string) {
		got, err := emboss(name)
		if err != nil {
			if got != "" || !errors.Is(err, onramp.ErrInvalidArgument) {
				t.Fatalf("emboss(%q) = %q, %v", name, got, err)
			}
			return
		}
		if again, _ := emboss(got); !fits.MatchString(got) || again != got {
			t.Fatalf("emboss(%q) = %q, and then %q", name, got, again)
		}
		signs := 0
		for _, r := range name {
			if unicode.In(r, unicode.Lu, unicode.Ll, unicode.Number, unicode.Symbol) {
				signs++
			}
		}
		if len(strings.ReplaceAll(got, " ", "")) < signs {
			t.Fatalf("emboss(%q) = %q, which drops something", name, got)
		}
	})
}
