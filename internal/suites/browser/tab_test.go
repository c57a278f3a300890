package browser

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/onramp/onramp/internal/testkit/testenv"
)

// patience bounds one step. It is long, for a machine that is busy with other work.
const patience = time.Minute

// tab is a browser at a sandbox server of its own. It finds things as a person
// does, by the words on the page.
type tab struct {
	t       *testing.T
	ctx     context.Context
	address string
}

// open starts a browser and a server, and follows the link that the server prints.
func open(t *testing.T, serverFlags ...string) *tab {
	t.Helper()
	chromium := testenv.Program(t, cmp.Or(os.Getenv("ONRAMP_CHROMIUM"), "chromium"), "install Debian's chromium, or set ONRAMP_CHROMIUM")
	address, signInLink := serve(t, serverFlags)
	// The defaults turn off background networking, and turn off the sandbox only for root.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("font-render-hinting", "none"),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stopBrowser := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		stopBrowser()
		stopAllocator()
	})
	check(t, chromedp.Do(ctx)) // starts the browser, which must outlive each step's deadline
	b := &tab{t, ctx, address}
	b.resize(desktop)
	b.load(chromedp.Navigate(signInLink))
	return b
}

// in returns the same tab for a subtest.
func (b *tab) in(t *testing.T) *tab { return &tab{t, b.ctx, b.address} }

func run[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	check(b.t, err)
	return result
}

// load takes a step that leads to another page, and waits for that page.
func (b *tab) load(step chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	_, err := chromedp.RunResponse(ctx, step)
	check(b.t, err)
}

func (b *tab) visit(path string) {
	b.t.Helper()
	b.load(chromedp.Navigate(b.address + path))
}

func (b *tab) signInAs(role string) {
	b.t.Helper()
	b.visit("/playground/sign-in")
	b.click("Sign in as " + role)
}

// find returns the first element at an XPath. It fails at once if there is none,
// since a page that has loaded never changes.
func (b *tab) find(xpath string) chromedp.JSPath {
	b.t.Helper()
	element := fmt.Sprintf("document.evaluate(%q, document, null, XPathResult.FIRST_ORDERED_NODE_TYPE).singleNodeValue", xpath)
	if !run(b, chromedp.Evaluate[bool](element+" !== null")) {
		b.t.Fatalf("nothing is at %s on this page:\n%s", xpath, b.text())
	}
	return chromedp.JSPath(element)
}

// follow clicks the link or button at an XPath.
func (b *tab) follow(xpath string) {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, page.BringToFront, cdp.Empty{}) // a tab in the background takes no clicks
	check(b.t, err)
	b.load(chromedp.Click(b.find(xpath)))
}

// click clicks the link or button with these words.
func (b *tab) click(words string) {
	b.t.Helper()
	b.follow(fmt.Sprintf("//main//*[self::a or self::button][normalize-space()=%q]", words))
}

// openRow opens the first row of a table that has these words.
func (b *tab) openRow(words string) {
	b.t.Helper()
	b.follow(fmt.Sprintf("//tr[td][contains(., %q)]//a", words))
}

// field returns the control whose label starts with these words.
func (b *tab) field(label string) chromedp.JSPath {
	b.t.Helper()
	return b.find(fmt.Sprintf("//main//label[starts-with(normalize-space(span), %q)]/*[self::input or self::select or self::textarea]", label))
}

func (b *tab) fill(label, value string) {
	b.t.Helper()
	run(b, chromedp.SetValue(b.field(label), value))
}

func (b *tab) text() string {
	b.t.Helper()
	return strings.Join(strings.Fields(run(b, chromedp.Evaluate[string]("document.body.innerText"))), " ")
}

func (b *tab) sees(phrases ...string) {
	b.t.Helper()
	text := b.text()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			b.t.Fatalf("%q is not on this page:\n%s", phrase, text)
		}
	}
}

// display is a screen's size and theme.
type display struct {
	name          string
	width, height int64
	theme         string
}

var (
	desktop = display{"desktop", 1360, 860, "light"}
	// WCAG asks that a page works 320 pixels wide.
	phone = display{"phone", 320, 700, "dark"}
)

func (b *tab) resize(d display) {
	b.t.Helper()
	run(b, chromedp.EmulateViewport(d.width, d.height))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: d.theme}},
	})
	check(b.t, err)
}

func (b *tab) lacks(phrases ...string) {
	b.t.Helper()
	text := b.text()
	for _, phrase := range phrases {
		if strings.Contains(text, phrase) {
			b.t.Fatalf("%q is on this page:\n%s", phrase, text)
		}
	}
}

// confirm takes an action: its button, and then its form's.
func (b *tab) confirm(label string) {
	b.t.Helper()
	b.click(label)
	b.click(label)
}

// another opens the same page in a second tab.
func (b *tab) another() *tab {
	b.t.Helper()
	ctx, closeTab := chromedp.NewContext(b.ctx)
	b.t.Cleanup(closeTab)
	check(b.t, chromedp.Do(ctx))
	other := &tab{b.t, ctx, b.address}
	other.resize(desktop)
	other.load(chromedp.Navigate(run(b, chromedp.Location())))
	return other
}
