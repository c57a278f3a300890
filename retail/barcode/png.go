package barcode

import (
	"bytes"
	"image"
	"image/color"
	"image/png"

	"github.com/onramp/onramp/internal/check"
)

// PNG returns the bars of a code of up to 80 printable ASCII characters. It has
// no caption, so show the code beside it for a cashier to type.
func PNG(code string, options Options) ([]byte, error) {
	s, err := layOut(code, options)
	if err != nil {
		return nil, err
	}
	const black = 1
	img := image.NewPaletted(image.Rect(0, 0, s.width, s.height), color.Palette{color.White, black: color.Black})
	for y := s.top; y < s.top+s.barHeight; y++ {
		for _, b := range s.bars {
			for x := b.left; x < b.left+b.width; x++ {
				img.SetColorIndex(x, y, black)
			}
		}
	}
	var out bytes.Buffer
	if err := png.Encode(&out, img); err != nil {
		return nil, check.Unavailable(err)
	}
	return out.Bytes(), nil
}
