package main

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"

	"github.com/onramp/onramp/httpapi"
)

// callers are those who may sign in, by the SHA-256 of their token. No token is
// stored, and a token is too random to be guessed from its hash. The time that a
// look-up takes can reveal only part of a hash.
//
// A host with single sign-on replaces byPassword with a look at its session.
type callers map[string]httpapi.Caller

func hashOf(token string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(token))) }

// readCallers reads lines like "HASH operator ops-1". A # starts a comment line.
func readCallers(path string) (callers, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	all := callers{}
	for i, line := range strings.Split(strings.TrimPrefix(string(text), "\uFEFF"), "\n") {
		words := strings.Fields(line)
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		hash, err := hex.DecodeString(words[0])
		if err != nil || len(hash) != sha256.Size || len(words) < 3 {
			return nil, fmt.Errorf("line %d must be a token's hash, a role and a name", i+1)
		}
		caller, err := newCaller(words[1], strings.Join(words[2:], " "))
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		if _, taken := all[hex.EncodeToString(hash)]; taken {
			return nil, fmt.Errorf("line %d repeats a token", i+1)
		}
		all[hex.EncodeToString(hash)] = caller
	}
	if len(all) == 0 {
		return nil, errors.New("names no caller")
	}
	return all, nil
}

// newCaller allows no customers: they talk to the host's backend, which calls the API.
func newCaller(role, name string) (httpapi.Caller, error) {
	caller := httpapi.Caller{Role: httpapi.Role(role), ID: strings.Join(strings.Fields(name), " ")}
	if !caller.Role.Staff() && caller.Role != httpapi.RoleBackend && caller.Role != httpapi.RoleNetwork {
		return caller, errors.New("the role must be backend, network, support, operator or compliance")
	} else if caller.ID == "" {
		return caller, errors.New("the name must not be empty")
	}
	return caller, nil
}

func printToken(out io.Writer, role, name string) error {
	caller, err := newCaller(role, name)
	if err != nil {
		return err
	}
	token := rand.Text()
	_, err = fmt.Fprintf(out, "Give this token to the caller:\n%s\n\nAdd this line to ONRAMP_CALLERS_FILE:\n%s %s %s\n",
		token, hashOf(token), caller.Role, caller.ID)
	return err
}

// byBearer authenticates the API. It takes no password, since a browser would
// add a remembered one to a request that another site had forged.
func (c callers) byBearer(r *http.Request) (httpapi.Caller, error) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return httpapi.Caller{}, nil
	}
	return c[hashOf(strings.TrimSpace(token))], nil
}

// byPassword authenticates the console, by a name with its token as the password.
func (c callers) byPassword(r *http.Request) (httpapi.Caller, error) {
	name, token, _ := r.BasicAuth()
	if caller := c[hashOf(token)]; caller.ID == name {
		return caller, nil
	}
	return httpapi.Caller{}, nil
}

// prompt has the browser ask for a name and a password.
func (c callers) prompt(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if caller, _ := c.byPassword(r); caller.Role == "" {
			w.Header().Set("WWW-Authenticate", `Basic realm="onramp console", charset="UTF-8"`)
			http.Error(w, "Sign in with your name, and your token as the password.", http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}
