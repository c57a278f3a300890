package cashin_test

import (
	"os"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

var stores ft.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

const (
	greenDot = sandbox.GreenDot
	instant  = time.Millisecond // the smallest step of the library's clock
)
