package console

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
)

func (v *visit) exportPanel(account, from, to string) webui.Panel {
	form := webui.Form{
		Action: "export", Inline: true, Hidden: url.Values{"account": {account}}, Fields: []webui.Field{dateField("from", "From"), dateField("to", "To"), zoneField()},
		Buttons: []webui.Button{
			{Label: "Download CSV", Name: "format", Value: string(ledger.FormatCSV)},
			{Label: "hledger journal", Name: "format", Value: string(ledger.FormatHledger)},
		},
	}
	form.Fill(url.Values{"from": {from}, "to": {to}, "zone": {cmp.Or(v.param("zone"), "UTC")}})
	return webui.Panel{Title: "Export", Hint: "Every posting in a period. Leave the dates empty for all time.", Forms: []webui.Form{form}}
}

func (v *visit) export() error {
	days, err := v.days()
	params := ledger.ExportParams{Format: ledger.Format(v.param("format")), From: days.from, To: days.to, Zone: days.zone}
	var accountErr error
	if v.param("account") != "" {
		params.Account, accountErr = ledger.ParseAccount(v.param("account"))
	}
	if err := cmp.Or(err, accountErr); err != nil {
		return err
	}
	// The dates have been parsed, so they are safe in a header.
	name := strings.Join(strings.Fields("ledger "+v.param("from")+" "+v.param("to")), "_")
	file := &download{w: v.w, name: name + ".journal", mediaType: "text/plain"}
	if params.Format == ledger.FormatCSV {
		file.name, file.mediaType = name+".csv", "text/csv"
	}
	err = v.Ledger.Export(v.ctx, file, params)
	if err != nil && file.started {
		_ = v.site.Explain(v.r, err) // logs the cause
		panic(http.ErrAbortHandler)  // the only way to tell a browser that a file is not whole
	}
	return err
}

// download sends its headers with its first bytes, so that an early error can still be a page.
type download struct {
	w               http.ResponseWriter
	name, mediaType string
	started         bool
}

func (d *download) Write(data []byte) (int, error) {
	if !d.started {
		d.started = true
		d.w.Header().Set("Content-Type", d.mediaType+"; charset=utf-8")
		d.w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", d.name))
	}
	return d.w.Write(data)
}
