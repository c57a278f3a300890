package console

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"io"
	"net/url"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail/settlement"
)

const (
	// maxUploadBytes is small beside what the service takes, because a preview
	// carries the file in its form. That is what lets any server confirm it.
	maxUploadBytes     = 8 << 20
	maxUploadFormBytes = maxUploadBytes*4/3 + maxFormBytes
)

// upload takes a settlement file in two steps: a dry run, and then the import.
func (v *visit) upload() error {
	s := screen{Page: webui.Page{
		Title: "Upload a settlement file", Parent: webui.Link{Label: "Settlements", Href: "settlements"}, Layout: webui.Narrow,
		Lead: "You see how the file matches the deposits before anything is stored.", Main: []webui.Panel{{Forms: []webui.Form{v.uploadForm()}}},
	}}
	if !v.posted() {
		v.show(s)
		return nil
	}
	confirmed := v.r.PostForm.Has("content")
	file, result, err := v.importFile(confirmed)
	switch {
	case err != nil:
		v.report(&s, err)
	case !confirmed:
		s.Title, s.Lead, s.Main = "Preview of the file", "Nothing has been stored yet.", v.preview(file, result)
		for _, warning := range result.Warnings {
			s.Notices = append(s.Notices, webui.Notice{Tone: webui.Warning, Title: "This may be the wrong file.", Text: warning})
		}
	default:
		notice := webui.Notice{Tone: webui.Good, Title: "Done.", Text: "The file is imported."}
		if !result.Created {
			notice.Title, notice.Text = "Already done.", "This file had been imported before. Sending it again changed nothing."
		}
		webui.Announce(v.w, v.r, v.hrefOf(onramp.ResourceSettlement, result.ID), notice)
		return nil
	}
	v.show(s)
	return nil
}

func (v *visit) uploadForm() webui.Form {
	network, yesterday := v.networkField(), v.now.UTC().AddDate(0, 0, -1).Format(time.DateOnly)
	if len(network.Options) > 0 {
		network.Options = network.Options[1:] // "Any"
	}
	form := webui.Form{
		Action: "upload", Post: true, Upload: true, Buttons: []webui.Button{{Label: "Preview", Tone: webui.Primary}},
		Fields: []webui.Field{
			network,
			{Kind: webui.Date, Name: "from", Label: "First day", Value: yesterday, Required: true},
			{Kind: webui.Date, Name: "to", Label: "Last day", Value: yesterday, Required: true},
			{Name: "zone", Label: "Time zone of the network's day", Hint: "Such as UTC or America/New_York.", Value: "UTC", Required: true},
			{Name: "layout", Label: "Layout", Hint: "Leave it empty, unless the network has a second sort of file with a layout of its own."},
			{Kind: webui.File, Name: "file", Label: "File", Hint: "Text such as CSV, of up to 8 MiB. Send a larger file through the API.", Required: true},
		},
	}
	form.Fill(v.r.PostForm)
	return form
}

func (v *visit) importFile(confirmed bool) (file []byte, result settlement.ImportResult, err error) {
	days, err := v.days()
	if err != nil {
		return nil, result, err
	}
	if file, err = v.uploaded(confirmed); err != nil {
		return nil, result, err
	}
	result, err = v.Settlements.Import(v.ctx, settlement.ImportParams{
		Network: v.param("network"), From: days.from, To: days.to, File: bytes.NewReader(file), DryRun: !confirmed,
		Layout: v.param("layout"), Audit: onramp.Audit{Actor: v.caller.ID, Note: v.note()},
	})
	return file, result, err
}

// uploaded returns the file that was chosen, or the one that a preview carried.
func (v *visit) uploaded(confirmed bool) (file []byte, err error) {
	if confirmed {
		file, err = base64.RawURLEncoding.DecodeString(v.param("content"))
	} else if chosen, _, openErr := v.r.FormFile("file"); openErr == nil {
		defer chosen.Close()
		file, err = io.ReadAll(chosen)
	}
	switch {
	case err != nil || len(file) == 0:
		return nil, mistyped("Choose a file that is not empty.")
	case len(file) > maxUploadBytes:
		return nil, mistyped("The file is larger than 8 MiB. Send it through the API.")
	}
	return file, nil
}

func (v *visit) preview(file []byte, result settlement.ImportResult) []webui.Panel {
	f := result.Settlement
	hidden := url.Values{"content": {base64.RawURLEncoding.EncodeToString(file)}}
	for _, name := range []string{"network", "from", "to", "zone", "layout"} {
		hidden.Set(name, v.param(name))
	}
	breaks := webui.Panel{Title: "Breaks", Table: v.breakTable(result.Preview, false)}
	if total := breaksIn(f); total == 0 {
		breaks.Empty = "The file and the deposits agree."
	} else if total > len(result.Preview) {
		breaks.Hint = fmt.Sprintf("The first %d of %s", len(result.Preview), webui.Count(total))
	}
	read := webui.Panel{Title: "Columns", Table: &webui.Table{Columns: columns("In the file", "Read as")}}
	for _, column := range result.Columns {
		read.Table.Add(webui.Text(cmp.Or(column.Name, "No name")), webui.Text(webui.Capital(column.ReadAs)))
	}
	return []webui.Panel{{Title: "Matching", Facts: matching(f)}, remittance(f), read, breaks, {
		Statement: fmt.Sprintf("Stores this settlement of %s, and the breaks that it finds. No money moves.", in(f.Currency)(f.Total)),
		Forms: []webui.Form{{
			Action: "upload", Post: true, Upload: true, Hidden: hidden, Fields: []webui.Field{noteField()},
			Buttons: []webui.Button{{Label: "Import", Tone: webui.Primary}}, Cancel: webui.Link{Label: "Choose another file", Href: "upload"},
		}},
	}}
}
