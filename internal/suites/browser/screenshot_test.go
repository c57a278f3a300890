package browser

import (
	"bytes"
	"cmp"
	"flag"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
)

var update = flag.Bool("update", false, "write the screenshot to docs/console.png")

// TestScreenshot takes the README's picture of the home page.
func TestScreenshot(t *testing.T) {
	const maxBytes = 150 << 10
	b := open(t, "-demo")
	b.signInAs("operator")
	b.sees("Work queues", "Volume, 30 days")
	picture, err := png.Decode(bytes.NewReader(run(b, chromedp.CaptureScreenshot())))
	check(t, err)
	var file bytes.Buffer
	check(t, (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, inFewColours(picture)))
	if file.Len() > maxBytes {
		t.Errorf("the picture has %d bytes, and should have at most %d", file.Len(), maxBytes)
	}
	if *update {
		check(t, os.WriteFile(root+"/docs/console.png", file.Bytes(), 0o644))
	}
}

// inFewColours keeps a picture's 256 commonest colours, which makes its file far smaller.
func inFewColours(picture image.Image) image.Image {
	counts, bounds := map[color.Color]int{}, picture.Bounds()
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			counts[picture.At(x, y)]++
		}
	}
	colours := slices.SortedFunc(maps.Keys(counts), func(a, b color.Color) int { return cmp.Compare(counts[b], counts[a]) })
	small := image.NewPaletted(bounds, colours[:min(256, len(colours))])
	draw.Draw(small, bounds, picture, image.Point{}, draw.Src)
	return small
}
