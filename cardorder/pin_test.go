package cardorder_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// hidesPIN fails the test if text has any six characters in a row of the PIN.
func hidesPIN(t *testing.T, where, text string) {
	t.Helper()
	for _, field := range []string{pin().Key, pin().PIN, pin().IV} {
		for i := range len(field) - 5 {
			if strings.Contains(text, field[i:i+6]) {
				t.Fatalf("%s has %q of the PIN: %s", where, field[i:i+6], text)
			}
		}
	}
}

func TestPINIsKeptNowhere(t *testing.T) {
	whole := pin().Key + " " + pin().PIN + " " + pin().IV
	quote := "rejected " + whole + ", " + url.QueryEscape(whole) + ", " + strings.ReplaceAll(whole, "/", `\/`) + ", " + pin().PIN[:11] + "…"
	each(t, func(s shop) {
		observed := new(tape)
		for name, issue := range map[string]issueFunc{
			"issued": func(_ request, usual func() (result, error)) (result, error) { return usual() },
			"refused": func(request, func() (result, error)) (result, error) {
				return result{Outcome: cardorder.Refused, Reason: quote}, nil
			},
			"nonsense": func(request, func() (result, error)) (result, error) {
				return result{Outcome: cardorder.Outcome(quote)}, nil
			},
			"error": func(r request, _ func() (result, error)) (result, error) {
				return result{}, fmt.Errorf("%s %+v", quote, r)
			},
			"panic": func(request, func() (result, error)) (result, error) { panic(quote) },
		} {
			_, err := s.with(func(w *wiring) {
				w.CardOrders.Issuer = issuer{w.CardOrders.Issuer, issue}
				w.Core.Observer = func(_ context.Context, o onramp.Observation) { fmt.Fprintf(observed, "%+v", o) }
			}).card(s.paid(), pin())()
			flowtest.Equal(s.T, "the rest of the issuer's words stay", err != nil && strings.Contains(err.Error(), "rejected [redacted]"), name != "issued")
			for ; err != nil; err = errors.Unwrap(err) {
				hidesPIN(s.T, "the error when "+name, fmt.Sprintf("%v %#v", err, err))
			}
		}
		s.Wait(time.Hour)
		for where, text := range map[string]*tape{"the store, with its events": s.commits, "the log": s.log, "the observer": observed} {
			flowtest.Equal(s.T, where+" is empty", text.String() == "", false)
			hidesPIN(s.T, where, text.String())
		}
	})
}

func TestPINDoesNotPrint(t *testing.T) {
	for _, value := range []any{pin(), new(pin()), cardorder.CreateCardParams{PIN: pin()}, request{PIN: pin()}} {
		var out strings.Builder
		fmt.Fprintf(&out, "%v %+v %#v %s %q", value, value, value, value, value)
		out.Write(flowtest.Must(json.Marshal(value))(t))
		slog.New(slog.NewJSONHandler(&out, nil)).Info("", "value", value)
		slog.New(slog.NewTextHandler(&out, nil)).Info("", "value", value)
		hidesPIN(t, fmt.Sprintf("%T", value), out.String())
	}
}

func TestMalformedPIN(t *testing.T) {
	each(t, func(s shop) {
		o, good, longest := s.paid(), pin().PIN, strings.Repeat("A", 2048)
		refused := func(param string, p cardorder.EncryptedPIN) {
			s.T.Helper()
			hidesPIN(s.T, "the error", s.refuses(onramp.ErrInvalidArgument, param, s.card(o, p)).err.Error())
		}
		for _, bad := range []string{"", "==", "not base64!", "AAAAA", longest + "AAAA", "\xff"} {
			refused("encryptedKey", cardorder.EncryptedPIN{Key: bad, PIN: good, IV: good})
			refused("encryptedPin", cardorder.EncryptedPIN{Key: good, PIN: bad, IV: good})
			refused("iv", cardorder.EncryptedPIN{Key: good, PIN: good, IV: bad})
		}
		for _, plain := range []string{"1234", "123456", "123456789012", "1234\n", "123456=="} {
			refused("encryptedPin", cardorder.EncryptedPIN{Key: good, PIN: plain, IV: good})
		}
		s.do(s.card(o, cardorder.EncryptedPIN{Key: longest, PIN: "1234567890123456", IV: "AAA"}))
	})
}
