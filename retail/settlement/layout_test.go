package settlement

import (
	"errors"
	"testing"
	"time"
)

type sample struct {
	name, text, want string
	layout           Layout
}

// samples are in the shapes that vendors' documentation describes.
func samples() []sample {
	pacific := time.FixedZone("PST", -8*3600)
	payNearMe := Layout{
		Columns:  Columns{Reference: "PNM Transaction ID", Amount: "Principal Amount", Commission: []string{"Commissions"}, Date: "PNM Date", Time: "PNM Time (PST)"},
		DateForm: "01/02/06", TimeZone: pacific,
	}
	reversals := payNearMe
	reversals.Signs = SignsReversalsOnly
	return []sample{{
		name: "date and time apart, and a total", layout: payNearMe,
		text: `Order/Auth ID,Site Customer ID,PNM Transaction ID,PNM Date,PNM Time (PST),Principal Amount,Commissions,Net Amount
81,c-1,900001,03/02/26,8:11:21 AM,200.00,3.99,196.01
82,c-2,900002,03/02/26,11:59:00 PM,45.50,3.99,41.51
Total,,,,,245.50,7.98,237.52
`,
		want: "900001 200.00 03-02T16:11:21; 900002 45.50 03-03T07:59:00; total 245.50, commission 7.98",
	}, {
		name: "reversals in a file of their own", layout: reversals,
		text: "PNM Transaction ID|PNM Date|PNM Time (PST)|Principal Amount|Commissions\n900001|03/02/26|1:00:00 PM|200.00|0\nTotal|||200.00|0\n",
		want: "900001 -200.00 03-02T21:00:00; total -200.00, commission 0.00",
	}, {
		name: "a partner's id and negative payments", layout: Layout{Columns: Columns{Reference: "Partner Txn Id"}, Signs: SignsPaymentsNegative},
		text: "PartnerTxnId,Amount\np-1,-75.00\np-2,20.00\n",
		want: "p-1 75.00; p-2 -20.00; total 55.00, commission 0.00",
	}, {
		name: "debit and credit columns, a zone column, and a fee that is given back",
		layout: Layout{
			Columns: Columns{
				Reference: "Merchant Reference", Credit: "Gross Credit (GC)", Debit: "Gross Debit (GC)", Currency: "Gross Currency",
				Commission: []string{"Commission (NC)", "Markup (NC)"}, NetCredit: "Net Credit (NC)", NetDebit: "Net Debit (NC)",
				Date: "Creation Date", Zone: "TimeZone", Type: "Type",
			},
			RowTypes: map[string]RowType{"Settled": RowPayment, "Refunded": RowReversal, "Fee": RowFee, "MerchantPayout": RowIgnored},
		},
		text: `Type,Psp Reference,Merchant Reference,Creation Date,TimeZone,Gross Currency,Gross Debit (GC),Gross Credit (GC),Net Debit (NC),Net Credit (NC),Commission (NC),Markup (NC)
Settled,X1,m-1,2026-03-02 09:00:00,PST,USD,,52,,51.85,.11,.04
Refunded,X2,m-2,2026-03-09 09:00:00,PDT,USD,10,,10,,,
Fee,,,2026-03-02 23:00:00,PST,,,,2.5,,,
Fee,,,2026-03-02 23:00:00,PST,,,,,1,,
MerchantPayout,,,2026-03-02 23:30:00,PST,,,,40.35,,,
`,
		want: "m-1 52.00 03-02T17:00:00; m-2 -10.00 03-09T16:00:00; total 42.00, commission 1.65",
	}, {
		name: "signed amounts with zeros dropped", layout: Layout{Columns: Columns{Reference: "source_id"}},
		text: "source_id,created,currency,gross,fee,net\ns-1,2026-03-02 10:11:12,usd,100,3.2,96.8\ns-2,2026-03-02 10:11:13,USD,-10,-0.5,-9.5\n",
		want: "s-1 100.00 03-02T10:11:12; s-2 -10.00 03-02T10:11:13; total 90.00, commission 2.70",
	}, {
		name: "a summary above the header, and negative fees of six places",
		layout: Layout{
			Columns:  Columns{Reference: "TRANSACTION_ID", Amount: "GROSS_AMOUNT", Commission: []string{"FEE_AMOUNT"}, Type: "ROW_TYPE"},
			RowTypes: map[string]RowType{"PAYMENT": RowPayment, "REFUND": RowReversal, "HEADER": RowIgnored}, Charges: ChargesNegative,
		},
		text: `ROW_TYPE;COUNT;TOTAL_GROSS_AMOUNT;TOTAL_FEE_AMOUNT
HEADER;3;130.00;-3.703701
ROW_TYPE;TRANSACTION_ID;GROSS_AMOUNT;FEE_AMOUNT
PAYMENT;d-1;100.00;-2.469134
payment;d-2;50.00;-1.234567
REFUND;d-3;20.00;0.000000
`,
		want: "d-1 100.00; d-2 50.00; d-3 -20.00; total 130.00, commission 3.703701",
	}, {
		name: "typed rows, whole cents, and CR or DR",
		layout: Layout{
			Columns: Columns{
				Type: "CH", Reference: "Invoice ID", Date: "Completion Date", Amount: "Gross Amount", Direction: "Debit or Credit",
				Commission: []string{"Fee Amount"}, CommissionDirection: "Fee Debit or Credit",
			},
			RowTypes: map[string]RowType{"SB": RowPayment, "SF": RowIgnored, "RF": RowIgnored}, Cents: true,
		},
		text: `"RH",2026/03/03 02:00:00 -0800,"A"
"SH",2026/03/02 00:00:00 -0800,2026/03/02 23:59:59 -0800
"CH","Invoice ID","Completion Date","Debit or Credit","Gross Amount","Fee Debit or Credit","Fee Amount"
"SB","i-1",2026/03/02 00:00:30 -0800,"CR",20000,"DR",610
"SB","i-2",2026/03/02 00:01:30 -0800,"DR",1999,"CR",58
"SF","USD",20000,1999,58,610,0,0,0,2
"RF",2
`,
		want: "i-1 200.00 03-02T08:00:30; i-2 -19.99 03-02T08:01:30; total 180.01, commission 5.52",
	}, {
		name: "a type column under the default layout",
		text: "Type,Reference,Amount\nCash load,a,30\nReversal,a,30\n",
		want: "a 30.00; a -30.00; total 0.00, commission 0.00",
	}, {
		name: "no header row",
		layout: Layout{
			Header:   []string{"type", "reference", "amount", "currency", "risk"},
			Columns:  Columns{Ignore: []string{"risk"}},
			RowTypes: map[string]RowType{"T": RowPayment, "H": RowIgnored, "F": RowFee, "G": RowFeeRefund, "S": RowTotal},
		},
		text: "H;20260302\nT;t-1;30,00;USD;9\nS;;30,00\nF;;2,00;USD;\nG;;0,50;USD;\n",
		want: "t-1 30.00; total 30.00, commission 1.50",
	}, {
		name: "statuses, and a label", layout: Layout{
			Statuses: map[string]RowType{"Reversed": RowReversal, "Declined": RowIgnored},
			RowTypes: map[string]RowType{"Opening balance": RowIgnored},
		},
		text: "reference,amount,status\nOpening balance,9,\na,200,Completed\nb,40,REVERSED\nc,7,Declined\n",
		want: "a 200.00; b -40.00; total 160.00, commission 0.00",
	}, {
		name: "two fees, and signs that the net settles",
		text: "type,reference,amount,commission,Store Fee,net\n,a,200.00,2.00,1.00,197.00\n,b,10,-1,,9\nRefund,c,40,1,,39\nRefund,d,40,1,,-41\n",
		want: "a 200.00; b 10.00; c -40.00; d -40.00; total 130.00, commission 4.00",
	}, {
		name: "a reference of letters alone",
		text: "reference,amount\nA7Q,200\nBUSXZXHRVQ,200\n",
		want: "A7Q 200.00; BUSXZXHRVQ 200.00; total 400.00, commission 0.00",
	}, {
		name: "a zone by name, whose date is left out",
		text: "Date,Time,Time Zone,Gross,Transaction ID\n2026-03-02,10:00:00,America/Los_Angeles,200.00,a\n",
		want: "a 200.00; total 200.00, commission 0.00",
	}, {
		name: "a decimal mark that is given", layout: Layout{DecimalMark: ','},
		text: "reference;amount\nTOTAL-7;1.200\n",
		want: "TOTAL-7 1200.00; total 1200.00, commission 0.00",
	}}
}

func TestEachRealLayoutCanBeExpressed(t *testing.T) {
	for _, s := range samples() {
		t.Run(s.name, func(t *testing.T) {
			if err := errors.Join(s.layout.faults()...); err != nil {
				t.Fatal(err)
			}
			expectRead(t, s.text, s.layout, s.want)
		})
	}
}
