package httpapi_test

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
)

func TestCashBuysOnlyWhatItsPreviewShowed(t *testing.T) {
	e := newEnv(t)
	path := "/deposits/" + e.Deposit(e.Payment(sandbox.GreenDot, "0", "200.00")).ID
	owner, stranger := e.CashIn(e.Customer(), sandbox.GreenDot), e.CashIn(e.Customer(), sandbox.GreenDot)
	terms := e.get(operator, path+"/preview?resource="+owner.ID).
		has("resource", owner.ID, "terms.customerId", owner.CustomerID, "takesTwo", "false").at("terms")

	e.send(operator, "POST "+path+"/apply", object{"resource": stranger.ID, "confirmed": terms}).refused(422, onramp.ErrTermsChanged)
	e.send(operator, "POST "+path+"/apply", object{"resource": owner.ID, "confirmed": object{"crypto": "1e999999999"}}).refused(400, onramp.ErrInvalidArgument)
	e.ok(200, operator, "POST "+path+"/apply", object{"resource": owner.ID, "confirmed": terms}).has("status", "applied", "customerId", owner.CustomerID)
}
