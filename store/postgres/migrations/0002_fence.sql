-- Every statement of a build that knows only schema version 1 names this column,
-- so from here on such a build can neither read nor write. Renaming waits for the
-- transactions that are using the table.
ALTER TABLE {{schema}}.onramp_records RENAME COLUMN version TO revision;

-- The library migrates the records once it finds this one.
INSERT INTO {{schema}}.onramp_records (kind, id, revision, owner, status, data)
SELECT 'format', 'fence', 1, '', '', '{"format":3,"body":{}}' WHERE EXISTS (SELECT FROM {{schema}}.onramp_records);

SET LOCAL client_min_messages = warning;
DROP TABLE IF EXISTS {{schema}}.onramp_additions;
DROP FUNCTION IF EXISTS {{schema}}.onramp_commit, {{schema}}.onramp_commit_shared, {{schema}}.onramp_commit_batch;
