package browser

import (
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/testkit/testenv"
)

var pictures = flag.String("pictures", "", "a `folder` to save a picture of every screen in")

// screen is a page, and the way there. Each step is an address, the words of a
// link or button, "row" and words in a table's row, "customer" for the link to
// one, or "upload" to send a file.
type screen struct {
	name, role string
	steps      []string
}

func screens() []screen {
	return []screen{
		{"home", "operator", []string{"/console/"}},
		{"queue", "operator", []string{"Unapplied cash"}},
		{"deposit", "operator", []string{"row 640.00"}},
		{"apply", "operator", []string{"Apply the cash"}},
		{"approval", "operator", []string{"/console/queue?name=approvals", "row 1,400.00"}},
		{"second-person", "operator", []string{"Check and confirm"}},
		{"late-cash", "operator", []string{"/console/queue?name=unapplied_cash", "row 600.00", "Cash-in"}},
		{"voided-purchase", "operator", []string{"/console/queue?name=voided_purchases", "row 90.00"}},
		{"contradiction", "operator", []string{"/console/queue?name=contradictions", "row 180.00", staff.ResolveContradiction().Label}},
		{"payouts", "operator", []string{"/console/payouts"}},
		{"payout", "operator", []string{"row Fees"}},
		{"treasury", "operator", []string{"/console/queue?name=approvals", "row 2,500.00", "Check and confirm"}},
		{"fee-accounts", "operator", []string{"/console/fee-accounts"}},
		{"fee-account", "operator", []string{"row JPY"}},
		{"transactions", "operator", []string{"/console/transactions"}},
		{"transaction", "operator", []string{"row Completed"}},
		{"cash-in", "operator", []string{"/console/cash-ins", "row Paid"}},
		{"customer", "operator", []string{"customer"}},
		{"deposits", "operator", []string{"/console/deposits?network=greendot"}},
		{"template", "operator", []string{"/console/templates", "row Completed"}},
		{"card-order", "operator", []string{"/console/card-orders", "row More to verify"}},
		{"card-payments", "operator", []string{"/console/card-payments"}},
		{"card-payment", "operator", []string{"row 302.30"}},
		{"card-return", "operator", []string{"Return the money"}},
		{"unsent-return", "operator", []string{"/console/queue?name=card_returns_unsent", "row 20.00"}},
		{"balances", "operator", []string{"/console/balances"}},
		{"entry", "operator", []string{"Add an entry"}},
		{"income", "operator", []string{"/console/income"}},
		{"owed", "operator", []string{"/console/owed"}},
		{"statement", "operator", []string{"/console/statement?account=unapplied"}},
		{"settlements", "operator", []string{"/console/settlements"}},
		{"upload", "operator", []string{"Upload a file"}},
		{"preview", "operator", []string{"upload"}},
		{"break", "operator", []string{"/console/breaks", "row Amount differs"}},
		{"resolve", "operator", []string{"Resolve"}},
		{"settlement", "operator", []string{"Go back", "Settlement"}},
		{"resolve-breaks", "operator", []string{"Resolve its breaks"}},
		{"withdraw", "operator", []string{"Go back", "Withdraw"}},
		{"withdrawn", "operator", []string{"/console/settlements?status=withdrawn", "row Withdrawn"}},
		{"pauses", "operator", []string{"/console/pauses"}},
		{"events", "operator", []string{"/console/events"}},
		{"event", "operator", []string{"/console/webhooks?status=dead", "row Dead"}},
		{"empty-search", "operator", []string{"/console/search?q=nothing"}},
		{"bad-filter", "operator", []string{"/console/deposits?from=yesterday"}},
		{"not-found", "operator", []string{"/console/nowhere"}},
		{"frozen", "compliance", []string{"/console/queue?name=frozen", "row 500.00"}},
		{"erase", "compliance", []string{"customer", "Erase personal data"}},
		{"reject", "compliance", []string{"/console/queue?name=reviews", "row 480.00", "Reject"}},
		{"support", "support", []string{"/console/"}},
		{"sign-in", "support", []string{"/playground/sign-in"}},
		{"play", "support", []string{"/playground/"}},
		{"play-paid", "support", []string{"Get a slip", "Take the cash"}},
		{"play-card", "support", []string{"/playground/card", "Order the card"}},
		{"play-providers", "support", []string{"/playground/providers"}},
	}
}

// audit is axe-core's check of WCAG 2.2 A and AA and of its own best practices.
// It also reports a page that scrolls sideways, or cuts something off.
const audit = `axe.run({runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"], resultTypes: ["violations"]}).then(result => [
	...result.violations.map(v => v.help + ": " + v.nodes[0].html + " " + v.nodes[0].failureSummary),
	...[document.documentElement, ...document.querySelectorAll(".panel, .stats div")]
		.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => "too wide: " + JSON.stringify(e.innerText.slice(0, 80))),
	...(document.styleSheets.length ? [] : ["the policy blocked the style"]),
])`

func TestEveryScreenIsAccessible(t *testing.T) { inspect(t, screens(), "-demo") }

// The demo has no hot wallet, so this server has one, whose node is down.
func TestTheWalletsScreensAreAccessible(t *testing.T) {
	node := httptest.NewServer(http.NotFoundHandler())
	defer node.Close()
	t.Setenv("ONRAMP_PAYOUT_KEY", strings.Repeat("42", 32))
	inspect(t, []screen{
		{"empty-home", "operator", []string{"/console/"}},
		{"wallet", "operator", []string{"/playground/", "Forward 15 min", "Forward 15 min", "/console/wallet"}},
	}, "-payout-rpc", node.URL, "-payout-token", "0x"+strings.Repeat("c0", 20))
}

func inspect(t *testing.T, screens []screen, serverFlags ...string) {
	axe, err := os.ReadFile(os.Getenv("ONRAMP_AXE"))
	if err != nil {
		testenv.Missing(t, "axe-core", "install it with npm, and set ONRAMP_AXE to its axe.min.js")
	}
	b, role := open(t, serverFlags...), ""
	for _, s := range screens {
		if s.role != role {
			role = s.role
			b.signInAs(role)
		}
		t.Run(s.name, func(t *testing.T) {
			b := b.in(t)
			for _, step := range s.steps {
				b.take(step)
			}
			run(b, chromedp.Evaluate[chromedp.Void](string(axe))) // the page's policy does not bind the driver
			for _, d := range []display{phone, desktop} {
				b.resize(d)
				for _, fault := range run(b, chromedp.Evaluate[[]string](audit, chromedp.EvalAwaitPromise)) {
					t.Errorf("%s on a %s: %s", s.name, d.name, fault)
				}
				if *pictures != "" {
					check(t, os.WriteFile(filepath.Join(*pictures, fmt.Sprintf("%s-%s.png", d.name, s.name)), run(b, chromedp.FullScreenshot(100)), 0o600))
				}
			}
		})
	}
}

func (b *tab) take(step string) {
	b.t.Helper()
	switch words, isRow := strings.CutPrefix(step, "row "); {
	case step == "customer":
		b.follow("//main//a[starts-with(., 'cst_')]")
	case step == "upload":
		previewAFile(b)
	case isRow:
		b.openRow(words)
	case strings.HasPrefix(step, "/"):
		b.visit(step)
	default:
		b.click(step)
	}
}
