-- Every statement of a build that knows only schema version 1 names this column,
-- so from here on such a build can neither read nor write.
ALTER TABLE onramp_records RENAME COLUMN version TO revision;

-- The library migrates the records once it finds this one.
INSERT INTO onramp_records (kind, id, revision, owner, status, data)
SELECT 'format', 'fence', 1, '', '', CAST('{"format":3,"body":{}}' AS BLOB) WHERE EXISTS (SELECT 1 FROM onramp_records);

DROP TABLE IF EXISTS onramp_additions;
