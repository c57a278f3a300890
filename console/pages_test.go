package console_test

import (
	"maps"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/sandbox/playground"
	"github.com/onramp/onramp/store/memory"
)

// crawl follows the links from a page: every link of the home page and the
// queues, and a few of each other sort. It returns the sorts of page that it reached.
func crawl(t *testing.T, home webtest.Page, inspect func(webtest.Page)) []string {
	const perSort = 3
	broken := regexp.MustCompile(`%!|ZgotmplZ|<no value>|<script|style="|class="notice danger" role="alert">[^<\s]`)
	rawName := regexp.MustCompile(`\b(?:[a-bd-vx-z]|c[a-rt-z]|w[a-km-z])[a-z]*_[a-z_]+\b|\b[a-z]+\.?[a-z]+[A-Z][a-z]+\b|\w\[\d+\]`) // but no cst_ or wlt_ id
	seen, sorts := map[string]bool{}, map[string]int{}
	for pages := []webtest.Page{home}; len(pages) > 0; pages = pages[1:] {
		page := pages[0].Shows(ok)
		if fault := broken.FindString(page.Body()); fault != "" {
			t.Errorf("%s has %q:\n%s", page.URL, fault, page.Text())
		}
		if name := rawName.FindString(strings.ReplaceAll(page.Text(), "whk_evt_", "")); name != "" && path.Base(page.URL.Path) != "event" { // which shows an event's JSON
			t.Errorf("%s shows the raw name %q:\n%s", page.URL, name, page.Text())
		}
		inspect(page)
		for _, link := range page.Links() {
			link.URL.Fragment = ""
			name, inside := strings.CutPrefix(link.URL.Path, home.URL.Path)
			if !inside {
				t.Fatalf("%s links to %s, outside the console", page.URL, link.URL)
			}
			sort := strings.TrimSpace(name + " " + link.URL.Query().Get("do"))
			if address := link.URL.String(); !seen[address] && (sorts[sort] < perSort || page.URL == home.URL || path.Base(page.URL.Path) == "queue") {
				seen[address] = true
				sorts[sort]++
				pages = append(pages, page.Follow(address))
			}
		}
	}
	delete(sorts, "")
	delete(sorts, "search") // whether a crawl meets it depends on the statements that it picks
	return slices.Sorted(maps.Keys(sorts))
}

func TestEachRoleCanOpenEveryPageThatItIsOffered(t *testing.T) {
	t.Parallel()
	o := officeOn(t, memory.New(), withPayouts)
	flowtest.Must(playground.Demo(t.Context(), o.System))(t)
	everyone := []string{
		"break", "breaks", "card-order", "card-orders", "card-payment", "card-payments", "cash-in", "cash-ins", "customer", "deposit", "deposits",
		"approval", "event", "events", "fee-account", "fee-accounts", "pause", "pauses", "queue", "settlement", "settlements", "template", "templates", "transaction", "transactions",
	}
	// The crawl meets these actions for certain. TestActions has them all.
	for role, own := range map[httpapi.Role][]string{
		support: nil,
		operator: {
			"balances", "balances catch-up", "balances entry", "break resolve", "card-payment return", "deposit apply", "deposit return", "event redeliver",
			"pause pause", "payout", "payouts send", "settlement paid", "statement", "transaction complete-refund", "transaction retry", "upload", "webhooks",
		},
		compliance: {
			"balances", "card-payment freeze", "deposit freeze", "statement", "webhooks",
			"transaction approve", "transaction freeze", "transaction hold", "transaction reject", "transaction unfreeze",
		},
	} {
		if testenv.Race && role != support {
			continue
		}
		reached := crawl(t, o.open(role, ""), func(page webtest.Page) {
			if role == support {
				page.Lacks("review", "Review", "frozen", "Frozen", "freeze", "sanctions", "screener", "compliance-2", "Postings", `method="post"`)
			}
		})
		for _, sort := range slices.Concat(everyone, own) {
			if !slices.Contains(reached, sort) {
				t.Errorf("%s never reached %q, only %q", role, sort, reached)
			}
		}
	}
}

func TestTheConsoleWorksUnderAnyPrefix(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	handler := flowtest.Must(console.New(o.Core, o.config))(t)
	for _, mount := range []struct{ strip, open, home string }{
		{"", "/", "/"},
		{"/a", "/a", "/a/"},
		{"/a/b c/", "/a/b%20c/", "/a/b c/"},
		{"/ops:eu", "/ops:eu", "/ops:eu/"},
	} {
		deposit := o.pay(o.Customer(), "600.00")
		home := signIn(t, http.StripPrefix(mount.strip, handler), operator, "ops").Get(mount.open).Shows(ok, "Work queues")
		flowtest.Equal(t, "the home page's path", home.URL.Path, mount.home)
		home.Follow("deposits/").Shows(ok, "Deposits")
		home.Follow("no/such/page").Shows(http.StatusNotFound).Click("Go to the start").Shows(ok, "Work queues")
		found := home.Form("Search").With("q", deposit.Reference).Submit()
		done := found.Click("Record the return").Form("Record the return").Submit().Shows(ok, "Done.")
		flowtest.Equal(t, "the path after an action", done.URL.Path, mount.home+"deposit")
	}
}

func TestAServiceThatTheHostLacksHasNoScreens(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	deposit := o.purchase(held)
	o.pay(o.Customer(), "600.00")
	o.payForCard("25.00")
	o.settle("G-1")
	o.Wait(0)
	all := o.config
	hosts := []struct {
		remove func(*console.Config)
		pages  []string
	}{
		{func(c *console.Config) { c.CashIns = nil }, []string{"cash-ins", "cash-in"}},
		{func(c *console.Config) { c.Templates = nil }, []string{"templates", "template"}},
		{func(c *console.Config) { c.Till = nil }, []string{"deposits", "deposit"}},
		{func(c *console.Config) { c.Transactions = nil }, []string{"transactions", "transaction"}},
		{func(c *console.Config) { c.CardOrders = nil }, []string{"card-orders", "card-order", "card-payments", "card-payment"}},
		{func(c *console.Config) { c.Ledger = nil }, []string{"balances", "statement", "export"}},
		{func(c *console.Config) { c.Settlements = nil }, []string{"settlements", "settlement", "upload", "breaks", "break"}},
		{func(c *console.Config) { c.Webhooks = nil }, []string{"webhooks", "wallet"}},
		{func(c *console.Config) { *c = console.Config{Authenticate: c.Authenticate} }, []string{"transactions", "deposits"}},
	}
	if testenv.Race {
		hosts = hosts[len(hosts)-1:]
	}
	for _, c := range hosts {
		o.config = all
		c.remove(&o.config)
		home := o.open(backend, "")
		reached := crawl(t, home, func(webtest.Page) {})
		home.Follow("customer?id=" + deposit.CustomerID).Shows(ok)
		for _, page := range c.pages {
			home.Follow(page).Shows(http.StatusNotFound, "There is no such page")
			if slices.Contains(reached, page) {
				t.Errorf("%s is linked to", page)
			}
		}
	}
}
