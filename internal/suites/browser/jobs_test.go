package browser

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// TestTheMainJobs does each with JavaScript turned off.
func TestTheMainJobs(t *testing.T) {
	browser := open(t, "-demo")
	_, err := chromedp.Call(browser.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	check(t, err)
	for _, job := range []struct {
		name string
		do   func(*tab)
	}{
		{"buy crypto with cash", buyWithCash},
		{"order a card", orderACard},
		{"apply stray cash", applyStrayCash},
		{"approve a review with the keyboard", approveWithTheKeyboard},
		{"wait out an outage", waitOutAnOutage},
		{"reconcile a file", reconcileAFile},
		{"pause a network on a phone", pauseOnAPhone},
	} {
		t.Run(job.name, func(t *testing.T) { job.do(browser.in(t)) })
	}
}

func buyWithCash(b *tab) {
	b.signInAs("support")
	b.visit("/playground/")
	b.click("Get a slip")
	b.sees("Total to bring")
	if width := run(b, chromedp.Evaluate[int]("document.images[0].naturalWidth")); width == 0 {
		b.t.Error("the barcode did not load")
	}
	b.click("Take the cash")
	b.sees("The till took 200.00 USD.", "192.00 USDC arrived")
	b.click("Open in the console")
	b.sees("Cash-in of 200.00 USD", "*** ***")
}

func orderACard(b *tab) {
	b.visit("/playground/card")
	b.fill("Card", "physical")
	b.click("Order the card")
	b.click("Pay from the wallet")
	b.click("Create the card")
	b.click("Activate the card")
	b.sees("The issuer has made the card", "Card activated")
}

func applyStrayCash(b *tab) {
	b.signInAs("operator")
	b.click("Unapplied cash")
	b.openRow("600.00")
	b.sees("above the network's maximum")
	b.click("Apply the cash")
	b.sees("Sends 580.00 USDC to 0x")
	b.fill("Note", "The store kept the cash.")
	b.load(chromedp.DoubleClick(b.find("//main//button[.='Apply the cash']")))
	b.sees("Cash applied to a purchase", "by operator-1", "The store kept the cash.")
	run(b, chromedp.Reload())
	if text := b.text(); regexp.MustCompile(`Done\.|Already done\.`).MatchString(text) {
		b.t.Errorf("the message outlived a reload:\n%s", text)
	}
}

func approveWithTheKeyboard(b *tab) {
	b.signInAs("compliance")
	b.visit("/console/queue?name=reviews")
	b.openRow("480.00")
	// tabTo fails if the control takes too many presses to reach, or does not show that it has the focus.
	tabTo := func(words string) {
		b.t.Helper()
		run(b, chromedp.KeyEvent(kb.Tab+kb.Enter)) // the link that skips the menu
		for range 5 {
			run(b, chromedp.KeyEvent(kb.Tab))
			if run(b, chromedp.Evaluate[string]("document.activeElement.innerText")) == words {
				if run(b, chromedp.Evaluate[string]("getComputedStyle(document.activeElement).outlineStyle")) == "none" {
					b.t.Errorf("%s does not show its focus", words)
				}
				return
			}
		}
		b.t.Fatalf("the keyboard does not reach %s", words)
	}
	tabTo("Approve")
	b.load(chromedp.KeyEvent(kb.Enter))
	b.sees("Sends 463.60 USDC to 0x")
	tabTo("Approve")
	b.load(chromedp.KeyEvent(kb.Enter))
	b.sees("The review is approved.", "by compliance-1")
}

func waitOutAnOutage(b *tab) {
	toggle := func() {
		b.visit("/playground/providers")
		run(b, chromedp.Click(b.field("Deliverer is down")))
		b.click("Save")
	}
	b.signInAs("operator")
	toggle()
	b.visit("/playground/")
	b.click("Get a slip")
	b.click("Take the cash")
	b.sees("192.00 USDC is on its way")
	slip := run(b, chromedp.Location())
	b.follow("//section[contains(., 'The crypto arrives')]//a")
	b.sees("the simulated Deliverer is down", "Retry now")
	toggle()
	b.load(chromedp.Navigate(slip))
	b.click("Forward 15 min")
	b.sees("192.00 USDC arrived")
}

// previewAFile uploads a file of a day before the demo, with one line that no till reported.
func previewAFile(b *tab) {
	day := time.Now().UTC().AddDate(0, 0, -60).Format(time.DateOnly)
	file := filepath.Join(b.t.TempDir(), "greendot.csv")
	check(b.t, os.WriteFile(file, []byte("Reference,Amount,Date\r\nG-77,\"$1,200.00\","+day+"T12:00:00Z\r\n"), 0o600))
	b.fill("Network", "greendot")
	b.fill("First day", day)
	b.fill("Last day", day)
	run(b, chromedp.SetUploadFiles(b.field("File"), []string{file}))
	b.click("Preview")
}

func reconcileAFile(b *tab) {
	b.signInAs("operator")
	b.visit("/console/settlements")
	b.click("Upload a file")
	previewAFile(b)
	b.sees("Nothing has been stored yet.", "Stores this settlement of 1,200.00 USD", "G-77")
	b.click("Import")
	b.sees("The file is imported.")
	b.click("Not in books")
	b.click("Resolve")
	b.click("Resolve")
	b.sees("The break is resolved.")
}

func pauseOnAPhone(b *tab) {
	b.resize(phone)
	defer b.resize(desktop)
	b.signInAs("operator")
	run(b, chromedp.Click(b.find("//header/a[.='Menu']")))
	b.follow("//nav//a[.='Pauses']")
	b.click("Retail network cornershop")
	b.click("Pause")
	b.click("Pause")
	b.follow("//header/a[contains(., 'onramp')]")
	b.sees("Paused: Retail network cornershop.")
}
