PRAGMA application_id = 1129466711;
PRAGMA user_version = 2;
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
INSERT INTO "alert_log" VALUES(1,1796112000000000,'main','raised',NULL,NULL,1795910400000000,'{"engine":"main","key":"vertical-throw-3","level":"warning","state":"active","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden","detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading."}');
INSERT INTO "alert_log" VALUES(2,1796112000000000,'main','acknowledged','2/E',NULL,NULL,'{"engine":"main","key":"vertical-throw-3","level":"warning","state":"acknowledged","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden","detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading.","by":"2/E"}');
CREATE TABLE alerts (
        engine TEXT NOT NULL,
        key TEXT NOT NULL,
        state TEXT NOT NULL,
        alert TEXT NOT NULL,
        UNIQUE (engine, key)
    );
INSERT INTO "alerts" VALUES('main','vertical-throw-3','acknowledged','{"engine":"main","key":"vertical-throw-3","level":"warning","state":"acknowledged","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden","detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading.","by":"2/E"}');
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
INSERT INTO "baselines" VALUES(3,3,'main',1796025600000000,80.0,0.5,0.0,5,'learnt');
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
INSERT INTO "changes" VALUES(1,1794384000000000,'main','record-work','2/E',NULL,NULL,NULL,'bearing-renewed',4,NULL,1,0);
INSERT INTO "changes" VALUES(2,1796112000000000,'main','withdraw','2/E',NULL,'slip',1793520000000000,NULL,NULL,NULL,3,0);
CREATE TABLE facts (name TEXT PRIMARY KEY, value);
INSERT INTO "facts" VALUES('created',1797748890290619);
INSERT INTO "facts" VALUES('config','{"vessel":"aurora","engines":{"main":{"cycle":"two-stroke","throws":6,"stroke_mm":1200.0,"bearing_span_mm":1250.0,"pin_diameter_mm":480.0,"journal_diameter_mm":480.0,"pin_length_mm":390.0,"web_thickness_mm":260.0,"web_width_mm":800.0,"fillet_radius_mm":30.0,"crank_angles_deg":[0.0,240.0,120.0,180.0,60.0,300.0],"gauge":{"unit":"mm","resolution_mm":0.001}}}}');
INSERT INTO "facts" VALUES('revision:main',5);
CREATE TABLE gauges (
        engine TEXT NOT NULL,
        throw INTEGER NOT NULL,
        heard INTEGER NOT NULL,
        angle_deg REAL NOT NULL,
        opening_mm REAL NOT NULL,
        repeats INTEGER NOT NULL,
        UNIQUE (engine, throw)
    );
CREATE TABLE heard_before_record (digest INTEGER PRIMARY KEY, times INTEGER NOT NULL);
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
    , by_hand INTEGER NOT NULL DEFAULT 0);
INSERT INTO "journal" VALUES(1,1796112000000000,'main','readings','trial',1,0,3328534316687591137,NULL,X'7B2272656164696E6773223A205B7B227468726F77223A20312C2022706F736974696F6E223A20224231222C202276616C7565223A202D302E3030343634313031367D2C207B227468726F77223A20312C2022706F736974696F6E223A202250222C202276616C7565223A20302E307D2C207B227468726F77223A20312C2022706F736974696F6E223A202254222C202276616C7565223A20302E3030353335383938347D2C207B227468726F77223A20312C2022706F736974696F6E223A202253222C202276616C7565223A202D302E307D2C207B227468726F77223A20312C2022706F736974696F6E223A20224232222C202276616C7565223A202D302E3030343634313031367D5D2C2022737572766579223A2022747269616C222C202274696D65223A2022323032362D31312D32325430383A30303A30305A222C20227265666572656E6365223A20747275657D',0);
INSERT INTO "journal" VALUES(2,1796112000000000,'main','action',NULL,NULL,1,9003155542926720975,NULL,X'7B22616374696F6E223A20227265636F72642D776F726B222C20226279223A2022322F45222C2022776F726B223A202262656172696E672D72656E65776564222C202262656172696E67223A20342C202274696D65223A2022323032362D31312D31315430383A30303A30305A227D',0);
INSERT INTO "journal" VALUES(3,1796112000000000,'main','readings','laden',2,0,2176394118024599577,NULL,X'7B22737572766579223A20226C6164656E222C202274696D65223A2022323032362D31312D3239222C202272656164696E6773223A205B7B227468726F77223A20332C2022706F736974696F6E223A20224231222C202276616C7565223A202D302E30363033333332317D2C207B227468726F77223A20332C2022706F736974696F6E223A202250222C202276616C7565223A20302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A202254222C202276616C7565223A20302E30363936363637397D2C207B227468726F77223A20332C2022706F736974696F6E223A202253222C202276616C7565223A202D302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A20224232222C202276616C7565223A202D302E30363033333332317D5D2C202262656172696E6773223A205B7B2262656172696E67223A20342C2022746F705F636C656172616E63655F6D6D223A20302E34357D5D2C2022636F6E646974696F6E223A207B22647261756768745F6166745F6D223A2031312E327D7D',0);
INSERT INTO "journal" VALUES(4,1796112000000000,'main','running','at sea',3,0,-2925656794913607456,NULL,X'7B2272656164696E6773223A205B7B227468726F77223A20332C2022706F736974696F6E223A20224231222C202276616C7565223A202D302E3233323035303830387D2C207B227468726F77223A20332C2022706F736974696F6E223A202250222C202276616C7565223A20302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A202254222C202276616C7565223A20302E3236373934393139327D2C207B227468726F77223A20332C2022706F736974696F6E223A202253222C202276616C7565223A202D302E307D2C207B227468726F77223A20332C2022706F736974696F6E223A20224232222C202276616C7565223A202D302E3233323035303830387D5D2C2022737572766579223A2022617420736561222C202274696D65223A2022323032362D31312D33305430383A30303A30305A222C202272756E6E696E67223A20747275652C2022636F6E646974696F6E223A207B2273706565645F72706D223A2038307D7D',0);
INSERT INTO "journal" VALUES(5,1796112000000000,'main','action',NULL,NULL,1,-8443981298621485467,NULL,X'7B22616374696F6E223A202261636B6E6F776C65646765222C20226279223A2022322F45222C20226B6579223A2022766572746963616C2D7468726F772D33227D',0);
INSERT INTO "journal" VALUES(6,1796112000000000,'main','withdrawn','slip',NULL,1,-2676902081067703192,NULL,X'7B2272656164696E6773223A205B7B227468726F77223A20312C2022706F736974696F6E223A20224231222C202276616C7565223A202D302E3030343634313031367D2C207B227468726F77223A20312C2022706F736974696F6E223A202250222C202276616C7565223A20302E307D2C207B227468726F77223A20312C2022706F736974696F6E223A202254222C202276616C7565223A20302E3030353335383938347D2C207B227468726F77223A20312C2022706F736974696F6E223A202253222C202276616C7565223A202D302E307D2C207B227468726F77223A20312C2022706F736974696F6E223A20224232222C202276616C7565223A202D302E3030343634313031367D5D2C2022737572766579223A2022736C6970222C202274696D65223A2022323032362D31312D30315430383A30303A30305A227D',0);
INSERT INTO "journal" VALUES(7,1796112000000000,'main','action',NULL,NULL,1,-989136701812374524,NULL,X'7B22616374696F6E223A20227769746864726177222C20226279223A2022322F45222C2022737572766579223A2022736C6970227D',0);
CREATE TABLE mqtt_outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        topic TEXT NOT NULL,
        body TEXT NOT NULL,
        retain INTEGER NOT NULL,
        slot TEXT UNIQUE
    );
INSERT INTO "mqtt_outbox" VALUES(2,'crankwatch/aurora/main/alerts/vertical-throw-3','{"engine":"main","key":"vertical-throw-3","level":"warning","state":"active","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden","detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading."}',1,NULL);
INSERT INTO "mqtt_outbox" VALUES(4,'crankwatch/aurora/main/running','{"vessel":"aurora","engine":"main","survey":"at sea","time":"2026-11-30T08:00:00Z","model":"infinite","level":"normal","running":true,"complete":false,"can_tell_unloaded":false,"new_alignment":false,"condition":{"speed_rpm":80.0},"throws":[{"throw":3,"vertical_mm":0.5,"horizontal_mm":0.0,"closure_mm":0.035898,"movement_mm":0.5,"level":"normal","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false}],"bearings":[],"measured":[],"findings":[],"concerns":[],"not_judged":["Running readings of throw 3 are not judged: there is no whole turn, or no baseline at this speed yet."],"estimated":[],"remarks":[]}',1,'crankwatch/aurora/main/running');
INSERT INTO "mqtt_outbox" VALUES(5,'crankwatch/aurora/main/alerts/vertical-throw-3','{"engine":"main","key":"vertical-throw-3","level":"warning","state":"acknowledged","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","since":"2026-12-01T08:00:00Z","peak_level":"warning","throw":3,"survey":"laden","detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading.","by":"2/E"}',1,NULL);
INSERT INTO "mqtt_outbox" VALUES(6,'crankwatch/aurora/main/assessment','{"vessel":"aurora","engine":"main","survey":"laden","time":"2026-11-29T00:00:00Z","model":"infinite","level":"warning","running":false,"complete":false,"can_tell_unloaded":false,"new_alignment":false,"condition":{"draught_aft_m":11.2},"throws":[{"throw":3,"vertical_mm":0.13,"horizontal_mm":0.0,"closure_mm":0.009334,"movement_mm":0.13,"level":"warning","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false,"pin_stress_mpa":2.249,"pin_stress_sd_mpa":0.405,"pin_fillet_stress_mpa":8.9212,"pin_fillet_stress_sd_mpa":10.4387,"journal_fillet_stress_mpa":9.8318,"journal_fillet_stress_sd_mpa":26.5332,"top_centre_moments_knm":[24.476,24.3609],"top_centre_moment_sd_knm":47.3258}],"bearings":[{"bearing":1,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.0,"moment_upper_knm":0.0},{"bearing":2,"vertical_offset_mm":-0.30354,"vertical_sd_mm":0.32777,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.19062,"moment_knm":20.56753,"moment_upper_knm":318.10506},{"bearing":3,"vertical_offset_mm":-0.49594,"vertical_sd_mm":0.39461,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.21869,"moment_knm":24.47851,"moment_upper_knm":296.46662},{"bearing":4,"vertical_offset_mm":-0.54402,"vertical_sd_mm":0.44751,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.24039,"moment_knm":24.25717,"moment_upper_knm":297.26664},{"bearing":5,"vertical_offset_mm":-0.45487,"vertical_sd_mm":0.48333,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.25525,"moment_knm":12.39148,"moment_upper_knm":311.42904},{"bearing":6,"vertical_offset_mm":-0.27636,"vertical_sd_mm":0.3226,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.19132,"moment_knm":19.67192,"moment_upper_knm":287.64669},{"bearing":7,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.00171,"moment_upper_knm":42.19496}],"measured":[{"bearing":4,"top_clearance_mm":0.45}],"findings":[],"concerns":[{"key":"vertical-throw-3","level":"warning","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","throw":3,"detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading."}],"not_judged":["No deflection was read for throws 2 and 4 to 6.","The vertical and horizontal limits are defaults (rules of thumb), not the maker''s."],"estimated":[],"remarks":["Not every throw was read all the way round, so the bands are wider, and a fault near a throw that was left out may not show.","The throw lies outside the range of Iki''s fillet factors, which were clamped (in pin diameters: web width 1.67 taken as 1.6). Give the maker''s pin_fillet_factor if you have it.","Deflections hardly show a zigzag of the bearings, the pattern with the largest moments. The bands and upper bounds allow for one; only measuring the bearings can rule it out.","It is judged together with the other throws of trial."]}',1,'crankwatch/aurora/main/assessment');
INSERT INTO "mqtt_outbox" VALUES(7,'crankwatch/aurora/main/rejected','{"reason": "not JSON: Expecting property name enclosed in double quotes: line 1 column 2 (char 1); send an object as in docs/mqtt.md", "payload": "{"}',0,NULL);
CREATE TABLE receipts (id INTEGER PRIMARY KEY, marks BLOB NOT NULL);
CREATE TABLE rejected (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        engine TEXT NOT NULL,
        source TEXT NOT NULL,           -- readings, commands or influxdb
        reason TEXT NOT NULL,
        payload BLOB NOT NULL
    );
INSERT INTO "rejected" VALUES(1,1796112000000000,'main','readings','not JSON: Expecting property name enclosed in double quotes: line 1 column 2 (char 1); send an object as in docs/mqtt.md',X'7B');
CREATE TABLE ship_entries (identity INTEGER PRIMARY KEY);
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
        readings TEXT, given TEXT, evidence TEXT, joined TEXT,
        UNIQUE (engine, running, name)
    );
INSERT INTO "surveys" VALUES(1,'main',0,'trial',0,1795334400000000,1795334400000000,1795334400000000,NULL,1,0,1,5,0,'{"vessel":"aurora","engine":"main","survey":"trial","time":"2026-11-22T08:00:00Z","model":"infinite","level":"normal","running":false,"complete":false,"can_tell_unloaded":false,"new_alignment":false,"condition":{},"throws":[{"throw":1,"vertical_mm":0.01,"horizontal_mm":0.0,"closure_mm":0.000718,"movement_mm":0.01,"level":"normal","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false,"pin_stress_mpa":0.173,"pin_stress_sd_mpa":0.0328,"pin_fillet_stress_mpa":0.7695,"pin_fillet_stress_sd_mpa":0.5803,"journal_fillet_stress_mpa":0.9699,"journal_fillet_stress_sd_mpa":1.4585,"top_centre_moments_knm":[2.2629,1.4938],"top_centre_moment_sd_knm":2.6079}],"bearings":[{"bearing":1,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.0,"moment_upper_knm":0.0},{"bearing":2,"vertical_offset_mm":0.01974,"vertical_sd_mm":0.21423,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.12253,"moment_knm":1.47917,"moment_upper_knm":31.31571},{"bearing":3,"vertical_offset_mm":0.02921,"vertical_sd_mm":0.40154,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.227,"moment_knm":4.74027,"moment_upper_knm":234.60083},{"bearing":4,"vertical_offset_mm":0.01984,"vertical_sd_mm":0.44472,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.24293,"moment_knm":4.68017,"moment_upper_knm":259.48912},{"bearing":5,"vertical_offset_mm":0.02492,"vertical_sd_mm":0.41703,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.22947,"moment_knm":3.82608,"moment_upper_knm":273.78768},{"bearing":6,"vertical_offset_mm":0.01577,"vertical_sd_mm":0.29063,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.17471,"moment_knm":0.82241,"moment_upper_knm":260.28574},{"bearing":7,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.0,"moment_upper_knm":37.85504}],"measured":[],"findings":[],"concerns":[],"not_judged":["No deflection was read for throws 2 to 6.","The vertical and horizontal limits are defaults (rules of thumb), not the maker''s."],"estimated":[],"remarks":["Not every throw was read all the way round, so the bands are wider, and a fault near a throw that was left out may not show.","The throw lies outside the range of Iki''s fillet factors, which were clamped (in pin diameters: web width 1.67 taken as 1.6). Give the maker''s pin_fillet_factor if you have it.","Deflections hardly show a zigzag of the bearings, the pattern with the largest moments. The bands and upper bounds allow for one; only measuring the bearings can rule it out."]}','{"id":"trial","time":"2026-11-22T08:00:00Z","readings":[[1,0.0,0.005358984,1795334400000000],[1,90.0,-0.0,1795334400000000],[1,150.0,-0.004641016,1795334400000000],[1,210.0,-0.004641016,1795334400000000],[1,270.0,0.0,1795334400000000]],"condition":{"draught_aft_m":null,"draught_fore_m":null,"engine_temperature_c":null,"running_hours":null,"speed_rpm":null,"voyage":null},"running":false,"note":null,"remarks":[],"dated":true,"bearings":[],"bearings_stated":[],"vague":null,"clock_unset":false,"place":null,"measured_by":null,"carried_from":null}',NULL,'{"basis":"0f64edc259ba","ceilings":{"vertical-throw-1":0,"horizontal-throw-1":0,"stress-throw-1":0,"doubtful-throw-1":0,"not-judged":0,"not-assessed":0},"sound":[1]}',NULL);
INSERT INTO "surveys" VALUES(2,'main',0,'laden',0,1795910400000000,1795910400000000,1795996799999999,NULL,0,0,1,5,0,'{"vessel":"aurora","engine":"main","survey":"laden","time":"2026-11-29T00:00:00Z","model":"infinite","level":"warning","running":false,"complete":false,"can_tell_unloaded":false,"new_alignment":false,"condition":{"draught_aft_m":11.2},"throws":[{"throw":3,"vertical_mm":0.13,"horizontal_mm":0.0,"closure_mm":0.009334,"movement_mm":0.13,"level":"warning","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false,"pin_stress_mpa":2.249,"pin_stress_sd_mpa":0.405,"pin_fillet_stress_mpa":8.9212,"pin_fillet_stress_sd_mpa":10.4387,"journal_fillet_stress_mpa":9.8318,"journal_fillet_stress_sd_mpa":26.5332,"top_centre_moments_knm":[24.476,24.3609],"top_centre_moment_sd_knm":47.3258}],"bearings":[{"bearing":1,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.0,"moment_upper_knm":0.0},{"bearing":2,"vertical_offset_mm":-0.30354,"vertical_sd_mm":0.32777,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.19062,"moment_knm":20.56753,"moment_upper_knm":318.10506},{"bearing":3,"vertical_offset_mm":-0.49594,"vertical_sd_mm":0.39461,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.21869,"moment_knm":24.47851,"moment_upper_knm":296.46662},{"bearing":4,"vertical_offset_mm":-0.54402,"vertical_sd_mm":0.44751,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.24039,"moment_knm":24.25717,"moment_upper_knm":297.26664},{"bearing":5,"vertical_offset_mm":-0.45487,"vertical_sd_mm":0.48333,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.25525,"moment_knm":12.39148,"moment_upper_knm":311.42904},{"bearing":6,"vertical_offset_mm":-0.27636,"vertical_sd_mm":0.3226,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.19132,"moment_knm":19.67192,"moment_upper_knm":287.64669},{"bearing":7,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.00171,"moment_upper_knm":42.19496}],"measured":[{"bearing":4,"top_clearance_mm":0.45}],"findings":[],"concerns":[{"key":"vertical-throw-3","level":"warning","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","throw":3,"detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading."}],"not_judged":["No deflection was read for throws 2 and 4 to 6.","The vertical and horizontal limits are defaults (rules of thumb), not the maker''s."],"estimated":[],"remarks":["Not every throw was read all the way round, so the bands are wider, and a fault near a throw that was left out may not show.","The throw lies outside the range of Iki''s fillet factors, which were clamped (in pin diameters: web width 1.67 taken as 1.6). Give the maker''s pin_fillet_factor if you have it.","Deflections hardly show a zigzag of the bearings, the pattern with the largest moments. The bands and upper bounds allow for one; only measuring the bearings can rule it out.","It is judged together with the other throws of trial."]}','{"id":"laden","time":"2026-11-29T00:00:00Z","readings":[[3,0.0,0.06966679,null],[3,90.0,-0.0,null],[3,150.0,-0.06033321,null],[3,210.0,-0.06033321,null],[3,270.0,0.0,null]],"condition":{"draught_aft_m":11.2,"draught_fore_m":null,"engine_temperature_c":null,"running_hours":null,"speed_rpm":null,"voyage":null},"running":false,"note":null,"remarks":[],"dated":true,"bearings":[{"bearing":4,"top_clearance_mm":0.45,"bottom_clearance_mm":null,"bridge_gauge_mm":null,"jack_load_kn":null}],"bearings_stated":[],"vague":"no-time","clock_unset":false,"place":null,"measured_by":null,"carried_from":null}',NULL,'{"basis":"0f64edc259ba","ceilings":{"vertical-throw-3":2,"horizontal-throw-3":0,"stress-throw-3":0,"doubtful-throw-3":0,"not-judged":0,"not-assessed":0},"said":{"vertical-throw-3":{"key":"vertical-throw-3","level":"warning","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","throw":3,"detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading."}},"sound":[3],"joined_with":["trial"]}','{"vessel":"aurora","engine":"main","survey":"laden","time":"2026-11-29T00:00:00Z","model":"infinite","level":"warning","running":false,"complete":false,"can_tell_unloaded":false,"new_alignment":false,"condition":{"draught_aft_m":11.2},"reference":{"survey":"trial","time":"2026-11-22T08:00:00Z","like":true,"learnt":false},"throws":[{"throw":1,"vertical_mm":0.01,"horizontal_mm":0.0,"closure_mm":0.000718,"movement_mm":0.01,"level":"normal","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false,"vertical_change_mm":0.0,"horizontal_change_mm":0.0,"pin_stress_mpa":0.173,"pin_stress_sd_mpa":0.0328,"pin_fillet_stress_mpa":0.6919,"pin_fillet_stress_sd_mpa":0.4819,"journal_fillet_stress_mpa":0.7708,"journal_fillet_stress_sd_mpa":1.1996,"top_centre_moments_knm":[1.8482,1.9085],"top_centre_moment_sd_knm":2.1496},{"throw":3,"vertical_mm":0.13,"horizontal_mm":0.0,"closure_mm":0.009334,"movement_mm":0.13,"level":"warning","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false,"pin_stress_mpa":2.249,"pin_stress_sd_mpa":0.405,"pin_fillet_stress_mpa":11.7165,"pin_fillet_stress_sd_mpa":8.5676,"journal_fillet_stress_mpa":17.0063,"journal_fillet_stress_sd_mpa":21.6733,"top_centre_moments_knm":[11.5912,37.2457],"top_centre_moment_sd_knm":38.6982}],"bearings":[{"bearing":1,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.0,"moment_upper_knm":0.0,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.0,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.0},{"bearing":2,"vertical_offset_mm":-0.10989,"vertical_sd_mm":0.16084,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.09798,"moment_knm":0.11611,"moment_upper_knm":24.58213,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.20018,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.11767},{"bearing":3,"vertical_offset_mm":-0.21772,"vertical_sd_mm":0.3,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.17544,"moment_knm":2.01277,"moment_upper_knm":220.876,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.3776,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.218},{"bearing":4,"vertical_offset_mm":-0.27701,"vertical_sd_mm":0.34192,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.16938,"moment_knm":51.34825,"moment_upper_knm":278.01429,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.41094,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.22972},{"bearing":5,"vertical_offset_mm":-0.14109,"vertical_sd_mm":0.43674,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.21595,"moment_knm":48.10379,"moment_upper_knm":317.41826,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.38432,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.21618},{"bearing":6,"vertical_offset_mm":-0.14873,"vertical_sd_mm":0.27983,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.15964,"moment_knm":43.04645,"moment_upper_knm":293.39758,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.26966,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.16667},{"bearing":7,"vertical_offset_mm":0.0,"vertical_sd_mm":0.0,"horizontal_offset_mm":0.0,"horizontal_sd_mm":0.0,"moment_knm":0.00201,"moment_upper_knm":39.60046,"vertical_change_mm":0.0,"vertical_change_sd_mm":0.0,"horizontal_change_mm":0.0,"horizontal_change_sd_mm":0.0}],"measured":[{"bearing":4,"top_clearance_mm":0.45}],"findings":[],"concerns":[{"key":"vertical-throw-3","level":"warning","message":"Throw 3: vertical deflection +0.130 mm is outside the default warning limit. Check main bearings 3 and 4.","throw":3,"detail":"It is 0.010 mm outside the default warning limit of +0.120 mm. That limit is a rule of thumb, not the maker''s. The shaft sags (bends down) here. If a second reading agrees, measure the clearances, then look at the chocks, the holding-down bolts and the ship''s loading."}],"not_judged":["No deflection was read for throws 2 and 4 to 6.","The vertical and horizontal limits are defaults (rules of thumb), not the maker''s."],"estimated":[],"remarks":["Not every throw was read all the way round, so the bands are wider, and a fault near a throw that was left out may not show.","The throw lies outside the range of Iki''s fillet factors, which were clamped (in pin diameters: web width 1.67 taken as 1.6). Give the maker''s pin_fillet_factor if you have it.","Deflections hardly show a zigzag of the bearings, the pattern with the largest moments. The bands and upper bounds allow for one; only measuring the bearings can rule it out.","It is judged together with the other throws of trial."]}');
INSERT INTO "surveys" VALUES(3,'main',1,'at sea',0,1796025600000000,1796025600000000,1796025600000000,80.0,0,0,1,5,1,'{"vessel":"aurora","engine":"main","survey":"at sea","time":"2026-11-30T08:00:00Z","model":"infinite","level":"normal","running":true,"complete":false,"can_tell_unloaded":false,"new_alignment":false,"condition":{"speed_rpm":80.0},"throws":[{"throw":3,"vertical_mm":0.5,"horizontal_mm":0.0,"closure_mm":0.035898,"movement_mm":0.5,"level":"normal","readings":5,"complete":true,"residual_mm":0.0,"doubtful":false}],"bearings":[],"measured":[],"findings":[],"concerns":[],"not_judged":["Running readings of throw 3 are not judged: there is no whole turn, or no baseline at this speed yet."],"estimated":[],"remarks":[]}','{"id":"at sea","time":"2026-11-30T08:00:00Z","readings":[[3,0.0,0.267949192,1796025600000000],[3,90.0,-0.0,1796025600000000],[3,150.0,-0.232050808,1796025600000000],[3,210.0,-0.232050808,1796025600000000],[3,270.0,0.0,1796025600000000]],"condition":{"draught_aft_m":null,"draught_fore_m":null,"engine_temperature_c":null,"running_hours":null,"speed_rpm":80.0,"voyage":null},"running":true,"note":null,"remarks":[],"dated":true,"bearings":[],"bearings_stated":[],"vague":null,"clock_unset":false,"place":null,"measured_by":null,"carried_from":null}',NULL,'{"basis":"0f64edc259ba","ceilings":{"not-assessed":0},"sound":[3]}',NULL);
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
INSERT INTO "throws_read" VALUES(1,0,'main',0,1795334400000000,1,1795334400000000,'exact',1796112000000000,0);
INSERT INTO "throws_read" VALUES(1,1,'main',0,1795334400000000,1,1795334400000000,'exact',1796112000000000,1);
INSERT INTO "throws_read" VALUES(2,0,'main',0,1795996799999999,3,1795910400000000,'no-time',1796112000000000,1);
INSERT INTO "throws_read" VALUES(2,3,'main',0,1795996799999999,3,1795910400000000,'no-time',1796112000000000,1);
INSERT INTO "throws_read" VALUES(3,0,'main',1,1796025600000000,4,1796025600000000,'exact',1796112000000000,0);
INSERT INTO "throws_read" VALUES(3,3,'main',1,1796025600000000,4,1796025600000000,'exact',1796112000000000,1);
CREATE TABLE trend_outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        survey_row INTEGER UNIQUE,
        alert_log_row INTEGER UNIQUE
    );
CREATE TABLE trend_points (
        survey_row INTEGER PRIMARY KEY,
        engine TEXT NOT NULL,
        running INTEGER NOT NULL,
        micros INTEGER NOT NULL,
        digest INTEGER NOT NULL
    );
CREATE INDEX journal_by_survey ON journal (survey_row, digest);
CREATE INDEX journal_placeless ON journal (digest, packet) WHERE placeless;
CREATE INDEX surveys_by_time ON surveys (engine, running, time);
CREATE INDEX surveys_by_precedence ON surveys (engine, running, precedence);
CREATE INDEX surveys_reference ON surveys (engine, time) WHERE reference;
CREATE INDEX surveys_bulk ON surveys (running DESC, time) WHERE bulk;
CREATE INDEX trend_points_by_time ON trend_points (engine, running, micros);
CREATE INDEX surveys_namesakes ON surveys (engine, running, given, time) WHERE given NOT NULL;
CREATE INDEX throws_read_newest
        ON throws_read (engine, running, throw, figure, precedence, turn);
CREATE INDEX changes_by_action ON changes (engine, action, survey);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('surveys',4);
INSERT INTO "sqlite_sequence" VALUES('mqtt_outbox',7);
COMMIT;
