package eth_test

import (
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/onramp/onramp/internal/eth"
)

// checksummed were computed with another implementation of Keccak, js-sha3.
func checksummed() []string {
	return []string{
		"0xABcdEFABcdEFabcdEfAbCdefabcdeFABcDEFabCD",
		"0x00c0fFee00dEcade00FAcADe00beAdeD00Fed0Ff",
		"0xfEdcBA9876543210FedCBa9876543210fEdCBa98",
	}
}

func TestCheckAddress(t *testing.T) {
	const malformed = "40 hexadecimal digits"
	digits := strings.Repeat("ab", 20)
	for address, want := range map[string]string{
		"0x" + digits:                  "",
		"0x" + strings.ToUpper(digits): "",
		"0x" + strings.Repeat("1", 40): "",
		"0x" + strings.Repeat("0", 40): "zero address",
		"":                             malformed,
		digits:                         malformed,
		"0X" + digits:                  malformed,
		" 0x" + digits:                 malformed,
		"0x" + digits + "\n":           malformed,
		"0x" + digits[1:]:              malformed,
		"0x" + digits + "ab":           malformed,
		"0xg" + digits[1:]:             malformed,
		"0xé" + digits[2:]:             malformed,
	} {
		if err := eth.CheckAddress(address); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("CheckAddress(%q) = %v, want %q", address, err, want)
		}
	}
}

func TestChecksumCatchesEachLetterInTheWrongCase(t *testing.T) {
	for _, address := range checksummed() {
		if err := eth.CheckAddress(address); err != nil {
			t.Errorf("%s: %v", address, err)
		}
		for i := 2; i < len(address); i++ {
			flipped := address[:i] + string(unicode.SimpleFold(rune(address[i]))) + address[i+1:]
			if flipped != address && eth.CheckAddress(flipped) == nil {
				t.Errorf("%s passes", flipped)
			}
		}
	}
}

func TestSameAddress(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"0xAb", " 0xaB\n"}: true,
		{"0xab", "0xac"}:    false,
		{"", ""}:            false,
		{" ", ""}:           false,
	} {
		if got := eth.SameAddress(pair[0], pair[1]); got != want {
			t.Errorf("SameAddress(%q) = %t", pair, got)
		}
	}
}

func FuzzCheckAddress(f *testing.F) {
	for _, address := range checksummed() {
		f.Add(address)
		f.Add(strings.ToLower(address))
	}
	shape, oneCase := regexp.MustCompile(`^0x[0-9a-fA-F]{40}$`), regexp.MustCompile(`^0x([0-9a-f]{40}|[0-9A-F]{40})$`)
	f.Fuzz(func(t *testing.T, address string) {
		err, zero := eth.CheckAddress(address), address == "0x"+strings.Repeat("0", 40)
		if err == nil && (zero || !shape.MatchString(address)) || err != nil && !zero && oneCase.MatchString(address) {
			t.Errorf("CheckAddress(%q) = %v", address, err)
		}
	})
}

func FuzzHash(f *testing.F) {
	digits := strings.Repeat("aB", 32)
	for _, text := range []string{"0x" + digits, " 0X" + digits + "\n", digits, "0x" + digits[1:], "0x" + digits + "0", "0xg" + digits[1:], "0", ""} {
		f.Add(text)
	}
	shape := regexp.MustCompile(`^0[xX][0-9a-fA-F]{64}$`)
	f.Fuzz(func(t *testing.T, text string) {
		want := strings.ToLower(shape.FindString(strings.TrimSpace(text)))
		if got, err := eth.Hash(text); got != want || (err == nil) != (want != "") {
			t.Errorf("Hash(%q) = %q, %v; want %q", text, got, err, want)
		}
	})
}
