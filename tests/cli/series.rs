//! Logs as loggers and spreadsheets write them give one result, or a message that names the cause and the key.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};

use crate::driver::{Ran, Sandbox, assert_close};

pub const HOURS: &str = "units = { x = 'm', t = 'h', u = '°C' }\n";
pub const SLAB: &str = "layer = { thickness = 1, diffusivity = 0.01 }\nright.flux = 0\n";

/// Holds the left end to a series, and reads it back there at `times`.
pub fn read_back(top: &str, keys: &str, table: impl AsRef<[u8]>, times: &str) -> (Sandbox, Ran) {
    let sandbox = Sandbox::with(format!(
        "{top}{SLAB}left.value = {{ series = 'log.csv'{keys} }}\nsolution = {{ times = [{times}], probes = [0] }}"
    ));
    let ran = sandbox.write("experiments/log.csv", table).run("all --formats csv");
    (sandbox, ran)
}

#[track_caller]
pub fn gives((sandbox, ran): (Sandbox, Ran), expected: &[f64]) -> Ran {
    let ran = ran.exits(0);
    assert_close(&sandbox.column("probes", "u"), expected, 1e-9);
    ran
}

/// Thirty hours across the end of a month, in which the value is 2.5 more than the hour.
fn log(header: &str, row: impl Fn(NaiveDateTime, f64) -> String) -> String {
    let start = NaiveDate::from_ymd_opt(2031, 5, 31).unwrap().and_hms_opt(6, 0, 0).unwrap();
    let rows = (0..=30).map(|hour| row(start + TimeDelta::hours(hour), hour as f64 + 2.5) + "\n");
    format!("{header}\n{}", rows.collect::<String>())
}

/// The same, with `V` in the pattern for the value.
fn patterned(header: &str, pattern: &str) -> String {
    log(header, |time, value| time.format(pattern).to_string().replace('V', &value.to_string()))
}

#[test]
fn dates_in_any_usual_form_give_one_series() {
    let forms = [
        ("time,air", "%Y-%m-%dT%H:%M:%SZ,V"),
        ("air,when", "V,%Y/%m/%d %H:%M"),
        ("Date,Time,Air", "%m/%d/%Y,%I:%M %p,V"),
        ("Time,Date,Air", "%H:%M:%S,%d-%b-%y,V"),
        ("Datum;Wert", "%d.%m.%Y %H:%M;V"),
        ("date\tair", "%d/%m/%y %-H:%M\tV"),
        ("STAMP,air", "%Y%m%d%H%M,V"),
        ("# YYYYMMDD,HH,T", "%Y%m%d,%-H,V"),
        ("Year,Month,Day,Hour,air", "%Y,%-m,%-d,%-H,V"),
        ("timestamp air", "%Y-%m-%d %H:%M:%S V"),
        ("Date        Time   Air temperature (°C)", "%Y-%m-%d  %H:%M  V"),
        ("Site 4, north\nlatitude,longitude,height\n52.1,4.3,7\n\ntime,air", "%Y-%m-%d %H:%M,V"),
        ("time,air\n-,°C", "%Y-%m-%d %H:%M:%S%.3f+01:00,V"),
        ("", "%Y-%m-%d %H:%M,V"),
    ];
    let mut tables: Vec<String> = forms.iter().map(|(header, pattern)| patterned(header, pattern)).collect();
    let plain = patterned("time,air", "%Y-%m-%d %H:%M,V");
    let (header, rows) = plain.split_once('\n').unwrap();
    tables.extend([
        plain.replace("06-01 00:00", "05-31 24:00"),
        plain.replace(" 00:00", ""),
        plain.replace(',', ";").replace('.', ","),
        format!("{header}\n{}", rows.lines().rev().map(|row| format!("{row}\n")).collect::<String>()),
        format!(
            ",{header}\n{}",
            rows.lines().enumerate().map(|(n, row)| format!("{n},{row}\n")).collect::<String>()
        ),
        format!("{plain}Average,17.5\nEnd of file\n").replace("2031-06-01 03", "time,air\n2031-06-01 03"),
    ]);
    for table in tables {
        gives(read_back(HOURS, "", &table, "0.5, 29"), &[3.0, 31.5]);
    }
    gives(read_back(HOURS, ", time_format = '%s'", patterned("unix,air", "%s,V"), "29"), &[31.5]);
    gives(
        read_back(HOURS, ", time_format = '%j of %Y at %Hh'", patterned("a,b", "%j of %Y at %Hh,V"), "29"),
        &[31.5],
    );
}

#[test]
fn day_and_month_are_never_guessed() {
    let two_days = "time,air\n05/06/2031 00:00,1\n05/06/2031 12:00,2\n05/07/2031 00:00,3\n";
    read_back(HOURS, "", two_days, "24").1.exits(2).says("log.csv:2").says("time_format = \"%m/%d/%Y\"");
    gives(read_back(HOURS, ", time_format = 'mdy'", two_days, "24"), &[3.0]);
    gives(read_back(HOURS, ", time_format = 'DD/MM/YYYY'", two_days, "720"), &[3.0]);

    let one_day = two_days.replace("05/07/2031 00:00", "05/06/2031 18:00");
    gives(read_back(HOURS, "", &one_day, "18"), &[3.0]);
    read_back(&format!("{HOURS}origin = 2031-05-06\n"), "", &one_day, "18").1.exits(2).says("told apart");
    let year_first = "time,air\n21.04.08 23:00,1\n21.04.09 00:00,2\n";
    read_back(HOURS, "", year_first, "1").1.exits(2).says("%y.%m.%d");
}

#[test]
fn dates_count_from_the_origin_and_offsets_are_honoured() {
    let summer_ends =
        "time,air\n2031-10-26T01:00+02:00,0\n2031-10-26T02:00+02:00,1\n2031-10-26T02:00+01:00,4\n";
    gives(read_back(HOURS, "", summer_ends, "2"), &[4.0]);
    let from_utc = format!("{HOURS}origin = 2031-10-26T00:00:00Z\n");
    gives(read_back(&from_utc, "", summer_ends, "0.5, 2031-10-26T02:00:00+01:00"), &[2.5, 4.0]);

    let two_clocks = |keys: &str| {
        let sandbox = Sandbox::with(format!(
            "{HOURS}{SLAB}series.a.file = 'a.csv'\nseries.b = {{ file = 'b.csv'{keys} }}\nleft.value = 'a + b'\n\
             origin = '2031-05-06 12:00 +0200'\nsolution = {{ times = [1], probes = [0] }}"
        ));
        sandbox
            .write("experiments/a.csv", "\"Time, GMT-05:00\",a\n2031-05-06 00:00,0\n2031-05-07 00:00,24\n");
        let ran = sandbox.write("experiments/b.csv", "time,b\n2031-05-06,0\n2031-05-07,2400\n").run("all");
        (sandbox, ran)
    };
    gives(two_clocks(""), &[1306.0]).says("b.csv:2").says("`utc_offset`");
    gives(two_clocks(", utc_offset = 'UTC'"), &[1106.0]).never_says("warning");
}

#[test]
fn columns_are_found_by_name_and_never_guessed() {
    let table = "\"t [min]\",Air temp. (°C),Air speed,Soil\n0,1,5,9\n120,3,7,11\n";
    for (column, expected) in [("'AIR_TEMP'", 2.0), ("'air s'", 6.0), ("4", 10.0), ("'Soil (K)'", 10.0)] {
        gives(read_back(HOURS, &format!(", column = {column}"), table, "1"), &[expected]);
    }
    read_back(HOURS, "", table, "1").1.exits(2).says("3 `Air speed`").says("`column`");
    read_back(HOURS, ", column = 'air'", table, "1").1.exits(2).says("could be 2");
    read_back(HOURS, ", column = 'soyl'", table, "1").1.exits(2).says("did you mean `Soil`");
    read_back(HOURS, ", column = 5", table, "1").1.exits(2).says("from 1 to 4");
    read_back(HOURS, "", patterned("from,to,air", "%F %R,%F %R,V"), "1")
        .1
        .exits(2)
        .says("pick one with `time`");
    gives(read_back("", "", "hours,t_out\n0,0\n1,10\n2,20\n3,30\n", "2"), &[20.0]);
}

#[test]
fn the_unit_of_time_comes_from_the_header_or_the_key() {
    for header in [
        "time (min),u",
        "t [min],u",
        "time_min,u",
        "minutes,u",
        "time,u\nmin,°C",
        "t / min,u",
        "TIME (MIN),U",
    ] {
        gives(read_back(HOURS, "", format!("{header}\n0,0\n120,2\n"), "1"), &[1.0]);
    }
    gives(read_back(HOURS, "", "elapsed,u\n0:00,0\n48:00:00,48\n", "30"), &[30.0]);
    gives(read_back(HOURS, ", time_unit = 'd'", "0,0\n1,24\n", "5"), &[5.0]);
    gives(read_back("", "", "time (min),u\n0,0\n120,2\n", "60"), &[1.0]);
    gives(read_back(HOURS, "", "time (ticks),u (K)\n0,0\n2,2\n", "1"), &[1.0])
        .says("`time_unit`")
        .says("never converted");

    read_back(HOURS, "", "time (m),u\n0,0\n120,2\n", "1").1.exits(2).says("`m` is not a unit of time");
    read_back("", "", patterned("a,b", "%Y%m%d%H,V"), "1").1.exits(2).says("add `units =");
    read_back(HOURS, "", "0,0\n1,24\n", "5").1.exits(2).says("is its unit of time the model's, h?");
}

#[test]
fn gaps_are_bridged_with_one_warning_and_markers_are_caught() {
    let gaps = "hour,u\n0,0\n1,\n2,2\n3,NaN\n4,NA\n5,M\n6,6\n";
    let ran = gives(read_back(HOURS, ", missing = ['M']", gaps, "1, 4"), &[1.0, 4.0]);
    ran.says_once("warning").says("4 values missing").says("4 h, from 2 h");
    read_back(HOURS, "", gaps, "1").1.exits(2).says("missing = [\"M\"]");

    let marked = "hour,temperature\n0,14\n1,15\n2,-999\n3,17\n4,16\n";
    read_back("", "", marked, "2").1.exits(2).says("log.csv:4").says("missing = [-999]");
    gives(read_back("", ", missing = [-999]", marked, "2"), &[16.0]);
    gives(read_back("", ", missing = []", marked, "2"), &[-999.0]);

    let late = patterned("time,air", "%F %R,V").replacen(",2.5", ",", 1);
    read_back(HOURS, "", late, "2").1.exits(2).says("origin = 2031-05-31T07:00:00");
    let outage = patterned("time,air", "%F %R,V") + "2031-06-09 00:00,1\n";
    read_back(HOURS, "", outage, "2").1.exits(0).says("no rows for 180 h");
}

#[test]
fn a_period_leads_the_last_row_back_to_the_first() {
    let day = "hour,temperature\n1,4\n2,9\n3,12\n4,7\n";
    gives(read_back("", ", repeat = true", day, "18"), &[12.0]).says("`period = 4`");
    gives(read_back("parameters.P = 2\n", ", period = '2 * P'", day, "0.5, 18"), &[5.5, 9.0])
        .never_says("warning");
    read_back("", ", period = 2", day, "1").1.exits(2).says("the rows span 3");
    // A gap at the end does not shorten the period.
    gives(read_back("", ", repeat = true", "0,0\n1,6\n4,NA\n", "5"), &[6.0]);
}

#[test]
fn a_fault_in_every_row_is_reported_once_under_the_files_own_path() {
    let sandbox = Sandbox::new();
    let path = sandbox.path("elsewhere/log.csv").display().to_string().replace('\\', "/");
    let rows: String = (0..90).map(|hour| format!("{hour},{hour} C\n")).collect();
    sandbox.write(&path, format!("{rows}90,1\n"));
    sandbox.write("experiments/a.toml", format!("{SLAB}left.value = {{ series = '{path}' }}"));
    sandbox.run("all").exits(2).says_once("is not a number").says("89 more rows").says(&format!("{path}:1"));
    assert!(!sandbox.read("output/report.md").contains("elsewhere"));
}

/// A slab that is sealed and heated evenly holds the integral of its source.
#[test]
fn a_named_series_serves_in_a_source_with_every_corner_and_jump() {
    let pulse = "t,power\n0,0\n500,0\n500.001,1000\n500.002,0\n700,0\n700,2\n701,2\n701,0\n1000,0\n";
    for given in ["", ", scheme = 'crank-nicolson'"] {
        let sandbox = Sandbox::with(format!(
            "series.power.file = 'pulse.csv'\nlayer = {{ thickness = 1, diffusivity = 1, source = '2 * x * power' }}\n\
             left.flux = 'max(power - 500, 0)'\nright.flux = 0\nsolution = {{ times = [600, 1000]{given} }}"
        ));
        sandbox.write("experiments/pulse.csv", pulse).run("all").exits(0);
        assert_close(&sandbox.column("balance", "content"), &[1.25, 3.25], 1e-4);
        sandbox.run("verify output").exits(0);
        sandbox.edit("experiments/a.toml", "1000]", "1001]").run("check").exits(2).says("pulse.csv:10");
    }
}

#[test]
fn a_measured_profile_gives_each_layer_its_own_side_of_a_jump() {
    let sandbox = Sandbox::with(
        "units = { x = 'm', t = 's' }\ninitial = { series = 'core.csv' }\nleft.flux = 0\nright.flux = 0\n\
         layer = [{ thickness = 0.1, diffusivity = 1 }, { thickness = 0.2, diffusivity = 1 }, { thickness = 0.1, diffusivity = 1 }]\n\
         solution = { times = [0, 9], probes = [0.3] }",
    );
    sandbox.write("experiments/core.csv", "u,depth (cm)\n8,40\n8,30\n3,30\n0,0\n").run("all").exits(0);
    assert_close(&sandbox.column("probes", "exact"), &[3.0, 8.0, 3.125, 3.125], 1e-8);
    sandbox.run("verify output").exits(0);
    sandbox.edit("experiments/core.csv", "(cm)", "(mm)").run("check").exits(2).says("does not cover");
}

#[test]
fn check_and_the_report_say_how_a_file_was_read() {
    let (sandbox, _) = read_back(HOURS, "", patterned("Date,Air <b>", "%d/%m/%Y %R,V"), "29");
    let span = "31 rows from 31 May 2031 06:00 to 1 Jun 2031 12:00";
    sandbox.run("check").exits(0).says(span).says("%d/%m/%Y").says("2.5 to 32.5").says("layer 1 100 h");
    sandbox.run("all").exits(0);
    let page = sandbox.read("output/report.html");
    assert!(page.contains(span) && page.contains("Air &lt;b&gt;") && page.contains("100\u{a0}h"));
    assert!(sandbox.read("output/figures/a-probes.svg").contains("1 Jun"));
}
