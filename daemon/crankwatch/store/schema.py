"""The store's tables. Times are microseconds since 1970, UTC.

Version n is the first n migrations. Never edit one that has been released: append another.
"""

# For surveys that the index lacks: those of version 1, and after damage. 1767225600000000 is
# 2026, before which the computer's clock was wrong.
INDEX_THROWS_READ = """
    INSERT OR IGNORE INTO throws_read
    SELECT id, 0, engine, running,
           iif(arrived < 1767225600000000, precedence, min(precedence, arrived)), turn, time,
           iif(json_valid(readings) AND readings LIKE '%"dated":false%', NULL, 'exact'), arrived, 0
    FROM (SELECT *,
                 coalesce((SELECT min(arrived) FROM journal WHERE survey_row = s.id), time) arrived,
                 coalesce((SELECT min(id) FROM journal WHERE survey_row = s.id), 0) turn
          FROM surveys s);
    INSERT OR IGNORE INTO throws_read
    SELECT s.id, json_extract(t.value, '$.throw'), s.engine, s.running, r.precedence, r.turn,
           r.time, r.stated, r.arrived, json_extract(t.value, '$.vertical_mm') NOT NULL
    FROM surveys s JOIN throws_read r ON r.survey_row = s.id AND r.throw = 0,
         json_each(iif(json_valid(s.assessment), s.assessment, '{}'), '$.throws') t;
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
    UPDATE journal SET placeless = 1 WHERE kind = 'withdrawn';
    -- Sheets used to pass for fitted gauges. A real one is noted again with its next message.
    DELETE FROM gauges WHERE heard IN (SELECT arrived FROM journal WHERE by_hand);

    ALTER TABLE surveys ADD COLUMN given TEXT;      -- the id as sent, where it was taken already
    ALTER TABLE surveys ADD COLUMN evidence TEXT;
    ALTER TABLE surveys ADD COLUMN joined TEXT;     -- a part survey, assessed with the rest
    CREATE INDEX surveys_namesakes ON surveys (engine, running, given, time) WHERE given NOT NULL;

    CREATE TABLE throws_read (
        survey_row INTEGER NOT NULL,
        throw INTEGER NOT NULL,         -- 0 for the survey as a whole
        engine TEXT NOT NULL,
        running INTEGER NOT NULL,
        precedence INTEGER NOT NULL,
        turn INTEGER NOT NULL,
        time INTEGER NOT NULL,
        stated TEXT,                    -- exact, no-time or no-zone
        arrived INTEGER NOT NULL,
        figure INTEGER NOT NULL,
        UNIQUE (survey_row, throw)
    );
    CREATE INDEX throws_read_newest
        ON throws_read (engine, running, throw, figure, precedence, turn);
    """
    + INDEX_THROWS_READ
    + """
    UPDATE surveys SET precedence = (
        SELECT precedence FROM throws_read WHERE survey_row = id AND throw = 0
    ) WHERE precedence > (SELECT precedence FROM throws_read WHERE survey_row = id AND throw = 0);

    CREATE TABLE baselines (
        survey_row INTEGER NOT NULL,
        throw INTEGER NOT NULL,
        engine TEXT NOT NULL,
        precedence INTEGER NOT NULL,
        speed_rpm REAL,
        vertical_mm REAL NOT NULL,
        horizontal_mm REAL NOT NULL,
        readings INTEGER NOT NULL,
        trust TEXT NOT NULL,
        UNIQUE (survey_row, throw)
    );
    INSERT OR IGNORE INTO baselines
    SELECT s.id, json_extract(t.value, '$.throw'), s.engine, s.precedence, s.speed_rpm,
           json_extract(t.value, '$.vertical_mm'), json_extract(t.value, '$.horizontal_mm'),
           json_extract(t.value, '$.readings'), 'confirmed'
    FROM surveys s, json_each(iif(json_valid(s.assessment), s.assessment, '{}'), '$.throws') t
    WHERE s.baseline AND json_extract(t.value, '$.complete');
    DROP INDEX surveys_baseline;

    CREATE TABLE changes (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        engine TEXT NOT NULL,
        action TEXT NOT NULL,
        who TEXT NOT NULL,
        note TEXT,
        survey TEXT,
        survey_time INTEGER,
        work TEXT,
        bearing INTEGER,
        from_engine TEXT,
        last_row INTEGER NOT NULL DEFAULT 0,
        withdrawn INTEGER NOT NULL DEFAULT 0
    );
    CREATE INDEX changes_by_action ON changes (engine, action, survey);
    INSERT INTO changes (time, engine, action, who, note, survey)
    SELECT arrived, engine, lower(trim(json_extract(asked, '$.action'))) action,
           json_extract(asked, '$.by'), json_extract(asked, '$.note'),
           trim(json_extract(asked, '$.survey'))
    FROM (SELECT *, iif(json_valid(CAST(payload AS TEXT)), CAST(payload AS TEXT), '{}') asked
          FROM journal WHERE kind = 'action')
    WHERE action IN ('withdraw', 'reference', 'unreference', 'reset-baseline') ORDER BY id;
    """,
)
