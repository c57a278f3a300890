package postgres_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// proxy stands on loopback between a client and the test server.
type proxy struct {
	url string
	// replies counts round trips.
	replies atomic.Int64
	// cut ends the connection in place of the next reply, which the server has
	// sent in full, and so after it has committed.
	cut atomic.Bool
	// mute drops every reply.
	mute atomic.Bool
}

func startProxy(t *testing.T, target string) *proxy {
	config, err := pgconn.ParseConfig(target)
	must(t, err)
	network, address := pgconn.NetworkAddress(config.Host, config.Port)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { must(t, listener.Close()) })
	p := &proxy{url: fmt.Sprintf("postgres://%s@%s/%s?sslmode=disable",
		url.UserPassword(config.User, config.Password), listener.Addr(), config.Database)}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go p.serve(client, network, address)
		}
	}()
	return p
}

func (p *proxy) serve(client net.Conn, network, address string) {
	defer client.Close()
	backend, err := net.Dial(network, address)
	if err != nil {
		return
	}
	defer backend.Close()
	go func() {
		_, _ = io.Copy(backend, client)
		_ = backend.Close()
	}()
	for {
		var reply bytes.Buffer
		if readReply(&reply, backend) != nil || p.cut.Swap(false) {
			return
		}
		if !p.mute.Load() {
			p.replies.Add(1)
			_, _ = client.Write(reply.Bytes())
		}
	}
}

// readReply reads messages up to one after which the server waits for the client.
func readReply(reply *bytes.Buffer, backend io.Reader) error {
	for {
		var header [5]byte
		if _, err := io.ReadFull(backend, header[:]); err != nil {
			return err
		}
		reply.Write(header[:])
		if _, err := io.CopyN(reply, backend, int64(binary.BigEndian.Uint32(header[1:]))-4); err != nil {
			return err
		}
		if header[0] == 'Z' || header[0] == 'R' { // ready for query, or authentication
			return nil
		}
	}
}
