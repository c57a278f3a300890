package barcode

import (
	"bytes"
	"fmt"
	"html"
	"strings"
)

// fontSize is the most that a caption gets, in modules.
const fontSize = 9

// shrinkToFit scales the image down to a narrower screen or container, whether it
// is put inline or opened by itself.
const shrinkToFit = "max-width:100%;height:auto"

// SVG returns the bars of a code of up to 80 printable ASCII characters, with
// the code under them for a cashier to type. It is safe to put inline in HTML,
// and shrinks to fit a screen that is narrower than its natural width.
func SVG(code string, options Options) ([]byte, error) {
	s, err := layOut(code, options)
	if err != nil {
		return nil, err
	}
	words := strings.Join(strings.Fields(code), " ")
	caption := html.EscapeString(words)
	// A monospace character is 0.6 of the font's size wide.
	size := min(fontSize*s.module, s.width*3/(2*len(words)))
	baseline := s.top + s.barHeight + size + s.module

	var out bytes.Buffer
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" aria-label="%s" style="%s">`,
		s.width, baseline+s.top, caption, shrinkToFit)
	out.WriteString(`<rect width="100%" height="100%" fill="#fff"/><path fill="#000" shape-rendering="crispEdges" d="`)
	for _, b := range s.bars {
		fmt.Fprintf(&out, "M%d %dh%dv%dh-%[3]dz", b.left, s.top, b.width, s.barHeight)
	}
	fmt.Fprintf(&out, `"/><text x="%d" y="%d" fill="#000" font-family="monospace" font-size="%d" text-anchor="middle">%s</text></svg>`+"\n",
		s.width/2, baseline, size, caption)
	return out.Bytes(), nil
}
