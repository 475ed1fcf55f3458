//! Reading a long log.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use chrono::{NaiveDate, NaiveTime, TimeDelta};

use crate::common::{BINARY, median_seconds};

const ROWS: i64 = 1_000_000;
const EXPERIMENT: &str = "\
units = { x = 'm', t = 'h' }
layer = { thickness = 1, diffusivity = 0.003 }
left.value = { series = 'log.dat', column = 'Tsurf' }
right.flux = 0
solution.times = [24]
";

/// A Campbell logger's table, with a row for each minute.
pub fn long_log() {
    let mut log = String::from("TOA5,plot\nTIMESTAMP,RECORD,Batt,Tsurf\nTS,RN,V,degC\n,,Min,Avg\n");
    let start = NaiveDate::from_ymd_opt(2031, 1, 1).unwrap().and_time(NaiveTime::MIN);
    for row in 0..ROWS {
        let value = 10.0 + 8.0 * libm::sin(row as f64 / 229.0);
        write!(log, "\"{}\",{row},12.6,{value:.2}\r\n", start + TimeDelta::minutes(row)).unwrap();
    }
    let folder = temp_dir::TempDir::new().unwrap();
    fs::write(folder.child("log.dat"), &log).unwrap();
    fs::write(folder.child("a.toml"), EXPERIMENT).unwrap();
    for command in ["check", "run"] {
        let run =
            || Command::new(BINARY).current_dir(folder.path()).args([command, "a.toml"]).output().unwrap();
        let seconds = median_seconds(5, || assert!(run().status.success()));
        println!("{ROWS} dated rows, {} MB: `{command}` takes {seconds:.2} s", log.len() / 1_000_000);
    }
}
