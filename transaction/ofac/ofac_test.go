package ofac_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/ofac"
)

// The lists in these tests are made up.
const (
	listed   = "0xaAaAaAaaAaAaAaaAaAAAAAAAAaaaAaAaAaaAaaAa"
	unlisted = "0xbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
	label    = "Digital Currency Address - "
)

func row(id int, remarks string) string {
	return fmt.Sprintf(`%d,"EXAMPLE %d, LTD.",-0- ,"CYBER2",-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,"%s"`+"\r\n", id, id, remarks)
}

func listing(address string) string { return row(7, label+"ETH "+address+".") }

func files(entries, comments string) ofac.LoadParams {
	return ofac.LoadParams{Entries: strings.NewReader(entries), Comments: strings.NewReader(comments), DownloadedAt: time.Now()}
}

func loaded(t *testing.T, config ofac.Config, entries, comments string) *ofac.Screener {
	t.Helper()
	s := flowtest.Must(ofac.New(config))(t)
	flowtest.Must(s.Load(files(entries, comments)))(t)
	return s
}

// verdict returns "clear", "hold", or "" for no answer.
func verdict(s *ofac.Screener, wallet onramp.Wallet) transaction.Verdict {
	var t transaction.Transaction
	t.Destination.Wallet = wallet
	result, err := s.Screen(context.Background(), t)
	if (err == nil) == (result.Verdict == "") {
		return "a verdict and an error, or neither"
	}
	decision, policyErr := s.Decide(context.Background(), retail.Proposal{Destination: t.Destination.Destination})
	if (policyErr == nil) != (err == nil) || decision != (retail.Decision{Decline: result.Verdict == transaction.Hold, Reason: result.Reason}) {
		return "a policy that disagrees with the screener"
	}
	return result.Verdict
}

func at(address string) onramp.Wallet { return onramp.Wallet{BlockchainAddress: address} }

func TestAnAddressIsFoundHoweverItIsListed(t *testing.T) {
	for name, c := range map[string]struct{ entries, destination string }{
		"in another case":       {listing(listed), strings.ToLower(listed)},
		"in upper case":         {listing(strings.ToUpper(listed)), listed},
		"under another ticker":  {row(7, "DOB 1970; alt. "+label+"USDT "+listed+"; a.k.a. 'X'."), listed},
		"without a label":       {row(7, "Crypto wallet ETH "+listed), listed},
		"with typeset spaces":   {row(7, "Digital\u00a0Currency Address \u2013 XBT\u00a01Example\u200b."), "1Example"},
		"on another chain":      {row(7, label+"TRX TExample; "+label+"XBT 1Example."), "TExample"},
		"without its prefix":    {row(7, label+"BCH qexample."), "bitcoincash:qexample"},
		"before the final byte": {listing(listed) + "\x1a", listed},
		"after a BOM":           {"\ufeff" + listing(listed), listed},
		"after a line break":    {row(7, "DOB 1970;\r\n"+label+"ETH "+listed+"."), listed},
		"among blank lines":     {"\n,,,\n" + listing(listed) + " \n", listed},
	} {
		s := loaded(t, ofac.Config{}, c.entries, "")
		flowtest.Equal(t, name, verdict(s, at(c.destination)), transaction.Hold)
		flowtest.Equal(t, name+", another address", verdict(s, at(unlisted)), transaction.Clear)
	}
}

func TestRemarksMayBeCutAnywhere(t *testing.T) {
	tail := "; " + label + "XBT 1Example; " + label + "ETH " + listed + "."
	for cut := range len(tail) {
		s := loaded(t, ofac.Config{}, row(7, strings.Repeat("x", 1000-cut)+tail[:cut]), `7,"`+tail[cut:]+"\"\r\n")
		for _, address := range []string{listed, "1Example"} {
			flowtest.Equal(t, "cut after "+tail[:cut], verdict(s, at(address)), transaction.Hold)
		}
	}
}

func TestAMistypedAddressIsReportedAndTheRestLoads(t *testing.T) {
	s := flowtest.Must(ofac.New(ofac.Config{}))(t)
	report := flowtest.Must(s.Load(files(row(3, label+"ETH "+unlisted[:41]+";")+listing(listed)+row(9, label+"ETC "+listed), "")))(t)
	flowtest.Equal(t, "report", report, ofac.Report{Entries: 3, Addresses: 1, DownloadedAt: report.DownloadedAt, Malformed: []ofac.MalformedAddress{{Entry: 3, Address: unlisted[:41]}}})
}

func TestAStrayQuoteIsReportedAndHidesNoAddress(t *testing.T) {
	const before, after = "1Before", "1After"
	for _, stray := range []string{`a.k.a. "Nick"; `, `5" tall; `, `"`, `"a","b"; `, `","; `, `"; `} {
		remarks := stray + label + "ETH " + listed + "."
		cut, filler := len(remarks)-20, strings.Repeat("x", 1000)
		entry, comment := []ofac.Row{{File: "sdn.csv", Line: 2, Entry: 7}}, []ofac.Row{{File: "sdn_comments.csv", Line: 1, Entry: 7}}
		for where, c := range map[string]struct {
			entry, comments string
			want            []ofac.Row
		}{
			"in the remarks":  {row(7, remarks), "", entry},
			"after them":      {row(7, label+"ETH "+listed+"; "+stray), "", entry},
			"in the name":     {strings.Replace(listing(listed), "LTD.", stray, 1), "", entry},
			"before a cut":    {row(7, remarks[:cut]), `7,"` + remarks[cut:] + "\"\r\n", entry},
			"in the comments": {row(7, filler), `7,"` + remarks + "\"\r\n\x1a", comment},
		} {
			s := flowtest.Must(ofac.New(ofac.Config{}))(t)
			report := flowtest.Must(s.Load(files(row(6, label+"XBT "+before+".")+c.entry+row(8, label+"XBT "+after+"."), c.comments)))(t)
			flowtest.Equal(t, stray+where, report, ofac.Report{Entries: 3, Addresses: 3, DownloadedAt: report.DownloadedAt, Misquoted: c.want})
			for _, address := range []string{before, listed, after} {
				flowtest.Equal(t, stray+where+": "+address, verdict(s, at(address)), transaction.Hold)
			}
		}
	}
}

func TestOtherLineEndsAndATrailingCommaChangeNothing(t *testing.T) {
	for _, end := range []string{"\r\n", "\n", "\r", ",\r\n"} {
		s := flowtest.Must(ofac.New(ofac.Config{}))(t)
		report := flowtest.Must(s.Load(files(strings.ReplaceAll(listing(listed)+row(8, label+"ETH "+unlisted), "\r\n", end), "")))(t)
		flowtest.Equal(t, fmt.Sprintf("%q", end), report, ofac.Report{Entries: 2, Addresses: 2, DownloadedAt: report.DownloadedAt})
	}
}

func TestAFolderMayNameItsFilesInAnyCase(t *testing.T) {
	dir, now := t.TempDir(), time.Now()
	for i, file := range [][2]string{{"sdn.csv", listing(unlisted)}, {"Sdn_Comments.csv", ""}, {"SDN.CSV", listing(listed)}} {
		path := filepath.Join(dir, file[0])
		flowtest.Equal(t, path, errors.Join(os.WriteFile(path, []byte(file[1]), 0o600), os.Chtimes(path, now, now.Add(time.Duration(i-3)*time.Hour))), nil)
	}
	s := flowtest.Must(ofac.New(ofac.Config{}))(t)
	flowtest.Must(s.LoadDir(dir))(t)
	flowtest.Equal(t, "the newer file's address", verdict(s, at(listed)), transaction.Hold)
}

func TestABadDownloadLeavesTheListAsItWas(t *testing.T) {
	good := listing(listed)
	for name, c := range map[string]struct{ entries, comments, want string }{
		"empty":                {"", "", "sdn.csv: has no digital currency address"},
		"no addresses":         {row(1, "DOB 1970."), "", "sdn.csv: has no digital currency address"},
		"a web page":           {"<html>Service unavailable</html>", "", "sdn.csv: is not the file as published: line 1"},
		"cut short":            {good + good[:len(good)-9], "", "sdn.csv: is cut short"},
		"cut between columns":  {good + `8,"EXAMPLE",-0- `, "", "line 2 must have 12 columns"},
		"the files swapped":    {`7,"rest."`, good, "sdn.csv: is not the file as published"},
		"comments missing":     {good + row(8, strings.Repeat("x", 1000)), "", "lacks the rest of the remarks of entry 8"},
		"comments of no entry": {good, `8,"rest."`, "lacks entry 8"},
	} {
		s := loaded(t, ofac.Config{}, listing(unlisted), "")
		if _, err := s.Load(files(c.entries, c.comments)); !errors.Is(err, onramp.ErrInvalidArgument) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", name, err, c.want)
		}
		flowtest.Equal(t, name, verdict(s, at(unlisted)), transaction.Hold)
	}
}

func TestAReloadReplacesTheListUnlessItShrinksSharply(t *testing.T) {
	list := func(entries, addresses int) (text string) {
		for i := range entries {
			text += row(i, fmt.Sprintf("%sXBT 1Example%d.", label, min(i+1, addresses)))
		}
		return text
	}
	for _, c := range []struct {
		entries, addresses int
		allow              bool
		want               transaction.Verdict // for an address that is only on the first list
	}{
		{18, 5, false, transaction.Clear}, {17, 9, false, transaction.Hold}, {20, 4, false, transaction.Hold}, {1, 1, true, transaction.Clear},
	} {
		s, params := loaded(t, ofac.Config{}, list(20, 10), ""), files(list(c.entries, c.addresses), "")
		params.AllowShrink = c.allow
		_, err := s.Load(params)
		flowtest.Equal(t, fmt.Sprint(c, " refused"), err != nil, c.want == transaction.Hold)
		flowtest.Equal(t, fmt.Sprint(c), verdict(s, at("1Example10")), c.want)
	}
}

func TestWithoutAFreshListThereIsNoAnswer(t *testing.T) {
	now, dir := time.Now().Truncate(time.Second), t.TempDir()
	clock := sandbox.NewClock(now)
	s := flowtest.Must(ofac.New(ofac.Config{Clock: clock}))(t)
	flowtest.Equal(t, "no list", verdict(s, at(unlisted)), "")
	flowtest.Equal(t, "no files", flowtest.Fault(s.LoadDir(dir)), "invalid_argument sdn.csv")

	for name, age := range map[string]time.Duration{"sdn.csv": time.Hour, "sdn_comments.csv": 71 * time.Hour} {
		path, text := filepath.Join(dir, name), map[string]string{"sdn.csv": listing(listed)}[name]
		flowtest.Equal(t, name, errors.Join(os.WriteFile(path, []byte(text), 0o600), os.Chtimes(path, now, now.Add(-age))), nil)
	}
	flowtest.Equal(t, "downloaded", flowtest.Must(s.LoadDir(dir))(t).DownloadedAt, now.Add(-71*time.Hour))
	clock.Advance(time.Hour)
	flowtest.Equal(t, "at 72 hours", verdict(s, at(unlisted)), transaction.Clear)
	clock.Advance(time.Second)
	flowtest.Equal(t, "after 72 hours", verdict(s, at(unlisted)), "")

	postdated := files(listing(listed), "")
	postdated.DownloadedAt = now.AddDate(1, 0, 0)
	flowtest.Equal(t, "postdated", flowtest.Fault(s.Load(postdated)), "invalid_argument DownloadedAt")
	flowtest.Equal(t, "no readers", flowtest.Fault(s.Load(ofac.LoadParams{})), "invalid_argument Entries")
}

type wallets map[string]string

func (w wallets) Resolve(_ context.Context, _ string, d onramp.Destination) (string, error) {
	if address, ok := w[d.Wallet.ID]; ok {
		return address, nil
	} else if d.Wallet.ID == "wlt_outage" {
		return "", errors.New("the directory is down")
	}
	return "", onramp.ErrNotFound
}

func TestWalletIDs(t *testing.T) {
	with := loaded(t, ofac.Config{Resolver: wallets{"wlt_listed": listed, "wlt_other": unlisted, "wlt_custodial": ""}}, listing(listed), "")
	without := loaded(t, ofac.Config{}, listing(listed), "")
	for id, want := range map[string]transaction.Verdict{
		"wlt_listed": transaction.Hold, "wlt_other": transaction.Clear, "wlt_custodial": transaction.Clear, "wlt_unknown": transaction.Hold, "wlt_outage": "",
	} {
		flowtest.Equal(t, id, verdict(with, onramp.Wallet{ID: id}), want)
		flowtest.Equal(t, id+" without a resolver", verdict(without, onramp.Wallet{ID: id}), transaction.Hold)
	}
}

// Whatever else the files hold, a list that loads has the address of its first row.
func FuzzLoad(f *testing.F) {
	f.Add(row(8, strings.Repeat("x", 990)+label[:10]), `8,"`+label[10:]+`ETH 0x1."`+"\r\n\x1a")
	f.Add("\"\x1a", "\xff\xfe8\x00,\x00")
	f.Fuzz(func(t *testing.T, entries, comments string) {
		s := flowtest.Must(ofac.New(ofac.Config{}))(t)
		want := transaction.Hold
		if _, err := s.Load(files(listing(listed)+entries, comments)); err != nil {
			flowtest.Refused(t, err, onramp.ErrInvalidArgument)
			want = ""
		}
		flowtest.Equal(t, "verdict", verdict(s, at(listed)), want)
	})
}
