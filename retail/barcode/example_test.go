package barcode_test

import (
	"bytes"
	"fmt"
	"image/png"
	"log"

	"github.com/onramp/onramp/retail/barcode"
)

func ExamplePNG() {
	image, err := barcode.PNG("483 291", barcode.Options{})
	if err != nil {
		log.Fatal(err)
	}
	size, err := png.DecodeConfig(bytes.NewReader(image))
	fmt.Println(size.Width, size.Height, err)
	// Output: 276 144 <nil>
}

func ExampleSVG() {
	image, err := barcode.SVG("483 291", barcode.Options{ModuleWidth: 2, BarHeight: 60})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s>\n", image[:bytes.IndexByte(image, '>')])
	// Output: <svg xmlns="http://www.w3.org/2000/svg" width="184" height="96" viewBox="0 0 184 96" role="img" aria-label="483 291" style="max-width:100%;height:auto">
}
