package sandboxhttp

import (
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/memory"
)

func TestConcurrentAdvancesAddUp(t *testing.T) {
	offset := setting{memory.New(), "clock"}
	clocks := []*sharedClock{{clock: new(sandbox.Clock), offset: offset}, {clock: new(sandbox.Clock), offset: offset}}
	var group sync.WaitGroup
	for i := range 20 {
		group.Go(func() {
			if err := clocks[i%2].advance(t.Context(), time.Hour); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	for _, c := range clocks {
		if err := c.sync(t.Context()); err != nil {
			t.Fatal(err)
		}
		flowtest.Equal(t, "offset", time.Until(c.clock.Now()).Round(time.Hour), 20*time.Hour)
	}
}

func TestOnlyGenuineTokensPass(t *testing.T) {
	in := start(t)
	one, other := in.call(201, "POST /sandbox/customers", ""), in.call(201, "POST /sandbox/customers", "")
	token := one.text("token")
	in.as(token, 200, "GET /deposits", "")
	for _, forged := range []string{
		"", "given-ke", "given-key2", "..", token[:len(token)-1], token + "0",
		strings.Replace(token, one.text("id"), other.text("id"), 1), strings.Replace(token, "customer", "backend", 1),
	} {
		in.as(forged, 401, "GET /deposits", "")
	}
	network := in.call(200, "GET /sandbox/networks/"+sandbox.CornerShop, "").text("token")
	for _, route := range new(Server).routes()[1:] {
		for token, status := range map[string]int{"": 401, token: 403, network: 403} {
			in.as(token, status, route.Method+" "+route.Pattern, "")
		}
	}
	in.as("", 200, "GET /healthz", "")
}

func TestATokenCarriesAnyName(t *testing.T) {
	in := start(t)
	for _, name := range []string{"ops", "j.doe@example.com", "Zoë O'Neil; 100%", "a+b c", "%2E"} {
		caller := httpapi.Caller{Role: httpapi.RoleBackend, ID: name}
		token := in.server.Token(caller)
		flowtest.Equal(t, token, in.server.Caller(token), caller)
		flowtest.Equal(t, "fit for a cookie", strings.ContainsAny(token, " ;\"ë"), false)
	}
}

func TestNewNeedsASystem(t *testing.T) {
	for _, system := range []*sandbox.System{nil, {}, {Clock: new(sandbox.Clock)}} {
		flowtest.Equal(t, "error", flowtest.Fault(New(t.Context(), system, Config{})), "invalid_argument system")
	}
}
