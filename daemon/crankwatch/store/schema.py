"""The store's tables. Times are microseconds since 1970, UTC.

Version n is the first n migrations. Never edit one that has been released: append another.
"""

MIGRATIONS: tuple[str, ...] = (
    """
    CREATE TABLE facts (name TEXT PRIMARY KEY, value);

    CREATE TABLE journal (
        id INTEGER PRIMARY KEY,
        arrived INTEGER NOT NULL,
        engine TEXT NOT NULL,
        kind TEXT NOT NULL,             -- readings, running, action or withdrawn
        survey TEXT,
        survey_row INTEGER,
        placeless INTEGER NOT NULL,     -- it states neither a survey nor a time
        digest INTEGER NOT NULL,
        packet INTEGER,
        payload BLOB NOT NULL
    );
    -- Repeats are sought within their survey, which keeps index writes local however long the
    -- history. Only a placeless message needs an index over all of it.
    CREATE INDEX journal_by_survey ON journal (survey_row, digest);
    CREATE INDEX journal_placeless ON journal (digest, packet) WHERE placeless;

    CREATE TABLE surveys (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        engine TEXT NOT NULL,
        running INTEGER NOT NULL,
        name TEXT NOT NULL,
        automatic INTEGER NOT NULL DEFAULT 0,
        time INTEGER NOT NULL,
        last INTEGER NOT NULL,
        precedence INTEGER NOT NULL,    -- the time, unless a clock was wrong
        speed_rpm REAL,
        reference INTEGER NOT NULL DEFAULT 0,
        baseline INTEGER NOT NULL DEFAULT 0,
        messages INTEGER NOT NULL DEFAULT 0,
        samples INTEGER NOT NULL DEFAULT 0,
        bulk INTEGER NOT NULL DEFAULT 0,
        assessment TEXT,
        readings TEXT,
        UNIQUE (engine, running, name)
    );
    CREATE INDEX surveys_by_time ON surveys (engine, running, time);
    CREATE INDEX surveys_by_precedence ON surveys (engine, running, precedence);
    CREATE INDEX surveys_reference ON surveys (engine, time) WHERE reference;
    CREATE INDEX surveys_baseline ON surveys (engine) WHERE baseline;
    CREATE INDEX surveys_bulk ON surveys (running DESC, time) WHERE bulk;

    CREATE TABLE alerts (
        engine TEXT NOT NULL,
        key TEXT NOT NULL,
        state TEXT NOT NULL,
        alert TEXT NOT NULL,
        UNIQUE (engine, key)
    );
    CREATE TABLE alert_log (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        engine TEXT NOT NULL,
        event TEXT NOT NULL,
        who TEXT,
        note TEXT,
        survey_time INTEGER,
        alert TEXT NOT NULL
    );

    CREATE TABLE gauges (
        engine TEXT NOT NULL,
        throw INTEGER NOT NULL,
        heard INTEGER NOT NULL,
        angle_deg REAL NOT NULL,
        opening_mm REAL NOT NULL,
        repeats INTEGER NOT NULL,
        UNIQUE (engine, throw)
    );

    CREATE TABLE rejected (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        engine TEXT NOT NULL,
        source TEXT NOT NULL,           -- readings, commands or influxdb
        reason TEXT NOT NULL,
        payload BLOB NOT NULL
    );

    -- AUTOINCREMENT, so that confirming an entry never removes the one that replaced it.
    CREATE TABLE mqtt_outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        topic TEXT NOT NULL,
        body TEXT NOT NULL,
        retain INTEGER NOT NULL,
        slot TEXT UNIQUE
    );
    CREATE TABLE trend_outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        survey_row INTEGER UNIQUE,
        alert_log_row INTEGER UNIQUE
    );
    """,
    """
    CREATE TABLE receipts (id INTEGER PRIMARY KEY, marks BLOB NOT NULL);
    CREATE TABLE ship_entries (identity INTEGER PRIMARY KEY);
    CREATE TABLE heard_before_record (digest INTEGER PRIMARY KEY, times INTEGER NOT NULL);
    CREATE TABLE trend_points (
        survey_row INTEGER PRIMARY KEY,
        engine TEXT NOT NULL,
        running INTEGER NOT NULL,
        micros INTEGER NOT NULL,
        digest INTEGER NOT NULL
    );
    CREATE INDEX trend_points_by_time ON trend_points (engine, running, micros);

    ALTER TABLE journal ADD COLUMN by_hand INTEGER NOT NULL DEFAULT 0;
    UPDATE journal SET by_hand = 1 WHERE packet IS NULL;
    """,
)
