PRAGMA application_id = 1667786605;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE bookmarks (
        port TEXT PRIMARY KEY, writer TEXT NOT NULL,
        time TEXT NOT NULL, t_s REAL NOT NULL, boot TEXT NOT NULL,
        starting_until_t_s REAL) WITHOUT ROWID;
INSERT INTO "bookmarks" VALUES('1-2','0123456789abcdef','2025-03-01T10:00:50+00:00',3650.0,'0f0e0d0c-0b0a-4908-8706-050403020100',NULL);
CREATE TABLE charges (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        port TEXT NOT NULL, slot INTEGER NOT NULL, started TEXT NOT NULL,
        seen_time TEXT NOT NULL, seen_t_s REAL NOT NULL, seen_boot TEXT NOT NULL,
        state TEXT NOT NULL, voltage_count INTEGER NOT NULL, outcome TEXT NOT NULL,
        size TEXT, label TEXT NOT NULL, in_slot INTEGER NOT NULL,
        duration_s REAL NOT NULL, charging_s REAL NOT NULL, discharging_s REAL NOT NULL,
        unwatched_s REAL NOT NULL, in_mah REAL NOT NULL, out_mah REAL NOT NULL,
        current_ma REAL NOT NULL, peak_count INTEGER, peak_at_s REAL, end_at_s REAL,
        may_continue INTEGER);
INSERT INTO "charges" VALUES(1,'1-2',1,'2025-03-01T09:00:00+00:00','2025-03-01T10:00:40+00:00',3640.0,'0f0e0d0c-0b0a-4908-8706-050403020100','complete',301,'complete','AA','Set A',0,3640.0,50.0,30.0,3550.0,6.94444444444444464181e+00,7.22222222222222320908e-01,0.0,303,3600.0,3630.0,NULL);
CREATE TABLE samples (
        charge_id INTEGER NOT NULL REFERENCES charges ON DELETE CASCADE,
        t_ms INTEGER NOT NULL, state TEXT NOT NULL, voltage_count INTEGER NOT NULL,
        current_ma INTEGER NOT NULL, after_gap INTEGER NOT NULL,
        PRIMARY KEY (charge_id, t_ms)) WITHOUT ROWID;
INSERT INTO "samples" VALUES(1,0,'discharging',168,-87,0);
INSERT INTO "samples" VALUES(1,30000,'charging',266,500,0);
INSERT INTO "samples" VALUES(1,50000,'charging',266,500,0);
INSERT INTO "samples" VALUES(1,3600000,'charging',303,500,1);
INSERT INTO "samples" VALUES(1,3630000,'complete',301,0,0);
CREATE UNIQUE INDEX one_cell_a_slot ON charges (port, slot) WHERE in_slot;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('charges',1);
COMMIT;
