# Prometheus alert rules for the metrics of this example. The thresholds are a
# starting point: set them from what you have promised your customers.
#
# Every instance reports the same backlog, so the rules take the maximum.
groups:
  - name: onramp
    rules:
      - alert: OnrampBacklogUnknown
        expr: absent(onramp_backlog_items)
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "No instance reports the backlog, so no other backlog alert can fire."

      - alert: OnrampWorkerBehind
        expr: max by (queue) (onramp_backlog_oldest_seconds{queue="overdue_work"}) > 300
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "Work has been due for five minutes. Check that a worker runs for every service."

      - alert: OnrampDeliveriesLate
        expr: max by (queue) (onramp_backlog_oldest_seconds{queue=~"late_deliveries|late_initiations|received_cash"}) > 1800
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "A customer paid cash half an hour ago and has no crypto ({{ $labels.queue }}). Consider pausing the asset."

      - alert: OnrampNeedsAPersonNow
        expr: max by (queue) (onramp_backlog_items{queue=~"contradictions|failing_providers|wallet_alerts|unreadable_records"}) > 0
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "The queue {{ $labels.queue }} is not empty."

      - alert: OnrampCustomerWaiting
        expr: max by (queue) (onramp_backlog_oldest_seconds{queue=~"reviews|unapplied_cash|voided_purchases|approvals"}) > 4 * 3600
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "A customer's money has waited four hours in {{ $labels.queue }}."

      - alert: OnrampMoneyOwed
        expr: max by (queue) (onramp_backlog_oldest_seconds{queue=~"refunds_owed|card_money_owed|card_returns_unsent|payouts|payout_reviews|opening_fees|breaks"}) > 3 * 86400
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "An item has waited three days in {{ $labels.queue }}."

      - alert: OnrampFrozenMoney
        expr: max by (queue) (onramp_backlog_oldest_seconds{queue="frozen"}) > 7 * 86400
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "Money has been frozen for a week. Check that compliance has dealt with it."

      - alert: OnrampGaveUp
        expr: max by (queue) (onramp_backlog_items{queue=~"dead_webhooks|failed_payouts|stalled_scans|stalled_imports"}) > 0
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: "The queue {{ $labels.queue }} is not empty."

      - alert: OnrampProviderFailing
        expr: >
          sum by (name) (rate(onramp_step_duration_seconds_count{type="provider_call", outcome="error"}[5m]))
          / sum by (name) (rate(onramp_step_duration_seconds_count{type="provider_call"}[5m])) > 0.5
        for: 10m
        labels: {severity: page}
        annotations:
          summary: "Most calls of {{ $labels.name }} are failing."
