CREATE VIEW onramp_card_payments AS
SELECT *,
    iif(instr(amount, '.') <= 14, CAST(replace(substr(amount, 1, instr(amount, '.') + 2), '.', '') AS INTEGER), NULL) AS amount_cents,
    iif(instr(applied, '.') <= 14, CAST(replace(substr(applied, 1, instr(applied, '.') + 2), '.', '') AS INTEGER), NULL) AS applied_cents,
    iif(instr(owed, '.') <= 14, CAST(replace(substr(owed, 1, instr(owed, '.') + 2), '.', '') AS INTEGER), NULL) AS owed_cents,
    iif(instr(returned, '.') <= 14, CAST(replace(substr(returned, 1, instr(returned, '.') + 2), '.', '') AS INTEGER), NULL) AS returned_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        json_extract(doc, '$.body.reason') AS reason,
        json_extract(doc, '$.body.orderId') AS order_id,
        json_extract(doc, '$.body.chainId') AS chain_id,
        json_extract(doc, '$.body.hash') AS tx_hash,
        json_extract(doc, '$.body.token') AS token,
        json_extract(doc, '$.body.sender') AS sender,
        json_extract(doc, '$.body.recipient') AS recipient,
        json_extract(doc, '$.body.amount') AS amount,
        json_extract(doc, '$.body.applied') AS applied,
        json_extract(doc, '$.body.owed') AS owed,
        json_extract(doc, '$.body.returned') AS returned,
        json_extract(doc, '$.body.refundHash') AS refund_tx_hash,
        json_extract(doc, '$.body.freeze[#-1]') IS NOT NULL AND json_extract(doc, '$.body.freeze[#-1].until') IS NULL AS frozen,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at
    FROM (
        SELECT id, owner, status, CAST(data AS TEXT) AS doc FROM onramp_records
        WHERE kind = 'card_payment' AND status <> '' AND owner <> ''
        UNION ALL
        -- As in onramp_deposits, for the payments that no customer has claimed.
        SELECT id, '', status, CAST(data AS TEXT) FROM onramp_records
        WHERE kind = 'card_payment' AND status <> '' AND owner = ''
    )
) AS card_payments;

CREATE VIEW onramp_settlements AS
SELECT *,
    iif(length(ltrim(total, '-')) <= 16, CAST(replace(total, '.', '') AS INTEGER), NULL) AS total_cents,
    iif(length(ltrim(commission, '-')) <= 16, CAST(replace(commission, '.', '') AS INTEGER), NULL) AS commission_cents,
    iif(length(ltrim(paid, '-')) <= 16, CAST(replace(paid, '.', '') AS INTEGER), NULL) AS paid_cents
FROM (
    SELECT
        id,
        owner AS network,
        status,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.from')) AS period_from,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.to')) AS period_to,
        json_extract(doc, '$.body.lines') AS lines,
        json_extract(doc, '$.body.matched') AS matched,
        json_extract(doc, '$.body.total') AS total,
        json_extract(doc, '$.body.commission') AS commission,
        json_extract(doc, '$.body.paid') AS paid,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.paidAt')) AS paid_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at
    FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'settlement' AND owner <> '' AND status <> '')
) AS settlements;

CREATE VIEW onramp_breaks AS
SELECT *,
    iif(length(ltrim(file_amount, '-')) <= 16, CAST(replace(file_amount, '.', '') AS INTEGER), NULL) AS file_amount_cents,
    iif(length(ltrim(books_amount, '-')) <= 16, CAST(replace(books_amount, '.', '') AS INTEGER), NULL) AS books_amount_cents
FROM (
    SELECT
        id,
        owner AS settlement_id,
        status,
        json_extract(doc, '$.body.kind') AS type,
        json_extract(doc, '$.body.network') AS network,
        json_extract(doc, '$.body.reference') AS reference,
        json_extract(doc, '$.body.line') AS line,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.date')) AS file_date,
        json_extract(doc, '$.body.fileAmount') AS file_amount,
        json_extract(doc, '$.body.depositId') AS deposit_id,
        json_extract(doc, '$.body.booksAmount') AS books_amount,
        json_extract(doc, '$.body.resolution') AS resolution,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.resolvedAt')) AS resolved_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at
    FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'break' AND owner <> '' AND status <> '')
) AS breaks;
