package main

import (
	"context"
	"log/slog"
	"net/http"
	"strings"

	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/sandbox/playground"
)

const (
	consolePath    = "/console"
	playgroundPath = "/playground"
)

// withConsole serves the console and the playground, and passes every other
// request to next. It also returns the path of the link that signs in to them.
func (s *server) withConsole(next http.Handler, config console.Config) (handler http.Handler, signInPath string, err error) {
	play, err := playground.New(s.System, playground.Config{Control: s.control, ConsoleURL: consolePath + "/", Logger: config.Logger})
	if err != nil {
		return nil, "", err
	}
	config.Authenticate = play.Authenticate
	config.Links = []console.Link{
		{Label: "Playground", URL: playgroundPath + "/"},
		{Label: "Choose a role", URL: playgroundPath + "/sign-in", ReturnParam: "next"},
	}
	staff, err := console.New(s.Core, config)
	// An http.ServeMux would redirect the API's odd paths, which have answers of their own.
	handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch path := r.URL.Path + "/"; {
		case strings.HasPrefix(path, consolePath+"/"):
			http.StripPrefix(consolePath, staff).ServeHTTP(w, r)
		case strings.HasPrefix(path, playgroundPath+"/"):
			http.StripPrefix(playgroundPath, play).ServeHTTP(w, r)
		case r.URL.Path == "/" && strings.Contains(r.Header.Get("Accept"), "text/html"):
			http.Redirect(w, r, consolePath+"/", http.StatusSeeOther)
		default:
			next.ServeHTTP(w, r)
		}
	})
	return withLongJobs(handler, play.Authenticate), playgroundPath + "/" + play.SignInLink(), err
}

// fillDemo gives an empty store a month of business. It leaves any other store
// as it is, so that a server can be restarted with the same flags.
func (s *server) fillDemo(ctx context.Context, log *slog.Logger) error {
	filled, err := playground.Demo(ctx, s.System)
	if filled {
		log.Info("the demo month is ready, and the warnings above are its exceptions")
	} else if err == nil {
		log.Info("-demo adds nothing, as the store is not empty")
	}
	return err
}
