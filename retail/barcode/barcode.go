// Package barcode draws a cash-in's code or a template's barcode as Code 128,
// for a till to scan from a screen or from paper.
//
// The bars hold the code without its spaces. They are black on opaque white,
// also on a dark page, between the quiet zones that a scanner needs.
package barcode

import (
	"cmp"
	"fmt"
	"image/color"
	"strings"

	"github.com/boombuler/barcode/code128"

	"github.com/onramp/onramp/internal/check"
)

const (
	// quietZone is the blank on each side, in modules. Code 128 asks for ten.
	quietZone = 12
	// margin is the blank above and below the bars, in modules.
	margin = 4

	maxCharacters  = 80
	maxModuleWidth = 20
	maxBarHeight   = 2000
)

// Options size an image. The zero value suits a phone's screen.
type Options struct {
	// ModuleWidth is the width of the thinnest bar in pixels: 3 by default, 20 at most.
	ModuleWidth int
	// BarHeight is in pixels: 40 modules by default, 2,000 pixels at most.
	BarHeight int
}

// symbol is a barcode laid out in pixels.
type symbol struct {
	bars           []bar
	module         int
	top, barHeight int
	width, height  int
}

type bar struct{ left, width int }

func layOut(code string, options Options) (symbol, error) {
	content := strings.Join(strings.Fields(code), "")
	if err := cmp.Or(checkCode(code, content), options.check()); err != nil {
		return symbol{}, err
	}
	modules, err := code128.Encode(content)
	if err != nil {
		return symbol{}, check.Invalid("code", "cannot be drawn as Code 128")
	}
	count, module := modules.Bounds().Dx(), cmp.Or(options.ModuleWidth, 3)
	s := symbol{module: module, top: margin * module, barHeight: cmp.Or(options.BarHeight, 40*module)}
	s.width, s.height = (count+2*quietZone)*module, s.barHeight+2*s.top
	for x, inBar := 0, false; x < count; x++ {
		dark := color.GrayModel.Convert(modules.At(x, 0)) == color.Gray{}
		if dark && !inBar {
			s.bars = append(s.bars, bar{left: (quietZone + x) * module})
		}
		if inBar = dark; dark {
			s.bars[len(s.bars)-1].width += module
		}
	}
	return s, nil
}

func checkCode(code, content string) error {
	printable := !strings.ContainsFunc(content, func(r rune) bool { return r < '!' || r > '~' })
	return cmp.Or(
		check.Required("code", code),
		check.That(printable, "code", "must be printable ASCII"),
		check.That(len(content) <= maxCharacters, "code", fmt.Sprintf("must be at most %d characters", maxCharacters)))
}

func (o Options) check() error {
	return cmp.Or(
		check.That(o.ModuleWidth >= 0 && o.ModuleWidth <= maxModuleWidth, "ModuleWidth", fmt.Sprintf("must be from 0 to %d", maxModuleWidth)),
		check.That(o.BarHeight >= 0 && o.BarHeight <= maxBarHeight, "BarHeight", fmt.Sprintf("must be from 0 to %d", maxBarHeight)))
}
