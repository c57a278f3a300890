package audience_test

import (
	"reflect"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

func TestWhatIsNewIsHiddenUntilItIsListed(t *testing.T) {
	type deposit struct{ ID, SuspectedOf string }
	flowtest.Equal(t, "a field", audience.ForCustomers(onramp.ResourceDeposit, deposit{"dep_1", "fraud"}), deposit{ID: "dep_1"})
	flowtest.Equal(t, "a resource", audience.ForCustomers("report", deposit{"dep_1", "fraud"}), deposit{})
	flowtest.Equal(t, "an event", audience.OfEvent("deposit.suspected").SeenBy, audience.Reviewers)
	flowtest.Equal(t, "a queue", audience.OfQueue("suspects"), audience.Reviewers)
}

// hiddenOf names the fields of T that the table does not list.
func hiddenOf[T onramp.Resource]() (hidden []string) {
	var resource T
	for field := range reflect.TypeFor[T]().Fields() {
		if !audience.Lists(resource.ResourceType(), field.Name) {
			hidden = append(hidden, field.Name)
		}
	}
	return hidden
}

// A new field fails here, so that its author decides whether customers may see it.
func TestWhatCustomersDoNotSee(t *testing.T) {
	for name, tt := range map[string]struct{ got, want []string }{
		"cash-in":      {hiddenOf[cashin.CashIn](), nil},
		"template":     {hiddenOf[ordertemplate.Template](), []string{"Contradiction"}},
		"deposit":      {hiddenOf[retail.Deposit](), []string{"Frozen", "Contradicted"}},
		"transaction":  {hiddenOf[transaction.Transaction](), []string{"DeliveryReference", "Handling"}},
		"card order":   {hiddenOf[cardorder.Order](), []string{"Contradiction"}},
		"card payment": {hiddenOf[cardorder.CardPayment](), []string{"Frozen", "NeedsOverride", "UpdatedAt"}},
	} {
		flowtest.Equal(t, name, tt.got, tt.want)
	}
}
