-- Additions are counted apart from migrations, so that a build that knows fewer
-- of them still starts. Every role that opens the store reads the count.
CREATE TABLE {{schema}}.onramp_additions (
    version integer PRIMARY KEY
);
GRANT SELECT ON {{schema}}.onramp_additions TO PUBLIC;
