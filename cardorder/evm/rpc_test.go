package evm_test

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder/evm"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

const secret = "s3cr3t"

// keyed puts a key in every part of a URL that can hold one.
func keyed(url string) string {
	return strings.Replace(url, "://", "://user-"+secret+":"+secret+"@", 1) + "/v3/" + secret + "?key=" + secret
}

// failsQuietly checks that a look-up is to be retried, says why, and gives
// nothing of the URL away at any depth of its error.
func failsQuietly(t *testing.T, config evm.Config, want string) {
	t.Helper()
	reader := flowtest.Must(evm.New(config))(t)
	_, err := reader.Receipt(t.Context(), chainID, txHash)
	says(t, err, want)
	text := fmt.Sprintf("%+v %#v", reader, *reader)
	for ; err != nil; err = errors.Unwrap(err) {
		text += fmt.Sprintf("%v %#v", err, err)
	}
	if strings.Contains(text, secret) || strings.Contains(text, "127.0.0.1") {
		t.Errorf("the URL shows in %s", text)
	}
}

func TestFaultyNode(t *testing.T) {
	// Each reply may echo the request's URL, in place of $URL.
	reply := func(status int, body string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(status)
			_, _ = io.WriteString(w, strings.ReplaceAll(body, "$URL", r.URL.String()))
		}
	}
	const malformed = "not what JSON-RPC prescribes"
	for name, c := range map[string]struct {
		handler http.HandlerFunc
		want    string
	}{
		"out of credit":      {reply(402, "pay up, $URL"), "HTTP 402 Payment Required"},
		"not found":          {reply(404, `{"id":1,"result":null}`), "HTTP 404"},
		"error":              {reply(200, `{"id":1,"error":{"code":-32005,"message":"$URL","data":"$URL"}}`), "-32005, limit exceeded"},
		"error and result":   {reply(200, `{"id":1,"result":"0x64","error":{"code":-1}}`), "JSON-RPC error -1"},
		"error as text":      {reply(200, `{"id":1,"error":"$URL"}`), malformed},
		"web page":           {reply(200, "<html>$URL</html>"), malformed},
		"empty":              {reply(200, ""), malformed},
		"no result":          {reply(200, `{"id":1}`), malformed},
		"result is the URL":  {reply(200, `{"id":1,"result":"0x$URL"}`), malformed},
		"another id":         {reply(200, `{"id":2,"result":"0x64"}`), malformed},
		"batch":              {reply(200, `[{"id":1,"result":"0x64"}]`), malformed},
		"something after it": {reply(200, `{"id":1,"result":"0x64"}{}`), malformed},
		"too long":           {reply(200, `{"id":1,"result":"0x64"}`+strings.Repeat(" ", 4096)), "longer than 4096 bytes"},
		"too long once unzipped": {func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Encoding", "gzip")
			zipped := gzip.NewWriter(w)
			_, _ = zipped.Write(make([]byte, 1<<20))
			_ = zipped.Close()
		}, "longer than 4096 bytes"},
		"hang-up": {func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, "broke off"},
		"malformed redirect": {func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", "/%zz"+secret)
			w.WriteHeader(http.StatusFound)
		}, "broke off"},
	} {
		t.Run(name, func(t *testing.T) {
			server := httptest.NewServer(c.handler)
			defer server.Close()
			failsQuietly(t, evm.Config{URL: keyed(server.URL), MaxReplyBytes: 4096}, c.want)
		})
	}
}

func TestUnreachableNode(t *testing.T) {
	for want, cause := range map[string]error{
		"no connection could be made": &net.OpError{Op: "dial", Err: errors.New(secret)},
		"name was not resolved":       &net.OpError{Op: "dial", Err: &net.DNSError{Name: secret + ".invalid"}},
		"broke off":                   fmt.Errorf("%s: %w", secret, onramp.ErrNotFound),
	} {
		client := &http.Client{Transport: transport(func(*http.Request) (*http.Response, error) { return nil, cause })}
		failsQuietly(t, evm.Config{URL: keyed("http://127.0.0.1"), HTTPClient: client}, want)
	}

	untrusted := httptest.NewUnstartedServer(newFakeNode())
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()
	failsQuietly(t, evm.Config{URL: keyed(untrusted.URL)}, "certificate is not trusted")
}

func TestRedirectIsNotFollowed(t *testing.T) {
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		http.Redirect(w, r, "/moved/"+secret, http.StatusTemporaryRedirect)
	}))
	defer server.Close()
	client := server.Client()
	failsQuietly(t, evm.Config{URL: keyed(server.URL), HTTPClient: client}, "HTTP 307")
	flowtest.Equal(t, "requests", requests.Load(), 1)
	flowtest.Equal(t, "the host's client is untouched", client.CheckRedirect == nil, true)
}

func TestKeyReachesTheNode(t *testing.T) {
	node := newFakeNode()
	client := clientOf(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		flowtest.Equal(t, "keys", []string{password, r.URL.Path, r.URL.Query().Get("key")}, []string{secret, "/v3/" + secret, secret})
		node.ServeHTTP(w, r)
	}))
	reader := flowtest.Must(evm.New(evm.Config{URL: keyed("https://127.0.0.1"), HTTPClient: client}))(t)
	flowtest.Equal(t, "check", reader.Check(t.Context(), chainID), nil)
}

func TestOneDeadlineCoversEveryRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		quick := clientOf(newFakeNode()).Transport
		slow := &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
			select {
			case <-time.After(3 * time.Second):
				return quick.RoundTrip(r)
			case <-r.Context().Done():
				return nil, r.Context().Err()
			}
		})}
		began := time.Now()
		failsQuietly(t, evm.Config{URL: keyed("http://127.0.0.1"), HTTPClient: slow}, context.DeadlineExceeded.Error())
		flowtest.Equal(t, "wait", time.Since(began), 10*time.Second)
	})
}

func TestBadSettings(t *testing.T) {
	for _, url := range []string{"", secret, "wss://127.0.0.1/" + secret, "https:///" + secret, "http://127.0.0.1/%zz" + secret, "http://:" + secret} {
		_, err := evm.New(evm.Config{URL: url, Confirmations: -1, Timeout: -1, MaxReplyBytes: -1})
		var params []string
		for _, fault := range err.(interface{ Unwrap() []error }).Unwrap() {
			params = append(params, flowtest.Refused(t, fault, onramp.ErrInvalidArgument).Param)
		}
		flowtest.Equal(t, "settings at fault", params, []string{"URL", "Confirmations", "Timeout", "MaxReplyBytes"})
		flowtest.Equal(t, "the URL shows", strings.Contains(err.Error(), secret), false)
	}
}

func TestBadArguments(t *testing.T) {
	node := newFakeNode()
	_, err := readerOf(t, node, 0).Receipt(t.Context(), chainID, "latest")
	flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, "hash")
	flowtest.Equal(t, "questions", node.asked, nil)
	_, err = new(evm.Reader).Receipt(t.Context(), chainID, txHash)
	flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, "reader")
}
