-- Additions are counted apart from migrations, so that a build that knows fewer
-- of them still starts.
CREATE TABLE onramp_additions (
    version INTEGER PRIMARY KEY
) STRICT;
