package hotwallet

import (
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

const (
	// nodePatience is how long a node may fail before that is an alert.
	nodePatience = time.Minute
	// stuckAfter is how long a transfer may go unmined before that is an alert.
	stuckAfter = 10 * time.Minute
	// finalWithin is how long it may take to be final. Rollups take about 20 minutes.
	finalWithin = time.Hour
	// signerMemory is how long a signer's failure counts if nothing else is signed.
	signerMemory = 10 * time.Minute
)

// Alert is a condition that makes transfers wait. It ends by itself once its cause
// is gone. Its start and its end each emit one event.
type Alert struct {
	Reason AlertReason `json:"reason"`
	Since  time.Time   `json:"since"`
	// Detail says the same in words, for an operator.
	Detail string `json:"detail"`
}

// AlertReason is the kind of an [Alert]. More may be added.
type AlertReason string

// The reasons for an alert.
const (
	// AlertLowToken means too few tokens for a transfer, or fewer than LowBalance.
	AlertLowToken AlertReason = "low_token"
	// AlertLowGas means too little of the chain's own coin for a transfer.
	AlertLowGas AlertReason = "low_gas"
	// AlertDailyCap means that a transfer would exceed DailyCap.
	AlertDailyCap AlertReason = "daily_cap"
	// AlertTokenPaused means that the token's issuer has paused all transfers.
	AlertTokenPaused AlertReason = "token_paused"
	// AlertSenderBlocked means that the token's issuer has blocked the wallet's address.
	AlertSenderBlocked AlertReason = "sender_blocked"
	// AlertFeesTooHigh means that gas costs more than MaxFeeGwei.
	AlertFeesTooHigh AlertReason = "fees_too_high"
	// AlertStuck means that a transfer is not mined after ten minutes, or not final
	// an hour after that.
	AlertStuck AlertReason = "stuck"
	// AlertNodeDown means that the node has given no usable answer for a minute.
	AlertNodeDown AlertReason = "node_down"
	// AlertSignerDown means that the signer failed when it was last asked.
	AlertSignerDown AlertReason = "signer_down"
	// AlertStranded means that another key of the same token has transfers in flight,
	// and that no process runs its wallet: see [Config.Successor].
	AlertStranded AlertReason = "stranded"
)

func (a AlertReason) describe() string {
	return map[AlertReason]string{
		AlertLowToken:      "the hot wallet is short of tokens",
		AlertLowGas:        "the hot wallet is short of gas",
		AlertDailyCap:      "the hot wallet has reached its daily cap",
		AlertTokenPaused:   "the token is paused",
		AlertSenderBlocked: "the token's issuer has blocked the hot wallet",
		AlertFeesTooHigh:   "gas costs more than the hot wallet's ceiling",
		AlertStuck:         "a transfer has been in flight for too long",
		AlertNodeDown:      "the hot wallet's node gives no usable answer",
		AlertSignerDown:    "the hot wallet's signer fails",
	}[a]
}

// alert is an [Alert] as stored.
type alert struct {
	Reason AlertReason `json:"reason"`
	Since  time.Time   `json:"since"`
	Detail string      `json:"detail"`
}

func (r *record) alerted(reason AlertReason) bool {
	return slices.ContainsFunc(r.Alerts, func(a alert) bool { return a.Reason == reason })
}

func (r *record) raiseAlert(u *write.Unit, reason AlertReason, detail string) {
	if !r.alerted(reason) {
		r.Alerts = append(r.Alerts, alert{reason, u.Now, detail})
		r.emit(u, onramp.EventWalletAlert, onramp.Audit{Note: string(reason)})
	}
}

// setAlerts raises the alerts for these reasons, and clears all others.
func (r *record) setAlerts(u *write.Unit, reasons []AlertReason) {
	for _, reason := range reasons {
		r.raiseAlert(u, reason, reason.describe())
	}
	for _, old := range slices.Clone(r.Alerts) {
		if !slices.Contains(reasons, old.Reason) {
			r.Alerts = slices.DeleteFunc(r.Alerts, func(a alert) bool { return a.Reason == old.Reason })
			r.emit(u, onramp.EventWalletAlertCleared, onramp.Audit{Note: string(old.Reason)})
		}
	}
}

// standingAlerts hold whether or not a transfer is waiting: with the till policy
// on, an empty wallet gets no deliveries.
func (w *Wallet) standingAlerts(r *record, b budget, now time.Time) (reasons []AlertReason) {
	if !w.retired() {
		if reasons = b.obstacles(w.smallest(), 0); b.tokens.LessThan(w.config.LowBalance) {
			reasons = append(reasons, AlertLowToken)
		}
	}
	if r.stuck(now) {
		reasons = append(reasons, AlertStuck)
	}
	if !r.SignerFailedAt.IsZero() && now.Sub(r.SignerFailedAt) < signerMemory {
		reasons = append(reasons, AlertSignerDown)
	}
	return reasons
}

func (r *record) stuck(now time.Time) bool {
	return slices.ContainsFunc(r.Slots, func(s *slot) bool { return s.Transfer != "" && s.late(now) }) ||
		slices.ContainsFunc(r.Watches, func(x *watch) bool { return x.late(now) })
}

func (s *slot) late(now time.Time) bool {
	if s.MinedAt.IsZero() {
		return now.Sub(s.TakenAt) >= stuckAfter
	}
	return now.Sub(s.MinedAt) >= finalWithin
}

func (x *watch) late(now time.Time) bool { return now.Sub(x.Since) >= finalWithin }

func (w *Wallet) noteSignerFailure(ctx context.Context) {
	// Callers of the same signer may be queueing for the turn, so this does without.
	// If the commit fails, the signer's next failure repeats it.
	_, _ = w.commit(ctx, "hotwallet.signerFailed", func(u *write.Unit, r *record) error {
		r.SignerFailedAt = u.Now
		r.raiseAlert(u, AlertSignerDown, AlertSignerDown.describe())
		return nil
	})
}
