package barcode_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/retail/barcode"
)

type render func(string, barcode.Options) ([]byte, error)

func draw(t *testing.T, as render, code string, options barcode.Options) []byte {
	t.Helper()
	image, err := as(code, options)
	if err != nil {
		t.Fatal(err)
	}
	return image
}

func scan(t *testing.T, image []byte) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "code.png")
	if err := os.WriteFile(file, image, 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), testenv.Program(t, "zbarimg", "install zbar-tools"), "--quiet", "--nodbus", file).Output()
	if err != nil {
		t.Fatalf("zbarimg: %v", err)
	}
	return strings.TrimSuffix(string(out), "\n")
}

func codes() []string {
	codes := []string{"483 291", "000 007", "123 456 7", strings.Repeat("0", 30), "AB12-cd34", `<a href="x">&'`}
	random := rand.New(rand.NewPCG(1, 2))
	for _, length := range []int{4, 5, 6, 29, 30, 30} {
		digits := make([]byte, length)
		for i := range digits {
			digits[i] = byte('0' + random.IntN(10))
		}
		codes = append(codes, string(digits))
	}
	return codes
}

func TestAScannerReadsThePNG(t *testing.T) {
	for _, code := range codes() {
		for _, options := range []barcode.Options{{}, {ModuleWidth: 2, BarHeight: 30}} {
			if got, want := scan(t, draw(t, barcode.PNG, code, options)), "CODE-128:"+strings.ReplaceAll(code, " ", ""); got != want {
				t.Errorf("%+v: scanned %q, want %q", options, got, want)
			}
		}
	}
}

func TestAScannerReadsTheSVGOnADarkPage(t *testing.T) {
	for _, code := range codes()[:8] {
		convert := exec.CommandContext(t.Context(), testenv.Program(t, "rsvg-convert", "install librsvg2-bin"), "--background-color=black")
		convert.Stdin = bytes.NewReader(draw(t, barcode.SVG, code, barcode.Options{}))
		image, err := convert.Output()
		if err != nil {
			t.Fatalf("rsvg-convert: %v", err)
		}
		if got, want := scan(t, image), "CODE-128:"+strings.ReplaceAll(code, " ", ""); got != want {
			t.Errorf("scanned %q, want %q", got, want)
		}
	}
}

func TestQuietZones(t *testing.T) {
	const module = 5
	image, err := png.Decode(bytes.NewReader(draw(t, barcode.PNG, "483 291", barcode.Options{ModuleWidth: module})))
	if err != nil {
		t.Fatal(err)
	}
	var row string
	for x := range image.Bounds().Dx() {
		row += map[color.Color]string{color.Gray{Y: 255}: " ", color.Gray{}: "#"}[color.GrayModel.Convert(image.At(x, image.Bounds().Dy()/2))]
	}
	// A start, three pairs of digits and a check have 11 modules each, and the stop 13.
	if quiet := strings.Repeat(" ", 10*module); !strings.HasPrefix(row, quiet) || !strings.HasSuffix(row, quiet) || len(strings.TrimSpace(row)) != 68*module {
		t.Errorf("got %q", row)
	}
}

func TestTheCaptionIsText(t *testing.T) {
	const code = `"><script>&amp; '`
	var svg struct {
		Label string `xml:"aria-label,attr"`
		Text  string `xml:"text"`
	}
	if err := xml.Unmarshal(draw(t, barcode.SVG, code, barcode.Options{}), &svg); err != nil || svg.Label != code || svg.Text != code {
		t.Errorf("got %+v, %v", svg, err)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for _, c := range []struct {
		code    string
		options barcode.Options
		param   string
	}{
		{code: "", param: "code"},
		{code: "  ", param: "code"},
		{code: "12ñ", param: "code"},
		{code: "1\x012", param: "code"},
		{code: strings.Repeat("1", 81), param: "code"},
		{"1", barcode.Options{ModuleWidth: -1}, "ModuleWidth"},
		{"1", barcode.Options{ModuleWidth: 21}, "ModuleWidth"},
		{"1", barcode.Options{BarHeight: -1}, "BarHeight"},
		{"1", barcode.Options{BarHeight: 2001}, "BarHeight"},
	} {
		for _, as := range []render{barcode.PNG, barcode.SVG} {
			var fault *onramp.Error
			if _, err := as(c.code, c.options); !errors.As(err, &fault) || fault.Code != onramp.ErrInvalidArgument || fault.Param != c.param {
				t.Errorf("%+v: got %v", c, err)
			}
		}
	}
}
