-- Times are milliseconds since 1970. What is large has a table of its own, so that a heartbeat rewrites a small row.

CREATE TABLE solves (
    number          BIGINT  PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    id              TEXT    NOT NULL UNIQUE,
    problem         TEXT    NOT NULL,
    state           TEXT    NOT NULL DEFAULT 'queued',
    key_digest      BYTEA   UNIQUE,
    request_digest  BYTEA,
    created_at      BIGINT  NOT NULL,
    started_at      BIGINT,
    ended_at        BIGINT,
    lease           TEXT,
    spent_ms        BIGINT  NOT NULL DEFAULT 0,
    crashes         BIGINT  NOT NULL DEFAULT 0,
    cancel_asked    BOOLEAN NOT NULL DEFAULT FALSE,
    cancel_heard    BOOLEAN NOT NULL DEFAULT FALSE,
    events          BIGINT  NOT NULL DEFAULT 0,
    answer_bytes    BIGINT  NOT NULL DEFAULT 0,
    error_code      TEXT,
    error_detail    TEXT
);
CREATE INDEX solves_by_state ON solves (state, number);
CREATE INDEX solves_by_end ON solves (ended_at) WHERE ended_at IS NOT NULL;

CREATE TABLE solve_requests (
    id              TEXT    PRIMARY KEY REFERENCES solves (id) ON DELETE CASCADE,
    parameters      TEXT    NOT NULL,
    body            BYTEA   NOT NULL
);

CREATE TABLE solve_answers (
    id              TEXT    PRIMARY KEY REFERENCES solves (id) ON DELETE CASCADE,
    answer          TEXT    NOT NULL
);

CREATE TABLE solve_events (
    id              TEXT    NOT NULL REFERENCES solves (id) ON DELETE CASCADE,
    number          BIGINT  NOT NULL,
    progress        TEXT    NOT NULL,
    PRIMARY KEY (id, number)
);

-- One row, which the readiness check writes.
CREATE TABLE solve_probe (
    id              BIGINT  PRIMARY KEY,
    written_at      BIGINT  NOT NULL,
    filler          BYTEA   NOT NULL
);
ALTER TABLE solve_probe ALTER COLUMN filler SET STORAGE EXTERNAL; -- compressed, it would prove no room
