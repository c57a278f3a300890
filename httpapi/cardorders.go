package httpapi

import (
	"cmp"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
)

func (a *api) cardOrderRoutes() []route {
	return mount(a.CardOrders != nil,
		endpoint("POST /api/v1/order/create", PermissionOrderCards, a.createOrder),
		endpoint("GET /api/v1/order", PermissionRead, list(a.listOrders)),
		endpoint("GET /api/v1/order/{id}", PermissionRead, show(a.order)),
		endpoint("PATCH /api/v1/order/{id}", PermissionOrderCards, a.onOwnOrder(taking(a.updateOrder))),
		endpoint("POST /api/v1/order/{id}/attach-coupon", PermissionOrderCards, a.onOwnOrder(taking(a.attachCoupon))),
		endpoint("PUT /api/v1/order/{id}/attach-transaction", PermissionOrderCards, a.onOwnOrder(taking(a.attachTransaction))),
		endpoint("PUT /api/v1/order/{id}/confirm-payment", PermissionOrderCards, a.onOwnOrder(plain(a.CardOrders.ConfirmPayment))),
		endpoint("PUT /api/v1/order/{id}/confirm-requirements", PermissionOrderCards, a.onOwnOrder(plain(a.CardOrders.ConfirmRequirements))),
		endpoint("POST /api/v1/order/{id}/card", PermissionOrderCards, a.onOwnOrder(taking(a.createCard))),
		action(staff.ActivateCard(), a.onOwnOrder(audited(a.CardOrders.ActivateCard))),
		action(staff.CancelCardOrder(), a.onOwnOrder(audited(a.CardOrders.Cancel))),
		action(staff.RefundCardOrder(), audited(a.CardOrders.Refund)),
	)
}

// cardDetails is what a customer may choose, and later correct.
type cardDetails struct {
	ShippingAddress *onramp.Address `json:"shippingAddress"`
	EmbossedName    string          `json:"embossedName"`
}

type orderBody struct {
	customerRef
	Virtual    *bool   `json:"virtual"`
	CardType   *string `json:"cardType"`
	CouponCode string  `json:"couponCode"`
	cardDetails
}

// virtual reads the card's type, which a client may give in two ways.
func (b orderBody) virtual() (bool, error) {
	if b.CardType == nil {
		return b.Virtual != nil && *b.Virtual, nil
	}
	cardType := check.Fold(*b.CardType)
	virtual := cardType == "virtual"
	return virtual, cmp.Or(
		check.That(virtual || cardType == "physical", "cardType", `must be "VIRTUAL" or "PHYSICAL"`),
		check.That(b.Virtual == nil || *b.Virtual == virtual, "cardType", "must agree with virtual"))
}

func (a *api) createOrder(c call) (httpx.Reply, error) {
	body, bodyErr := httpx.Body[orderBody](c.Request)
	key, keyErr := c.idempotencyKey()
	customerID, customerErr := c.customer(body.customerRef)
	virtual, typeErr := body.virtual()
	if err := cmp.Or(bodyErr, customerErr, keyErr, typeErr); err != nil {
		return httpx.Reply{}, err
	}
	return httpx.Created(a.CardOrders.Create(c.Context(), cardorder.CreateParams{
		IdempotencyKey:  key,
		CustomerID:      customerID,
		Virtual:         virtual,
		ShippingAddress: body.ShippingAddress,
		CouponCode:      body.CouponCode,
		EmbossedName:    body.EmbossedName,
	}))
}

func (a *api) listOrders(c call) (page onramp.Page[cardorder.Order], err error) {
	query, customerID, err := filter[listQuery](c)
	if err != nil {
		return page, err
	}
	return a.CardOrders.List(c.Context(), cardorder.ListParams{
		CustomerID: customerID, Status: cardorder.Status(query.Status), Paging: query.paging(),
	})
}

func (a *api) order(c call) (cardorder.Order, error) {
	return own(c, a.CardOrders.Get, func(o cardorder.Order) string { return o.CustomerID })
}

// onOwnOrder keeps a customer's action to their own order. An order never
// changes hands, so the check still holds when the action runs.
func (a *api) onOwnOrder(act handler) handler {
	return func(c call) (httpx.Reply, error) {
		if c.caller.Role == RoleCustomer {
			if _, err := a.order(c); err != nil {
				return httpx.Reply{}, err
			}
		}
		return act(c)
	}
}

func (a *api) updateOrder(c call, body cardDetails) (cardorder.Order, error) {
	return a.CardOrders.Update(c.Context(), c.Param("id"), cardorder.UpdateParams{
		ShippingAddress: body.ShippingAddress, EmbossedName: body.EmbossedName,
	})
}

type couponBody struct {
	Code string `json:"couponCode"`
}

func (a *api) attachCoupon(c call, body couponBody) (cardorder.Order, error) {
	return a.CardOrders.AttachCoupon(c.Context(), c.Param("id"), cardorder.AttachCouponParams{Code: body.Code})
}

type hashBody struct {
	Hash string `json:"transactionHash"`
}

func (a *api) attachTransaction(c call, body hashBody) (cardorder.Order, error) {
	return a.CardOrders.AttachTransaction(c.Context(), c.Param("id"), cardorder.AttachTransactionParams{Hash: body.Hash})
}

type cardBody struct {
	// SetPIN is the vendor's. Whether a card needs a PIN follows from its order.
	SetPIN *bool  `json:"setPin"`
	Key    string `json:"encryptedKey"`
	PIN    string `json:"encryptedPin"`
	IV     string `json:"iv"`
}

func (a *api) createCard(c call, body cardBody) (cardorder.Order, error) {
	pin := cardorder.EncryptedPIN{Key: body.Key, PIN: body.PIN, IV: body.IV}
	if body.SetPIN != nil && !*body.SetPIN && pin != (cardorder.EncryptedPIN{}) {
		return cardorder.Order{}, check.Invalid("setPin", "must not be false beside a PIN")
	}
	return a.CardOrders.CreateCard(c.Context(), c.Param("id"), cardorder.CreateCardParams{PIN: pin})
}
