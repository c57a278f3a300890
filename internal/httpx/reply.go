package httpx

import (
	"encoding/json"
	"net/http"
	"strconv"
)

// Reply is a whole answer, made before any of it is sent.
type Reply struct {
	Status      int
	ContentType string
	Body        []byte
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
	header := w.Header()
	header.Set("Content-Type", r.ContentType)
	header.Set("Content-Length", strconv.Itoa(len(r.Body)))
	header.Set("Cache-Control", "no-store") // replies hold codes that can be paid
	header.Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(r.Status)
	_, _ = w.Write(r.Body) // a client that has gone cannot be told
}
