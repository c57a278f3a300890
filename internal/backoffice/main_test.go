package backoffice_test

import (
	"os"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
)

var stores flowtest.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

func buy(env *flowtest.Env, customerID string) {
	env.Deposit(env.Payment("greendot", env.CashIn(customerID, "greendot").Instructions.Code, "200"))
}
