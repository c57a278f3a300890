package settlement

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/onramp/onramp"
)

// readFile reads a file for 2 March 2026.
func readFile(t testing.TB, source io.Reader, layout Layout, currency onramp.Currency) (*file, error) {
	from, f := time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC), &file{allHeld: new(atomic.Int64)}
	return f, read(t.Context(), source, layout.withDefaults(), &record{From: from, To: from.AddDate(0, 0, 1), Currency: currency}, f)
}

func linesOf(f *file) (lines []line) {
	for _, chunk := range f.chunks() {
		lines = append(lines, chunk...)
	}
	slices.SortStableFunc(lines, func(a, b line) int { return strings.Compare(a.Reference, b.Reference) })
	return lines
}

// readText writes out all that a file says.
func readText(t testing.TB, source io.Reader, layout Layout, currency onramp.Currency) (string, error) {
	f, err := readFile(t, source, layout, currency)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	for _, l := range linesOf(f) {
		fmt.Fprintf(&out, "%s %s", l.Reference, l.amount(currency))
		if !l.Date.IsZero() {
			out.WriteString(l.Date.Format(" 01-02T15:04:05"))
		}
		out.WriteString("; ")
	}
	return fmt.Sprintf("%stotal %s, commission %s", &out, currency.Amount(f.total.decimal()), currency.Amount(f.commission.decimal())), nil
}

func expectRead(t *testing.T, text string, layout Layout, want string) {
	t.Helper()
	for _, source := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
		got, err := readText(t, source, layout, "")
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("(-want +got):\n%s", diff)
		}
	}
}

const clean = `reference,amount,commission
a1,1200.00,3.50
b2,0.11,0.00
c3,-20.00,0.00
é4,52.00,1.25
`

func inUTF16(order unicode.Endianness, bom unicode.BOMPolicy, text string) string {
	encoded, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
	return encoded
}

func savedForms() map[string]string {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	return map[string]string{
		"clean":                                clean,
		"semicolons":                           swap(",", ";"),
		"tabs":                                 swap(",", "\t"),
		"bars":                                 swap(",", "|"),
		"a sep= line":                          "sep=^\r\n" + swap(",", "^"),
		"decimal commas":                       swap(",", ";", "1200.00", "1.200,00", ".", ","),
		"quoted decimal commas":                swap("1200.00", `"1 200,00"`, "3.50", `"3,5"`, "0.11", `",11"`, "1.25", `"1,25"`, ".00", ""),
		"a BOM":                                "\uFEFF" + clean,
		"a BOM before a quote":                 "\uFEFF" + swap("reference", `"reference"`),
		"UTF-16":                               inUTF16(unicode.LittleEndian, unicode.UseBOM, swap(",", "\t", "\n", "\r\n")),
		"UTF-16, big-endian":                   inUTF16(unicode.BigEndian, unicode.UseBOM, clean),
		"spaces before quotes":                 swap("a1,", ` "a1", `, "b2", "\u200bb2\u00a0"),
		"Latin-1 in a column that is not read": swap("commission\n", "commission,store\n", "3.50", "3.50,Caf\xe9"),
		"a total under another name":           clean + "Batch Total,1232.11,4.75\n",
		"CR LF":                                swap("\n", "\r\n"),
		"a great many empty lines":             swap("c3,", strings.Repeat("\n", 60_000)+"c3,"),
		"CR alone":                             swap("\n", "\r"),
		"no final newline":                     strings.TrimSpace(clean),
		"an end-of-file mark":                  clean + "\x1a",
		"title rows":                           "Daily \"settlement\" report\nDate,2026-03-02\nAmount,1232.11\n\n" + clean,
		"blank rows":                           swap("\n", "\n\n,,\n  \n"),
		"a rule under the header":              swap("commission\n", "commission\n---------,------,----------\n"),
		"a total row":                          clean + "Total,1232.11,4.75\n",
		"a total with no label":                clean + ",\"$1,232.11\",\n",
		"subtotals":                            swap("c3,", "Subtotal,1200.11,3.50\nc3,") + "Subtotal,32.00,1.25\nTotal (4 lines),1232.11,4.75\n",
		"a footer":                             clean + "\nGenerated on 3 March 2026\n",
		"the header again":                     swap("c3,", "reference,amount,commission\nc3,"),
		"other letter case":                    swap("reference,amount,commission", "REFERENCE,Amount (USD),Commission"),
		"other ordinary names":                 swap("reference,amount,commission", "Transaction ID,Gross,Fee"),
		"currency signs":                       swap("1200.00", `"$1,200.00"`, "-20.00", "-$20.00", "52.00", "52.00 USD"),
		"zeros dropped":                        swap("0.11", ".11", "3.50", "3.5", ".00", ""),
		"accounting form":                      swap("-20.00", "($20.00)", "0.11,0.00", "$ 0.11 , $ -  "),
		"a trailing minus":                     swap("-20.00", "20.00-"),
		"a typographic minus":                  swap("-20.00", "−20.00"),
		"grouping settled later":               swap("1200.00", `"1,200"`, "3.50", "3.500"),
		"references kept as text":              swap("a1", `="a1"`, "b2", `'b2`, "c3", `"=""c3"""`),
		"trailing separators":                  "reference,amount,commission\n" + swap("reference,amount,commission\n", "", "\n", ",,\n"),
		"other columns and order":              "note,commission,amount,reference\n\"two\nlines\",1.25,52,é4\n5\" nail,3.5,1200,a1\n,,.11,b2\n,,-20,c3\n",
		"a store called Total":                 "store,reference,amount,commission\nx,a1,1200,3.5\nTotal Wine,b2,.11,\nTotal,c3,-20,\nx,é4,52,1.25\nTotal,4 lines,1232.11,\n",
		"a reference beside a txid":            "transaction id,reference,amount,commission\n1,a1,1200,3.5\n2,b2,.11,\n3,c3,-20,\n4,é4,52,1.25\n",
	}
}

func TestAFileAsPeopleSaveItReadsLikeACleanOne(t *testing.T) {
	for name, text := range savedForms() {
		t.Run(name, func(t *testing.T) {
			expectRead(t, text, Layout{}, "a1 1200.00; b2 0.11; c3 -20.00; é4 52.00; total 1232.11, commission 4.75")
		})
	}
}

func TestDatesInTheUsualForms(t *testing.T) {
	for text, want := range map[string]string{
		"2026-03-02T15:04:05Z":          "03-02T15:04:05",
		"2026-03-02T15:04:05.123-08:00": "03-02T23:04:05",
		"2026-03-02 15:04":              "03-02T15:04:00",
		"2026/03/02 15:04:05 -0800":     "03-02T23:04:05",
		"2026-03-02 15:04:05 EST":       "03-02T20:04:05",
		"3/2/2026 3:04:05 PM":           "03-02T15:04:05",
		"3/2/26 12:04 am":               "03-02T00:04:00",
		"02.03.2026":                    "03-02T00:00:00",
		"2025-12-31":                    "12-31T00:00:00",
		"31/12/2025":                    "",
		"2-Mar-26":                      "03-02T00:00:00",
		"March 2, 2026":                 "03-02T00:00:00",
		"2026-03-02 15:04:05 UTC":       "03-02T15:04:05",
		"06/07/2026":                    "",
		"########":                      "",
		"2026-03-02 15:04 Mars/Olympus": "",
		"20260302":                      "03-02T00:00:00",
	} {
		t.Run(text, func(t *testing.T) {
			expectRead(t, fmt.Sprintf("reference,amount,date\na,1,%q\n", text), Layout{}, strings.TrimSpace("a 1.00 "+want)+"; total 1.00, commission 0.00")
		})
	}
}

func TestAFileThatCannotBeTrustedIsRefusedByLineAndCause(t *testing.T) {
	const header = "reference,amount,date\n"
	for _, c := range []struct {
		name, text, want string
		layout           Layout
	}{
		{name: "empty", want: "line 1: no header row"},
		{name: "no header", text: "a,1.00\nb,2.00\n", want: "line 1: no header row"},
		{name: "no amount column", text: "Title\nreference,amount_cents\na,100\n", want: "line 2: the header has no column for the amount"},
		{name: "two columns that fit", text: "ref,transaction id,amount\n", want: `line 1: the columns "ref" and "transaction id" could be`},
		{name: "a column twice", text: "reference,amount,Amount\n", want: `line 1: the columns "amount" and "Amount" could be`},
		{name: "a named column is missing", text: header, layout: Layout{Columns: Columns{Commission: []string{"Markup"}}}, want: `line 1: the header has no column "Markup"`},
		{name: "a workbook", text: "PK\x03\x04\x14\x00", want: "line 1: the file is not text"},
		{name: "UTF-16 with no mark", text: inUTF16(unicode.LittleEndian, unicode.IgnoreBOM, clean), want: "line 1: the file is not text"},
		{name: "a reference in Latin-1", text: header + "\xe94,1,\n", want: `line 2: the reference "\xe94" cannot be decoded`},
		{name: "a status that undoes", text: "reference,amount,status\na,200,Completed\nb,40,Reversed\n", want: `line 3: the status "Reversed"`},
		{name: "the same in a note", text: "reference,amount,note\na,200,\nb,40,Voided by cashier\n", want: `line 3: the column "note" holds`},
		{name: "a type that is not known", text: "reference,amount,type\na,200,Adjustment\n", want: `line 2: the type of row "Adjustment"`},
		{name: "a column that is not known", text: "reference,amount,tax\na,200,\nb,40,1.00\n", want: `line 3: the column "tax" holds "1.00"`},
		{name: "a column with no name", text: "reference,amount,\na,200,1.00\n", want: `line 2: the column "" holds`},
		{name: "an id that hints at money", text: "reference,amount,Reversal ID\na,200,7\n", want: `line 2: the column "Reversal ID" holds`},
		{name: "a fee twice", text: "reference,amount,fee,Fee\na,200,1,1\n", want: `line 2: the column "Fee" holds`},
		{name: "a wrong net", text: "reference,amount,fee,net\na,200.00,2.00,197.00\n", want: "line 2: the net is 197.00, and the amount less the commission is 198.00"},
		{name: "a net with the fee added", text: "reference,amount,fee,net\na,200.00,2.00,202.00\n", want: "line 2: the net is 202.00"},
		{name: "a longer name for the currency", text: "reference,amount,transaction currency\na,200,MXN\n", want: `line 2: the currency is "MXN"`},
		{name: "a currency in the header", text: "reference,amount (MXN)\na,200\n", want: "line 1: the header has no column for the amount"},
		{name: "a negative credit", text: "reference,amount,cr/dr\na,200,CR\nb,-40,CR\n", want: "line 3: the figure -40.00 is negative"},
		{name: "debits of both signs", text: "reference,credit,debit\na,,5\nb,,-5\n", want: "line 3: the debit -5.00 has another sign"},
		{name: "no direction", text: "reference,amount,cr/dr\na,200,\n", want: `line 2: "" is neither`},
		{name: "negative commission", text: "reference,amount,fee\na,200,-2\n", want: "line 2: the commission -2.00 could be charged or given back"},
		{name: "commission on an unsigned reversal", text: "type,reference,amount,fee\nRefund,a,200,2\n", want: "line 2: the commission 2.00 could be"},
		{name: "a total with a strange name", text: header + "a,1,\nb,2,\nSaldo,3,\n", want: `line 4: "Saldo" could be a total`},
		{name: "a balance", text: header + "Opening balance,500,\n", want: `line 2: "Opening balance" could be a total or a label`},
		{name: "a sum in a footer", text: header + "a,1,\nLess chargebacks of 40.00\n", want: "line 3: the note"},
		{name: "a payment above the header", text: "a1,5,\n" + header + "b2,1,\n", want: "line 1: a row above the header looks like a payment"},
		{name: "a quote that swallows a payment", text: "reference,amount,note\na,1,\"x\nb,2,\n", want: "line 2: a cell runs on"},
		{name: "one reference too often", text: header + strings.Repeat("a1,0,\n", 101), want: `line 102: the reference "a1" is on more than 100 lines`},
		{name: "binary", text: header + "a,1\x00,\n", want: "line 2: the file is not text"},
		{name: "a mangled reference", text: header + "a,1,\n1.2E+17,1,\n", want: `line 3: a spreadsheet has turned the reference into "1.2E+17"`},
		{name: "one mangled in Europe", text: "reference;amount\n1,23457E+17;1\n", want: "line 2: a spreadsheet has turned"},
		{name: "an ambiguous amount", text: header + "a,5,\nb,\"1,200\",\n", want: `line 3: "1,200" could be 1200.00 or 1.20`},
		{name: "mixed decimal marks", text: "reference;amount\na;1.50\nb;2,50\n", want: `line 3: "2,50" does not use the decimal mark`},
		{name: "not the layout's mark", text: header + "a,1.50,\n", layout: Layout{DecimalMark: ','}, want: "line 2: \"1.50\" does not use the decimal mark"},
		{name: "part of a cent", text: header + "a,1.205,\nb,1.50,\n", want: "line 2: the amount 1.205 has more decimal places than USD"},
		{name: "decimals in a file of cents", text: header + "a,200.00,\n", layout: Layout{Cents: true}, want: `line 2: "200.00" is not a whole number of cents`},
		{name: "another currency's sign", text: header + "a,€5.00,\n", want: `line 2: "€5.00" is not an amount`},
		{name: "another currency", text: "reference,amount,currency\na,5,EUR\n", want: `line 2: the currency is "EUR"`},
		{name: "an exponent", text: header + "a,1E+3,\n", want: `line 2: a spreadsheet has written an amount as "1E+3"`},
		{name: "a dash for an amount", text: header + "a,-,\n", want: "line 2: the row has no amount"},
		{name: "a huge amount", text: header + "a,1000000000.00,\n", want: "line 2: a figure is 1000000000.00 or more"},
		{name: "after empty lines", text: header + "\n\na,1,\n\nb,x,\n", want: `line 6: "x" is not an amount`},
		{name: "no amount", text: header + "a,,2026-03-02\n", want: "line 2: the row has no amount"},
		{name: "no amount, at a store called Total", text: "store,reference,amount\nTotal,a,\n", want: "line 2: the row has no amount"},
		{name: "no reference", text: header + ",5,2026-03-02\n", want: "line 2: the row has no reference"},
		{name: "a long reference", text: header + strings.Repeat("r", 256) + ",5,\n", want: "line 2: the reference is longer than 255 bytes"},
		{name: "an unquoted separator", text: "reference,amount\na,1,200.00\n", want: "line 2: the row has 3 cells and the header has 2"},
		{name: "cut short", text: header + "a,200.00,2026-03-02\nb,20", want: "line 3: the row has 2 cells and the header has 3"},
		{name: "an unclosed quote", text: header + "a,1,\n\"b,2,\nc,3,\n", want: "line 3: a cell runs on"},
		{name: "text after a quote", text: header + "a,\"1\"0,\n", want: `line 2: "1\"0," is not an amount`},
		{name: "prose among the lines", text: header + "a,1,\nsee other file\nb,2,\n", want: `line 3: "see other file" stands among the lines`},
		{name: "a row with another separator", text: header + "a,1,\nb;2;2026-03-02 10:00\n", want: "line 3: the row has 1 cells"},
		{name: "a wrong total", text: header + "a,1,\nb,2,\nTotal,4.00,\n", want: "line 4: the total is 4.00, and the lines above it add up to 3.00"},
		{name: "a total above the lines", text: header + "Total,1,\na,1,\n", want: "line 2: the total is 1.00, and the lines above it add up to 0.00"},
		{name: "a wrong total of commission", text: clean + "Total,1232.11,5.00\n", want: "line 6: the total of commission is 5.00, and the lines above it add up to 4.75"},
		{name: "a payment that lost its reference", text: "reference,amount\na,1\n,2\nb,3\n", want: "line 3: the row has no reference"},
		{name: "one that looks like a subtotal", text: "reference,amount\na,200\n,200\nb,3\n", want: "line 3: the row has no reference"},
		{name: "an unknown direction", text: "reference,amount,direction\na,1,in\n", want: `line 2: "in" is neither CR nor DR`},
		{
			name: "an unknown type of row", text: "reference,amount,type\na,1,Dispute\n", want: `line 2: the type of row "Dispute"`,
			layout: Layout{Columns: Columns{Type: "type"}, RowTypes: map[string]RowType{"Settled": RowPayment}},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := readText(t, strings.NewReader(c.text), c.layout, "")
			expectRefusal(t, err, c.want)
		})
	}
}

func expectRefusal(t *testing.T, err error, want string) {
	t.Helper()
	refusal, ok := errors.AsType[*onramp.Error](err)
	if !ok || refusal.Code != onramp.ErrInvalidArgument || refusal.Param != "file" || !strings.HasPrefix(refusal.Message, want) {
		t.Errorf("got %v, want a refusal that starts %q", err, want)
	}
}

// endless repeats its text for ever, and counts what was read.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.read%len(e.text):])
	e.read += n
	return n, nil
}

func TestReadingStopsAtALimit(t *testing.T) {
	for name, c := range map[string]struct{ start, repeated, want string }{
		"a first line":      {"", "x", "line 1: no header row"},
		"titles":            {"", "title\n", "line 1: no header row"},
		"empty lines":       {"reference,amount\na,1\n", "\n", "line 3: the row is longer than 64 KiB"},
		"a row":             {"reference,amount\na,1\n", "x,", "line 3: the row is longer than 64 KiB"},
		"an unclosed quote": {"reference,amount\n\"a,1\n", "b,2\n", "line 2: the row is longer than 64 KiB"},
	} {
		t.Run(name, func(t *testing.T) {
			rest := &endless{text: strings.Repeat(c.repeated, 500)}
			_, err := readText(t, io.MultiReader(strings.NewReader(c.start), rest), Layout{}, "")
			if expectRefusal(t, err, c.want); rest.read > 2*headBytes {
				t.Errorf("read %d bytes before refusing", rest.read)
			}
		})
	}
	t.Run("the file", func(t *testing.T) {
		rows := newRows(&endless{text: strings.Repeat("x", 59_999) + "\n"}, ',', 0)
		var err error
		for err == nil {
			_, err = rows.next()
		}
		expectRefusal(t, err, "line 17896: the file is larger than 1024 MiB")
	})
	t.Run("the lines", func(t *testing.T) {
		expectRefusal(t, (&file{lines: maxLines}).add(line{Number: 9}), "line 9: the file has more than 2000000 lines")
	})
	t.Run("the memory", func(t *testing.T) {
		var all atomic.Int64
		all.Store(maxHeldBytes)
		expectRefusal(t, (&file{held: maxHeldBytes, allHeld: &all}).add(line{Number: 9}), "line 9: the file's lines take more than 100 MiB")
		all.Store(maxHeldBytes)
		second := &file{allHeld: &all}
		err := second.add(line{})
		if second.release(); !errors.Is(err, onramp.ErrUnavailable) || all.Load() != maxHeldBytes {
			t.Errorf("beside another import: got %v, with %d bytes held", err, all.Load())
		}
	})
}

func TestFiguresFollowTheCurrency(t *testing.T) {
	for _, c := range []struct {
		currency   onramp.Currency
		cell, want string
	}{
		{"jpy", `"1,200"`, "1200"}, {"jpy", "¥1200", "1200"}, {"clp", "1.200", "1200"}, {"jpy", "12.5", "line 2: the amount 12.5 has more"},
		{"kwd", "1.200", "1.200"}, {"kwd", `"1,200"`, `line 2: "1,200" could be`},
		{"mxn", `"$1,200.50"`, "1200.50"}, {"mxn", "US$5", "line 2: "}, {"eur", `"1.200,50 €"`, "1200.50"}, {"eur", "$5", "line 2: "},
	} {
		got, err := readText(t, strings.NewReader("reference,amount\na,"+c.cell), Layout{}, c.currency)
		if strings.HasPrefix(c.want, "line ") {
			expectRefusal(t, err, c.want)
		} else if !strings.HasPrefix(got, "a "+c.want+";") {
			t.Errorf("%s in %s: got %q, %v", c.cell, c.currency, got, err)
		}
	}
}

func TestAnUploadThatBreaksOffIsRetryable(t *testing.T) {
	for cut := range len(clean) {
		_, err := readText(t, io.MultiReader(strings.NewReader(clean[:cut]), iotest.ErrReader(io.ErrUnexpectedEOF)), Layout{}, "")
		if !errors.Is(err, onramp.ErrUnavailable) {
			t.Fatalf("cut after %d bytes: got %v", cut, err)
		}
	}
}
