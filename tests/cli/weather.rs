//! EPW and TMY3 files, made up here to their specifications.

use crate::driver::{Sandbox, assert_close};
use crate::series::{HOURS, gives, read_back};

const DRY_BULB: &str = ", column = 'dry bulb'";

/// The temperature counts the rows from 1, and the sun shines at 100 W/m².
fn epw(days: &[(u32, u32)], rows_in_an_hour: u32) -> String {
    let mut text = format!(
        "LOCATION,Nowhere,-,XXX,made up,0,50,8,1,100\nDESIGN CONDITIONS,0\nTYPICAL/EXTREME PERIODS,0\n\
         GROUND TEMPERATURES,0\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\nCOMMENTS 1,\"a; b\"\nCOMMENTS 2,\n\
         DATA PERIODS,1,{rows_in_an_hour},Data,Sunday,1/1,1/2\n"
    );
    let mut count = 0;
    for (month, day) in days {
        for hour in (1..=24).flat_map(|hour| (0..rows_in_an_hour).map(move |_| hour)) {
            count += 1;
            text += &format!(
                "{},{month},{day},{hour},0,?9,{count},1,80,1e5,0,0,300,100,0,0,0,0,0,0,90,3\n",
                2000 - month
            );
        }
    }
    text
}

#[test]
fn an_epw_file_runs_by_its_hours_and_repeats_with_its_own_length() {
    for days in [[(1, 31), (2, 1)], [(12, 31), (1, 1)], [(2, 28), (3, 1)], [(2, 29), (3, 1)]] {
        gives(read_back(HOURS, DRY_BULB, epw(&days, 1), "0.5, 30, 50"), &[24.5, 30.0, 2.0])
            .never_says("warning");
    }
    gives(read_back(HOURS, DRY_BULB, epw(&[(7, 1)], 4), "0.25, 2"), &[1.0, 8.0]);
    let with_gap = epw(&[(7, 1)], 1).replace("?9,5,", "?9,99.9,");
    gives(read_back(HOURS, DRY_BULB, with_gap, "5"), &[5.0]).says("1 value missing");

    read_back(HOURS, "", epw(&[(7, 1)], 1), "1").1.exits(2).says("pick one with `column`");
    read_back("", DRY_BULB, epw(&[(7, 1)], 1), "1").1.exits(2).says_once("add `units =");
}

#[test]
fn weather_starts_at_its_first_day_unless_it_is_tied_to_the_origin() {
    let top = format!("{HOURS}origin = 2031-07-02T06:00:00\n");
    let file = epw(&[(7, 1), (7, 2)], 1);
    gives(read_back(&top, DRY_BULB, &file, "2"), &[2.0]).says("`from_origin = true`");
    gives(read_back(&top, &format!("{DRY_BULB}, from_origin = true"), &file, "2"), &[32.0]);
}

#[test]
fn a_tmy3_file_has_its_own_header_and_marker() {
    let mut text = "1,\"NOWHERE\",XX,-5.0,36.1,-79.9,273\n\
        Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),GHI source,Dry-bulb (C),Dry-bulb source\n"
        .to_owned();
    for (day, date) in ["01/31/1999", "02/01/1977"].iter().enumerate() {
        text.extend((1..=24).map(|hour| format!("{date},{hour:02}:00,7,1,{},A\n", 24 * day + hour)));
    }
    let text = text.replace(",30,A", ",-9900,A");
    gives(read_back(HOURS, DRY_BULB, &text, "24, 30, 49"), &[24.0, 30.0, 1.0]);
    gives(read_back(HOURS, ", column = 'global horizontal'", &text, "1"), &[7.0]);
}

#[test]
fn sunshine_in_watts_heats_a_model_in_hours_and_millimetres() {
    for left in ["{ series = 'a.epw', column = 'GHI' }", "'sun'", "'100 W/m^2'"] {
        let sandbox = Sandbox::with(format!(
            "units = {{ x = 'mm', t = 'h' }}\nseries.sun = {{ file = 'a.epw', column = 'global horizontal' }}\n\
             layer = {{ thickness = 50, conductivity = '1 W/(m K)', capacity = '2 MJ/(m^3 K)' }}\n\
             left.flux = {left}\nright.flux = 0\nsolution.times = [10]"
        ));
        sandbox.write("experiments/a.epw", epw(&[(7, 1)], 1)).run("all").exits(0).never_says("warning");
        // 3.6 MJ/m² is 3.6 J/mm².
        assert_close(&sandbox.column("balance", "content"), &[3.6], 1e-6);
        assert!(sandbox.read("output/report.md").contains("J/mm²"));
    }
}
