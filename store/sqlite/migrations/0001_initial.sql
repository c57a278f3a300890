CREATE TABLE onramp_migrations (
    version INTEGER PRIMARY KEY
) STRICT;

CREATE TABLE onramp_records (
    kind    TEXT    NOT NULL,
    id      TEXT    NOT NULL,
    version INTEGER NOT NULL,
    owner   TEXT    NOT NULL,
    status  TEXT    NOT NULL,
    due     INTEGER, -- microseconds since 1970 UTC; NULL for never
    data    BLOB    NOT NULL
) STRICT;

CREATE UNIQUE INDEX onramp_by_id ON onramp_records (kind, id);

-- Most records lack an owner, a status or a due time, and stay out of these.
CREATE INDEX onramp_by_owner ON onramp_records (kind, owner, id)
    WHERE owner <> '';
CREATE INDEX onramp_by_status ON onramp_records (kind, status, id)
    WHERE status <> '';
CREATE INDEX onramp_by_owner_status ON onramp_records (kind, owner, status, id)
    WHERE owner <> '' AND status <> '';
CREATE INDEX onramp_by_due ON onramp_records (kind, due, id)
    WHERE due IS NOT NULL;
CREATE INDEX onramp_by_status_due ON onramp_records (kind, status, due, id)
    WHERE status <> '' AND due IS NOT NULL;

-- IS, because with = SQLite would plan every "kind = ?" again each time it ran.
CREATE INDEX onramp_by_owner_due ON onramp_records (owner, due, id)
    WHERE kind IS 'delivery' AND due IS NOT NULL;
