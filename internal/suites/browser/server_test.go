package browser

import (
	"bufio"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const (
	root   = "../../.."
	apiKey = "the-key-of-the-browser-tests-backend"
)

// serve builds and starts the sandbox server, and returns its address and the
// sign-in link that it prints.
func serve(t *testing.T, flags []string) (address, signInLink string) {
	t.Helper()
	program := filepath.Join(t.TempDir(), "server")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-C", root, "-o", program, "./examples/server").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	server := exec.CommandContext(t.Context(), program, append(flags, "-addr", "127.0.0.1:0", "-store", "memory")...)
	server.Env = append(os.Environ(), "ONRAMP_API_KEY="+apiKey)
	server.Stderr = t.Output()
	out, err := server.StdoutPipe()
	check(t, err)
	check(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // the end of the test has killed it

	link := regexp.MustCompile(`http://\S+/sign-in\S+`)
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if signInLink = link.FindString(lines.Text()); signInLink != "" {
			address, _, _ = strings.Cut(signInLink, "/playground/")
			return address, signInLink
		}
	}
	t.Fatal("the server ended without printing a sign-in link")
	return "", ""
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// resource is what the tests read of any reply.
type resource struct {
	ID, Transaction, Reference, Barcode string
	OrderTemplateID, CustomerID         string
	Name                                *string
	Data                                []resource
}

// call is the host's backend, or a till. The line is like "GET /deposits".
func (b *tab) call(line, body string, args ...any) (reply resource) {
	b.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequestWithContext(b.t.Context(), method, b.address+path, strings.NewReader(fmt.Sprintf(body, args...)))
	check(b.t, err)
	request.Header.Set("Authorization", "Bearer "+apiKey)
	response, err := http.DefaultClient.Do(request)
	check(b.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	check(b.t, err)
	// A void of reported cash is refused, and recorded all the same.
	if response.StatusCode >= http.StatusBadRequest && !strings.HasSuffix(path, "/void") {
		b.t.Fatalf("%s: %s", line, text)
	}
	check(b.t, json.Unmarshal(text, &reply))
	return reply
}

const usdc = `{"asset": "usdc", "network": "polygon", "wallet": {"wallet": "wlt_main"}}`

// template gives a new customer, whom the script describes, a barcode for 120.00.
func (b *tab) template(script string) resource {
	b.t.Helper()
	customer := b.call("POST /sandbox/customers", "%s", script)
	return b.call("POST /order-templates", `{"customerId": %q, "provider": "cornershop", "source": {"asset": "usd", "amount": "120.00"}, "destination": %s}`, customer.ID, usdc)
}

// cash reports cash under a code, and has the work done that follows.
func (b *tab) cash(code, amount string) resource {
	b.t.Helper()
	deposit := b.call("POST /retail/cornershop/deposit", `{"reference": %q, "code": %q, "amount": %q}`, "Ref-"+rand.Text(), code, amount)
	b.wait("0s")
	return b.call("GET /deposits/"+deposit.ID, "")
}

func (b *tab) wait(duration string) {
	b.t.Helper()
	b.call("POST /sandbox/clock", `{"advance": %q}`, duration)
}
