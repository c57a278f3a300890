// Withpostgres runs a command beside a private PostgreSQL server, whose URL it
// passes in an environment variable:
//
//	go run ./internal/testkit/withpostgres VARIABLE COMMAND [ARGUMENT...]
package main

import (
	"context"
	"errors"
	"log"
	"os"
	"os/exec"

	"github.com/onramp/onramp/internal/testkit/pgtest"
)

func main() {
	if len(os.Args) < 3 {
		log.Fatal("usage: withpostgres VARIABLE COMMAND [ARGUMENT...]")
	}
	server, err := pgtest.Start(context.Background(), pgtest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	cmd := exec.Command(os.Args[2], os.Args[3:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), os.Args[1]+"="+server.URL()), os.Stdout, os.Stderr
	if err := errors.Join(cmd.Run(), server.Stop()); err != nil {
		log.Fatal(err)
	}
}
