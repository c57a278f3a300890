-- CREATE SCHEMA IF NOT EXISTS would need the right to create one even if it exists.
DO $onramp$ BEGIN
    IF to_regnamespace($name${{schema}}$name$) IS NULL THEN
        CREATE SCHEMA {{schema}};
    END IF;
END $onramp$;

CREATE TABLE {{schema}}.onramp_migrations (
    version integer PRIMARY KEY
);

-- Due times churn while old records pile up, so vacuum goes by a count of dead
-- rows more than by the share of the table.
CREATE TABLE {{schema}}.onramp_records (
    version bigint           NOT NULL,
    due     timestamptz, -- NULL for never
    kind    text COLLATE "C" NOT NULL,
    id      text COLLATE "C" NOT NULL,
    owner   text COLLATE "C" NOT NULL,
    status  text COLLATE "C" NOT NULL,
    data    bytea            NOT NULL,
    CONSTRAINT onramp_by_id PRIMARY KEY (kind, id)
) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 10000);

-- Most records lack an owner, a status or a due time, and stay out of these.
--
-- The first three conditions are spelled so that those of the last three do not
-- imply them. Whatever the statistics say, onramp_scan can then never settle for
-- a broad index where it means a narrow one.
CREATE INDEX onramp_by_owner ON {{schema}}.onramp_records (kind, owner, id)
    WHERE owner > '';
CREATE INDEX onramp_by_status ON {{schema}}.onramp_records (kind, status, id)
    WHERE status > '';
CREATE INDEX onramp_by_due ON {{schema}}.onramp_records (kind, due, id)
    WHERE due > '-infinity';
CREATE INDEX onramp_by_owner_status ON {{schema}}.onramp_records (kind, owner, status, id)
    WHERE owner <> '' AND status <> '';
CREATE INDEX onramp_by_status_due ON {{schema}}.onramp_records (kind, status, due, id)
    WHERE status <> '' AND due IS NOT NULL;
CREATE INDEX onramp_by_owner_due ON {{schema}}.onramp_records (owner, due, id)
    WHERE kind = 'delivery' AND due IS NOT NULL;
