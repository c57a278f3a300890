package httpx

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/iotest"
	"time"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"github.com/onramp/onramp"
)

type line struct {
	Name   string           `json:"name"`
	Amount *decimal.Decimal `json:"amount"`
}

type basket struct {
	line
	Gift   bool              `json:"gift"`
	Count  int               `json:"count"`
	At     time.Time         `json:"at"`
	Lines  []line            `json:"lines"`
	Tags   map[string]string `json:"tags"`
	Extra  Nullable[line]    `json:"extra"`
	Hidden string            `json:"-"`
}

func post(body io.Reader) Request {
	return Request{Request: httptest.NewRequest(http.MethodPost, "/", body)}
}

func dec(text string) *decimal.Decimal { return new(decimal.RequireFromString(text)) }

func goodBodies() map[string]basket {
	return map[string]basket{
		``: {}, " \r\n": {}, "\uFEFF": {}, `{}`: {},
		"\uFEFF {\"gift\": true, \"count\": -3}\r\n":   {Gift: true, Count: -3},
		`{"name": null, "amount": null, "tags": null}`: {},
		`{"amount": 200}`:                                {line: line{Amount: dec("200")}},
		`{"amount": " 200.50"}`:                          {line: line{Amount: dec("200.5")}},
		`{"amount": 9007199254740993.01}`:                {line: line{Amount: dec("9007199254740993.01")}},
		`{"n\u0061me": "\ud83d\uDE00 \ufffd � \\ud800"}`: {line: line{Name: "😀 � � \\ud800"}},
		`{"at": "2026-01-01t14:00:00.5+02:00"}`:          {At: time.Date(2026, 1, 1, 12, 0, 0, 5e8, time.UTC)},
		`{"lines": [{"name": "a"}, {"name": "b"}]}`:      {Lines: []line{{Name: "a"}, {Name: "b"}}},
		`{"tags": {}, "lines": []}`:                      {Tags: map[string]string{}, Lines: []line{}},
		`{"tags": {"a": "1", "A": "", "b": null}}`:       {Tags: map[string]string{"a": "1", "A": ""}},
		`{"extra": null}`:                                {Extra: Nullable[line]{Given: true}},
		`{"extra": {"name": "a"}}`:                       {Extra: Nullable[line]{Given: true, Value: &line{Name: "a"}}},
	}
}

type refusal struct{ input, param, says string }

func badBodies() []refusal {
	return []refusal{
		{`{"Name": "a"}`, "Name", "the names here are name, amount, gift"},
		{`{"-": "a"}`, "-", "unknown"},
		{`{"": "a"}`, "", "unknown"},
		{`{"typo": null}`, "typo", "unknown"},
		{`{"lines": [{}, {"nam": 1}]}`, "lines[1].nam", "unknown"},
		{`{"` + strings.Repeat("k", 1000) + `": 1}`, strings.Repeat("k", 255), "unknown"},
		{`{"name": null, "n\u0061me": "a"}`, "name", "duplicate"},
		{`{"tags": {"a": "1", "a": "2"}}`, "tags.a", "duplicate"},
		{`{} {}`, "", "trailing data"},
		{`{}]`, "", "trailing data"},
		{"{}\u00a0", "", "trailing data"},
		{`null`, "", "JSON object"},
		{`[]`, "", "JSON object"},
		{`name=a`, "", "JSON object"},
		{"\xff\xfe{\x00}\x00", "", "UTF-16"},
		{`{"name":`, "name", "ends before"},
		{`{"name": "a"`, "", "ends before"},
		{`{"name": "a",}`, "", "not valid JSON after byte 12"},
		{`{"name" "a"}`, "name", "not valid JSON"},
		{`{"lines": [{}}}`, "lines", "not valid JSON"},
		{"{\"name\": \"caf\xe9\"}", "name", "UTF-8"},
		{"{\"tags\": {\"\xff\": \"a\"}}", "tags", "UTF-8"},
		{`{"name": "\ud800"}`, "name", "UTF-8"},
		{`{"name": "\uDE00\uD83D"}`, "name", "UTF-8"},
		{`{"name": 1}`, "name", "a string"},
		{`{"gift": "true"}`, "gift", "true or false"},
		{`{"count": 1.5}`, "count", "whole number"},
		{`{"count": 99999999999999999999}`, "count", "whole number"},
		{`{"amount": 2e2}`, "amount", "no exponent"},
		{`{"amount": "1,200"}`, "amount", "no commas"},
		{`{"amount": 1` + strings.Repeat("0", 40) + `}`, "amount", "40 digits"},
		{`{"amount": {}}`, "amount", "a decimal"},
		{`{"at": "2026-01-01"}`, "at", "RFC 3339"},
		{`{"lines": [null]}`, "lines[0]", "null"},
		{`{"lines": {}}`, "lines", "an array"},
		{`{"lines": ` + strings.Repeat("[", 60000), "lines[0]", "an object"},
	}
}

func checkRefusal(t *testing.T, err error, want refusal) {
	t.Helper()
	var fault *onramp.Error
	if !errors.As(err, &fault) || fault.Code != onramp.ErrInvalidArgument || fault.Param != want.param || !strings.Contains(fault.Message, want.says) {
		t.Errorf("%.80q: got %v, want %q named with %q", want.input, err, want.param, want.says)
	}
}

func TestBody(t *testing.T) {
	for body, want := range goodBodies() {
		got, err := Body[basket](post(strings.NewReader(body)))
		if diff := cmp.Diff(want, got, cmp.AllowUnexported(basket{})); err != nil || diff != "" {
			t.Errorf("%q: %v %s", body, err, diff)
		}
	}
	for _, want := range badBodies() {
		_, err := Body[basket](post(strings.NewReader(want.input)))
		checkRefusal(t, err, want)
	}
	checkRefusal(t, NoBody(post(strings.NewReader(`{"a": 1}`))), refusal{"", "a", "takes no input"})
}

func TestABodyThatBreaksOffInTransitIsRetryable(t *testing.T) {
	for cause, want := range map[error]int{
		io.ErrUnexpectedEOF:           http.StatusServiceUnavailable,
		os.ErrDeadlineExceeded:        http.StatusServiceUnavailable,
		&http.MaxBytesError{Limit: 9}: http.StatusRequestEntityTooLarge,
	} {
		got := newProblem(NoBody(post(io.MultiReader(strings.NewReader(`{"refer`), iotest.ErrReader(cause)))))
		if got.Status != want || got.Retryable != (want == http.StatusServiceUnavailable) {
			t.Errorf("%v: got %+v, want %d", cause, got, want)
		}
	}
}

func TestALargeBodyIsNotRead(t *testing.T) {
	for _, c := range []struct {
		size     int
		declared bool
		read     int
		tooLarge bool
	}{
		{MaxBody, true, MaxBody, false},
		{MaxBody, false, MaxBody, false},
		{MaxBody + 1, true, 0, true},
		{4 * MaxBody, false, MaxBody + 1, true},
	} {
		body := strings.NewReader(strings.Repeat(" ", c.size))
		request := post(body)
		if !c.declared {
			request.ContentLength = -1
		}
		err := NoBody(request)
		tooLarge := err != nil && newProblem(err).Status == http.StatusRequestEntityTooLarge
		if read := c.size - body.Len(); read != c.read || tooLarge != c.tooLarge || !tooLarge && err != nil {
			t.Errorf("%+v: read %d bytes, and got %v", c, read, err)
		}
	}
}

func TestTextComesBackAsItWentIn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tags := rapid.MapOf(rapid.String(), rapid.String()).Draw(t, "tags")
		body, _ := json.Marshal(map[string]map[string]string{"tags": tags})
		got, err := Body[basket](post(bytes.NewReader(body)))
		if diff := cmp.Diff(tags, got.Tags); err != nil || diff != "" {
			t.Fatal(err, diff)
		}
	})
}

// FuzzBody holds that whatever is accepted is JSON, and means what it does to
// encoding/json, and that whatever is not is the client's fault.
func FuzzBody(f *testing.F) {
	for body := range goodBodies() {
		f.Add([]byte(body))
	}
	for _, bad := range badBodies() {
		f.Add([]byte(bad.input[:min(len(bad.input), 200)]))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		got, err := Body[basket](post(bytes.NewReader(body)))
		if body = bytes.TrimPrefix(body, []byte("\uFEFF")); err != nil || len(bytes.TrimSpace(body)) == 0 {
			if err != nil && !errors.Is(err, onramp.ErrInvalidArgument) {
				t.Fatal(err)
			}
			return
		}
		type plain struct {
			Name  string
			Gift  bool
			Count int
		}
		var want plain
		if err := json.Unmarshal(body, &want); err != nil || !utf8.Valid(body) {
			t.Fatalf("accepted what is not JSON: %v", err)
		}
		if diff := cmp.Diff(want, plain{got.Name, got.Gift, got.Count}); diff != "" {
			t.Fatal(diff)
		}
	})
}
