package main

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/http"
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

// webhookSecret is the secret of a server that was given none.
func (t tokens) webhookSecret() string {
	return "whsec_" + base64.StdEncoding.EncodeToString(t.sign("webhook secret"))
}

// issue returns a customer's or a network's token: role.id.signature.
func (t tokens) issue(role httpapi.Role, id string) string {
	claim := string(role) + "." + id
	return claim + "." + hex.EncodeToString(t.sign(claim))
}

// caller returns whose token a request bears, or nobody.
func (t tokens) caller(r *http.Request) httpapi.Caller {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if token = strings.TrimSpace(token); !strings.EqualFold(scheme, "Bearer") {
		return httpapi.Caller{}
	}
	if same(token, t.apiKey) {
		return httpapi.Caller{Role: httpapi.RoleBackend}
	}
	role, rest, _ := strings.Cut(token, ".")
	id, _, _ := strings.Cut(rest, ".")
	if same(token, t.issue(httpapi.Role(role), id)) {
		return httpapi.Caller{Role: httpapi.Role(role), ID: id}
	}
	return httpapi.Caller{}
}

// same compares in constant time. It hashes first, to hide the length too.
func same(a, b string) bool {
	hashA, hashB := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return hmac.Equal(hashA[:], hashB[:])
}
