package sandboxhttp

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"net/url"
	"strings"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/store"
)

// tokens makes and checks bearer tokens. None is stored: each is signed with one
// random seed, which is, so every instance on the store accepts the same ones.
type tokens struct {
	seed   []byte
	apiKey string
}

func loadTokens(ctx context.Context, st store.Store, apiKey string) (tokens, error) {
	seed, err := setting{st, "seed"}.update(ctx, func(seed []byte) ([]byte, error) {
		if len(seed) == 0 {
			seed = []byte(rand.Text())
		}
		return seed, nil
	})
	t := tokens{seed: seed}
	t.apiKey = cmp.Or(strings.TrimSpace(apiKey), "sk_"+hex.EncodeToString(t.sign("api key")))
	return t, err
}

func (t tokens) sign(text string) []byte {
	mac := hmac.New(sha256.New, t.seed)
	mac.Write([]byte(text))
	return mac.Sum(nil)
}

// APIKey returns the backend's bearer token.
func (s *Server) APIKey() string { return s.tokens.apiKey }

// WebhookSecret returns a signing secret for a host that has none of its own.
// It is the same for every server on the store.
func (s *Server) WebhookSecret() string {
	return "whsec_" + base64.StdEncoding.EncodeToString(s.tokens.sign("webhook secret"))
}

// Token returns a caller's bearer token, which never expires. It is safe to put
// in a header or a cookie, whatever the caller's ID.
func (s *Server) Token(caller httpapi.Caller) string {
	claim := string(caller.Role) + "." + strings.ReplaceAll(url.QueryEscape(caller.ID), ".", "%2E")
	return claim + "." + hex.EncodeToString(s.tokens.sign(claim))
}

// Caller returns the owner of a token, or the zero Caller if it is not genuine.
func (s *Server) Caller(token string) httpapi.Caller {
	if same(token, s.tokens.apiKey) {
		return httpapi.Caller{Role: httpapi.RoleBackend}
	}
	role, rest, _ := strings.Cut(token, ".")
	escaped, _, _ := strings.Cut(rest, ".")
	id, err := url.QueryUnescape(escaped)
	if caller := (httpapi.Caller{Role: httpapi.Role(role), ID: id}); err == nil && same(token, s.Token(caller)) {
		return caller
	}
	return httpapi.Caller{}
}

// Authenticate returns the owner of a request's bearer token. It is meant for
// [httpapi.Config.Authenticate], and never fails.
func (s *Server) Authenticate(r *http.Request) (httpapi.Caller, error) {
	return s.Caller(bearer(r)), nil
}

func bearer(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// same compares in constant time. It hashes first, to hide the length too.
func same(a, b string) bool {
	hashA, hashB := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return hmac.Equal(hashA[:], hashB[:])
}
