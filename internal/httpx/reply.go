package httpx

import (
	"encoding/json"
	"io"
	"mime"
	"net/http"
	"strconv"
)

// Reply is an answer. It is made whole before any of it is sent, unless it has
// a Stream.
type Reply struct {
	Status      int
	ContentType string
	Body        []byte
	// Stream writes a body that may not fit in memory, as a download named Filename.
	Stream   func(io.Writer) error
	Filename string
}

// OK turns a service's result into a 200 with JSON, or passes its error on.
func OK[T any](value T, err error) (Reply, error) {
	if err != nil {
		return Reply{}, err
	}
	return encode(http.StatusOK, "application/json", value)
}

// Created is OK with the status 201.
func Created[T any](value T, err error) (Reply, error) {
	if err != nil {
		return Reply{}, err
	}
	return encode(http.StatusCreated, "application/json", value)
}

func encode[T any](status int, contentType string, value T) (Reply, error) {
	body, err := json.Marshal(value)
	return Reply{Status: status, ContentType: contentType, Body: append(body, '\n')}, err
}

func (r Reply) write(w http.ResponseWriter) {
	w.Header().Set("Content-Length", strconv.Itoa(len(r.Body)))
	r.writeHeader(w)
	_, _ = w.Write(r.Body) // a client that has gone cannot be told
}

func (r Reply) writeHeader(w http.ResponseWriter) {
	header := w.Header()
	header.Set("Content-Type", r.ContentType)
	header.Set("Cache-Control", "no-store") // replies hold codes that can be paid
	header.Set("X-Content-Type-Options", "nosniff")
	if r.Filename != "" {
		header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": r.Filename}))
	}
	w.WriteHeader(r.Status)
}

// download sends a reply's header with its first bytes, so that a stream which
// fails before any can still be answered with a problem.
type download struct {
	to      http.ResponseWriter
	reply   Reply
	started bool
}

func (d *download) Write(p []byte) (int, error) {
	if !d.started {
		d.started = true
		d.reply.writeHeader(d.to)
	}
	return d.to.Write(p)
}
