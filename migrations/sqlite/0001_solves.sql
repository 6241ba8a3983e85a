-- Times are milliseconds since 1970. What is large has a table of its own, so that a heartbeat rewrites a small row.

CREATE TABLE solves (
    number          INTEGER PRIMARY KEY AUTOINCREMENT,
    id              TEXT    NOT NULL UNIQUE,
    problem         TEXT    NOT NULL,
    state           TEXT    NOT NULL DEFAULT 'queued',
    key_digest      BLOB    UNIQUE,
    request_digest  BLOB,
    created_at      INTEGER NOT NULL,
    started_at      INTEGER,
    ended_at        INTEGER,
    lease           TEXT,
    spent_ms        INTEGER NOT NULL DEFAULT 0,
    crashes         INTEGER NOT NULL DEFAULT 0,
    cancel_asked    BOOLEAN NOT NULL DEFAULT FALSE,
    cancel_heard    BOOLEAN NOT NULL DEFAULT FALSE,
    events          INTEGER NOT NULL DEFAULT 0,
    answer_bytes    INTEGER NOT NULL DEFAULT 0,
    error_code      TEXT,
    error_detail    TEXT
);
CREATE INDEX solves_by_state ON solves (state, number);
CREATE INDEX solves_by_end ON solves (ended_at) WHERE ended_at IS NOT NULL;

CREATE TABLE solve_requests (
    id              TEXT    PRIMARY KEY REFERENCES solves (id) ON DELETE CASCADE,
    parameters      TEXT    NOT NULL,
    body            BLOB    NOT NULL
);

CREATE TABLE solve_answers (
    id              TEXT    PRIMARY KEY REFERENCES solves (id) ON DELETE CASCADE,
    answer          TEXT    NOT NULL
);

CREATE TABLE solve_events (
    id              TEXT    NOT NULL REFERENCES solves (id) ON DELETE CASCADE,
    number          INTEGER NOT NULL,
    progress        TEXT    NOT NULL,
    PRIMARY KEY (id, number)
) WITHOUT ROWID;

-- One row, which the readiness check writes.
CREATE TABLE solve_probe (
    id              INTEGER PRIMARY KEY,
    written_at      INTEGER NOT NULL,
    filler          BLOB    NOT NULL
);
