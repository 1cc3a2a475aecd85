PRAGMA application_id = 1129466711;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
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
INSERT INTO "alert_log" VALUES(1,1796112000000000,'main','raised',NULL,NULL,1795939200000000,'{"engine":"main","key":"vertical-throw-3","level":"warning","state":"active","message":"Throw 3: vertical deflection is +0.130 mm (sag): 0.010 mm beyond the warning limit of +0.120 mm. Read the throw again, then check the clearances of main bearings 3 and 4, the chocks and holding-down bolts, and the ship''s loading.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden"}');
INSERT INTO "alert_log" VALUES(2,1796112000000000,'main','acknowledged','2/E',NULL,NULL,'{"engine":"main","key":"vertical-throw-3","level":"warning","state":"acknowledged","message":"Throw 3: vertical deflection is +0.130 mm (sag): 0.010 mm beyond the warning limit of +0.120 mm. Read the throw again, then check the clearances of main bearings 3 and 4, the chocks and holding-down bolts, and the ship''s loading.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden","by":"2/E"}');
CREATE TABLE alerts (
        engine TEXT NOT NULL,
        key TEXT NOT NULL,
        state TEXT NOT NULL,
        alert TEXT NOT NULL,
        UNIQUE (engine, key)
    );
INSERT INTO "alerts" VALUES('main','vertical-throw-3','acknowledged','{"engine":"main","key":"vertical-throw-3","level":"warning","state":"acknowledged","message":"Throw 3: vertical deflection is +0.130 mm (sag): 0.010 mm beyond the warning limit of +0.120 mm. Read the throw again, then check the clearances of main bearings 3 and 4, the chocks and holding-down bolts, and the ship''s loading.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden","by":"2/E"}');
CREATE TABLE facts (name TEXT PRIMARY KEY, value);
INSERT INTO "facts" VALUES('created',1797731679770642);
CREATE TABLE gauges (
        engine TEXT NOT NULL,
        throw INTEGER NOT NULL,
        heard INTEGER NOT NULL,
        angle_deg REAL NOT NULL,
        opening_mm REAL NOT NULL,
        repeats INTEGER NOT NULL,
        UNIQUE (engine, throw)
    );
CREATE TABLE journal (
        id INTEGER PRIMARY KEY,
        arrived INTEGER NOT NULL,
        engine TEXT NOT NULL,
        kind TEXT NOT NULL,             -- readings, running or action
        survey TEXT,
        survey_row INTEGER,
        placeless INTEGER NOT NULL,     -- it states neither a survey nor a time
        digest INTEGER NOT NULL,
        packet INTEGER,
        payload BLOB NOT NULL
    );
INSERT INTO "journal" VALUES(1,1796112000000000,'main','readings','trial',1,0,704690359634670293,NULL,X'7B2272656164696E6773223A205B7B227468726F77223A20332C2022706F736974696F6E223A20224231222C202276616C7565223A202D302E3030343634313031367D2C207B227468726F77223A20332C2022706F736974696F6E223A202250222C202276616C7565223A20302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A202254222C202276616C7565223A20302E3030353335383938347D2C207B227468726F77223A20332C2022706F736974696F6E223A202253222C202276616C7565223A202D302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A20224232222C202276616C7565223A202D302E3030343634313031367D5D2C2022737572766579223A2022747269616C222C202274696D65223A2022323032362D31312D32325430383A30303A30305A222C20227265666572656E6365223A20747275657D');
INSERT INTO "journal" VALUES(2,1796112000000000,'main','readings','laden',2,0,5960882672427250908,NULL,X'7B2272656164696E6773223A205B7B227468726F77223A20332C2022706F736974696F6E223A20224231222C202276616C7565223A202D302E30363033333332317D2C207B227468726F77223A20332C2022706F736974696F6E223A202250222C202276616C7565223A20302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A202254222C202276616C7565223A20302E30363936363637397D2C207B227468726F77223A20332C2022706F736974696F6E223A202253222C202276616C7565223A202D302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A20224232222C202276616C7565223A202D302E30363033333332317D5D2C2022737572766579223A20226C6164656E222C202274696D65223A2022323032362D31312D32395430383A30303A30305A222C2022636F6E646974696F6E223A207B22647261756768745F6166745F6D223A2031312E327D2C20226E6F7465223A202247725C75303066365C753030646665227D');
INSERT INTO "journal" VALUES(3,1796112000000000,'main','running','at sea',3,0,-2925656794913607456,NULL,X'7B2272656164696E6773223A205B7B227468726F77223A20332C2022706F736974696F6E223A20224231222C202276616C7565223A202D302E3233323035303830387D2C207B227468726F77223A20332C2022706F736974696F6E223A202250222C202276616C7565223A20302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A202254222C202276616C7565223A20302E3236373934393139327D2C207B227468726F77223A20332C2022706F736974696F6E223A202253222C202276616C7565223A202D302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A20224232222C202276616C7565223A202D302E3233323035303830387D5D2C2022737572766579223A2022617420736561222C202274696D65223A2022323032362D31312D33305430383A30303A30305A222C202272756E6E696E67223A20747275652C2022636F6E646974696F6E223A207B2273706565645F72706D223A2038307D7D');
INSERT INTO "journal" VALUES(4,1796112000000000,'main','action',NULL,NULL,1,-8443981298621485467,NULL,X'7B22616374696F6E223A202261636B6E6F776C65646765222C20226279223A2022322F45222C20226B6579223A2022766572746963616C2D7468726F772D33227D');
CREATE TABLE mqtt_outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        topic TEXT NOT NULL,
        body TEXT NOT NULL,
        retain INTEGER NOT NULL,
        slot TEXT UNIQUE
    );
INSERT INTO "mqtt_outbox" VALUES(3,'crankwatch/aurora/main/alerts/vertical-throw-3','{"engine":"main","key":"vertical-throw-3","level":"warning","state":"active","message":"Throw 3: vertical deflection is +0.130 mm (sag): 0.010 mm beyond the warning limit of +0.120 mm. Read the throw again, then check the clearances of main bearings 3 and 4, the chocks and holding-down bolts, and the ship''s loading.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden"}',1,NULL);
INSERT INTO "mqtt_outbox" VALUES(4,'crankwatch/aurora/main/assessment','{"vessel":"aurora","engine":"main","survey":"laden","time":"2026-11-29T08:00:00Z","model":"infinite","level":"warning","running":false,"complete":false,"can_tell_unloaded":false,"condition":{"draught_aft_m":11.2},"note":"Größe","reference":{"survey":"trial","time":"2026-11-22T08:00:00Z","like":true},"throws":[{"throw":3,"vertical_mm":0.13,"horizontal_mm":0.0,"closure_mm":0.009334,"level":"warning","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false,"vertical_change_mm":0.12,"horizontal_change_mm":0.0,"pin_stress_mpa":2.495,"pin_stress_sd_mpa":0.3,"pin_fillet_stress_mpa":9.898,"pin_fillet_stress_sd_mpa":16.124,"journal_fillet_stress_mpa":10.907,"journal_fillet_stress_sd_mpa":41.292,"top_centre_moments_knm":[27.154,27.0309],"top_centre_moment_sd_knm":73.53}],"bearings":[{"bearing":1,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.0,"moment_upper_knm":0.0,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.0,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.0},{"bearing":2,"vertical_offset_mm":-0.24811,"vertical_sd_mm":0.59808,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.38395,"moment_knm":10.37677,"moment_upper_knm":361.55882,"vertical_change_mm":-0.24025,"vertical_change_sd_mm":0.55386,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.35441},{"bearing":3,"vertical_offset_mm":-0.42961,"vertical_sd_mm":0.73844,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.45286,"moment_knm":25.59508,"moment_upper_knm":378.95289,"vertical_change_mm":-0.41619,"vertical_change_sd_mm":0.68399,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.41802},{"bearing":4,"vertical_offset_mm":-0.46915,"vertical_sd_mm":0.82193,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.49176,"moment_knm":25.35836,"moment_upper_knm":378.73607,"vertical_change_mm":-0.45451,"vertical_change_sd_mm":0.76124,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.45392},{"bearing":5,"vertical_offset_mm":-0.37453,"vertical_sd_mm":0.85384,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.50434,"moment_knm":1.80957,"moment_upper_knm":364.88407,"vertical_change_mm":-0.36272,"vertical_change_sd_mm":0.7906,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.46555},{"bearing":6,"vertical_offset_mm":-0.23422,"vertical_sd_mm":0.55174,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.36968,"moment_knm":20.96172,"moment_upper_knm":343.64368,"vertical_change_mm":-0.22687,"vertical_change_sd_mm":0.51026,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.34124},{"bearing":7,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.00729,"moment_upper_knm":57.47906,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.0,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.0}],"findings":[],"concerns":[{"key":"vertical-throw-3","level":"warning","message":"Throw 3: vertical deflection is +0.130 mm (sag): 0.010 mm beyond the warning limit of +0.120 mm. Read the throw again, then check the clearances of main bearings 3 and 4, the chocks and holding-down bolts, and the ship''s loading.","holds":"warning","throw":3}],"remarks":["Not every throw was read all the way round, so the bands are wider.","The throw lies outside the range of Iki''s fillet factors, which were clamped (in pin diameters: web width 1.67 taken as 1.6). Give the maker''s pin_fillet_factor if you have it.","Deflections hardly show a zigzag of the bearings, the pattern with the largest moments. The bands and upper bounds allow for one; only measuring the bearings can rule it out."]}',1,'crankwatch/aurora/main/assessment');
INSERT INTO "mqtt_outbox" VALUES(5,'crankwatch/aurora/main/running','{"vessel":"aurora","engine":"main","survey":"at sea","time":"2026-11-30T08:00:00Z","model":"infinite","level":"normal","running":true,"complete":false,"can_tell_unloaded":false,"condition":{"speed_rpm":80.0},"throws":[{"throw":3,"vertical_mm":0.5,"horizontal_mm":0.0,"closure_mm":0.035898,"level":"normal","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false}],"bearings":[],"findings":[],"concerns":[],"remarks":[]}',1,'crankwatch/aurora/main/running');
INSERT INTO "mqtt_outbox" VALUES(6,'crankwatch/aurora/main/alerts/vertical-throw-3','{"engine":"main","key":"vertical-throw-3","level":"warning","state":"acknowledged","message":"Throw 3: vertical deflection is +0.130 mm (sag): 0.010 mm beyond the warning limit of +0.120 mm. Read the throw again, then check the clearances of main bearings 3 and 4, the chocks and holding-down bolts, and the ship''s loading.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden","by":"2/E"}',1,NULL);
INSERT INTO "mqtt_outbox" VALUES(7,'crankwatch/aurora/main/rejected','{"reason": "not JSON: Expecting property name enclosed in double quotes: line 1 column 2 (char 1); send an object as in docs/mqtt.md", "payload": "{"}',0,NULL);
CREATE TABLE rejected (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        engine TEXT NOT NULL,
        source TEXT NOT NULL,           -- readings, commands or influxdb
        reason TEXT NOT NULL,
        payload BLOB NOT NULL
    );
INSERT INTO "rejected" VALUES(1,1796112000000000,'main','readings','not JSON: Expecting property name enclosed in double quotes: line 1 column 2 (char 1); send an object as in docs/mqtt.md',X'7B');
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
INSERT INTO "surveys" VALUES(1,'main',0,'trial',0,1795334400000000,1795334400000000,1795334400000000,NULL,1,0,1,5,0,'{"vessel":"aurora","engine":"main","survey":"trial","time":"2026-11-22T08:00:00Z","model":"infinite","level":"normal","running":false,"complete":false,"can_tell_unloaded":false,"condition":{},"throws":[{"throw":3,"vertical_mm":0.01,"horizontal_mm":0.0,"closure_mm":0.000718,"level":"normal","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false,"pin_stress_mpa":0.192,"pin_stress_sd_mpa":0.026,"pin_fillet_stress_mpa":0.762,"pin_fillet_stress_sd_mpa":9.793,"journal_fillet_stress_mpa":0.841,"journal_fillet_stress_sd_mpa":25.134,"top_centre_moments_knm":[2.0759,2.0922],"top_centre_moment_sd_knm":44.7352}],"bearings":[{"bearing":1,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.0,"moment_upper_knm":0.0},{"bearing":2,"vertical_offset_mm":-0.00481,"vertical_sd_mm":0.3519,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.23382,"moment_knm":0.17804,"moment_upper_knm":210.58967},{"bearing":3,"vertical_offset_mm":-0.00846,"vertical_sd_mm":0.43292,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.27575,"moment_knm":0.45306,"moment_upper_knm":215.54064},{"bearing":4,"vertical_offset_mm":-0.00958,"vertical_sd_mm":0.48257,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.29943,"moment_knm":0.48452,"moment_upper_knm":215.5744},{"bearing":5,"vertical_offset_mm":-0.00824,"vertical_sd_mm":0.50311,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.30714,"moment_knm":0.0721,"moment_upper_knm":217.83257},{"bearing":6,"vertical_offset_mm":-0.0061,"vertical_sd_mm":0.3292,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.22512,"moment_knm":0.90875,"moment_upper_knm":197.21791},{"bearing":7,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.00019,"moment_upper_knm":34.99994}],"findings":[],"concerns":[],"remarks":["Not every throw was read all the way round, so the bands are wider.","The throw lies outside the range of Iki''s fillet factors, which were clamped (in pin diameters: web width 1.67 taken as 1.6). Give the maker''s pin_fillet_factor if you have it.","Deflections hardly show a zigzag of the bearings, the pattern with the largest moments. The bands and upper bounds allow for one; only measuring the bearings can rule it out."]}','{"id":"trial","time":"2026-11-22T08:00:00Z","readings":[[3,0.0,0.005358984,1795334400000000],[3,90.0,-0.0,1795334400000000],[3,150.0,-0.004641016,1795334400000000],[3,210.0,-0.004641016,1795334400000000],[3,270.0,0.0,1795334400000000]],"condition":{"draught_aft_m":null,"draught_fore_m":null,"engine_temperature_c":null,"running_hours":null,"speed_rpm":null,"voyage":null},"running":false,"note":null,"remarks":[],"dated":true}');
INSERT INTO "surveys" VALUES(2,'main',0,'laden',0,1795939200000000,1795939200000000,1795939200000000,NULL,0,0,1,5,0,'{"vessel":"aurora","engine":"main","survey":"laden","time":"2026-11-29T08:00:00Z","model":"infinite","level":"warning","running":false,"complete":false,"can_tell_unloaded":false,"condition":{"draught_aft_m":11.2},"note":"Größe","reference":{"survey":"trial","time":"2026-11-22T08:00:00Z","like":true},"throws":[{"throw":3,"vertical_mm":0.13,"horizontal_mm":0.0,"closure_mm":0.009334,"level":"warning","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false,"vertical_change_mm":0.12,"horizontal_change_mm":0.0,"pin_stress_mpa":2.495,"pin_stress_sd_mpa":0.3,"pin_fillet_stress_mpa":9.898,"pin_fillet_stress_sd_mpa":16.124,"journal_fillet_stress_mpa":10.907,"journal_fillet_stress_sd_mpa":41.292,"top_centre_moments_knm":[27.154,27.0309],"top_centre_moment_sd_knm":73.53}],"bearings":[{"bearing":1,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.0,"moment_upper_knm":0.0,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.0,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.0},{"bearing":2,"vertical_offset_mm":-0.24811,"vertical_sd_mm":0.59808,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.38395,"moment_knm":10.37677,"moment_upper_knm":361.55882,"vertical_change_mm":-0.24025,"vertical_change_sd_mm":0.55386,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.35441},{"bearing":3,"vertical_offset_mm":-0.42961,"vertical_sd_mm":0.73844,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.45286,"moment_knm":25.59508,"moment_upper_knm":378.95289,"vertical_change_mm":-0.41619,"vertical_change_sd_mm":0.68399,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.41802},{"bearing":4,"vertical_offset_mm":-0.46915,"vertical_sd_mm":0.82193,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.49176,"moment_knm":25.35836,"moment_upper_knm":378.73607,"vertical_change_mm":-0.45451,"vertical_change_sd_mm":0.76124,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.45392},{"bearing":5,"vertical_offset_mm":-0.37453,"vertical_sd_mm":0.85384,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.50434,"moment_knm":1.80957,"moment_upper_knm":364.88407,"vertical_change_mm":-0.36272,"vertical_change_sd_mm":0.7906,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.46555},{"bearing":6,"vertical_offset_mm":-0.23422,"vertical_sd_mm":0.55174,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.36968,"moment_knm":20.96172,"moment_upper_knm":343.64368,"vertical_change_mm":-0.22687,"vertical_change_sd_mm":0.51026,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.34124},{"bearing":7,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.00729,"moment_upper_knm":57.47906,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.0,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.0}],"findings":[],"concerns":[{"key":"vertical-throw-3","level":"warning","message":"Throw 3: vertical deflection is +0.130 mm (sag): 0.010 mm beyond the warning limit of +0.120 mm. Read the throw again, then check the clearances of main bearings 3 and 4, the chocks and holding-down bolts, and the ship''s loading.","holds":"warning","throw":3}],"remarks":["Not every throw was read all the way round, so the bands are wider.","The throw lies outside the range of Iki''s fillet factors, which were clamped (in pin diameters: web width 1.67 taken as 1.6). Give the maker''s pin_fillet_factor if you have it.","Deflections hardly show a zigzag of the bearings, the pattern with the largest moments. The bands and upper bounds allow for one; only measuring the bearings can rule it out."]}','{"id":"laden","time":"2026-11-29T08:00:00Z","readings":[[3,0.0,0.06966679,1795939200000000],[3,90.0,-0.0,1795939200000000],[3,150.0,-0.06033321,1795939200000000],[3,210.0,-0.06033321,1795939200000000],[3,270.0,0.0,1795939200000000]],"condition":{"draught_aft_m":11.2,"draught_fore_m":null,"engine_temperature_c":null,"running_hours":null,"speed_rpm":null,"voyage":null},"running":false,"note":"Größe","remarks":[],"dated":true}');
INSERT INTO "surveys" VALUES(3,'main',1,'at sea',0,1796025600000000,1796025600000000,1796025600000000,80.0,0,1,1,5,1,'{"vessel":"aurora","engine":"main","survey":"at sea","time":"2026-11-30T08:00:00Z","model":"infinite","level":"normal","running":true,"complete":false,"can_tell_unloaded":false,"condition":{"speed_rpm":80.0},"throws":[{"throw":3,"vertical_mm":0.5,"horizontal_mm":0.0,"closure_mm":0.035898,"level":"normal","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false}],"bearings":[],"findings":[],"concerns":[],"remarks":[]}','{"id":"at sea","time":"2026-11-30T08:00:00Z","readings":[[3,0.0,0.267949192,1796025600000000],[3,90.0,-0.0,1796025600000000],[3,150.0,-0.232050808,1796025600000000],[3,210.0,-0.232050808,1796025600000000],[3,270.0,0.0,1796025600000000]],"condition":{"draught_aft_m":null,"draught_fore_m":null,"engine_temperature_c":null,"running_hours":null,"speed_rpm":80.0,"voyage":null},"running":true,"note":null,"remarks":[],"dated":true}');
CREATE TABLE trend_outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        survey_row INTEGER UNIQUE,
        alert_log_row INTEGER UNIQUE
    );
CREATE INDEX journal_by_survey ON journal (survey_row, digest);
CREATE INDEX journal_placeless ON journal (digest, packet) WHERE placeless;
CREATE INDEX surveys_by_time ON surveys (engine, running, time);
CREATE INDEX surveys_by_precedence ON surveys (engine, running, precedence);
CREATE INDEX surveys_reference ON surveys (engine, time) WHERE reference;
CREATE INDEX surveys_baseline ON surveys (engine) WHERE baseline;
CREATE INDEX surveys_bulk ON surveys (running DESC, time) WHERE bulk;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('surveys',3);
INSERT INTO "sqlite_sequence" VALUES('mqtt_outbox',7);
COMMIT;
