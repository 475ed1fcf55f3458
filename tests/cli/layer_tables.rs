//! Tables of materials as people, pandas and R write them.

use crate::driver::{Ran, Sandbox, assert_close};

const SI: &str = "units = { x = 'm', t = 's' }\n";

pub fn run(top: &str, table: impl AsRef<[u8]>) -> (Sandbox, Ran) {
    let sandbox = Sandbox::with(format!("{top}layers = 'wall.csv'\nleft.value = 1\nright.value = 0"));
    let ran = sandbox.write("experiments/wall.csv", table).run("all --formats csv");
    (sandbox, ran)
}

#[test]
fn any_usual_table_gives_the_same_wall() {
    let tables = [
        "Material,Thickness (mm),Conductivity [W/(m K)],Density (kg/m³),Specific heat (kJ/kgK),Cost\n\
         mineral wool,50,0.04,30,1.4,7\nblock,150,0.9,1700,0.9,9\nTOTAL:,200,,,,16\n",
        "Layer;Thickness;Thermal conductivity;Capacity\n;cm;W/mK;kJ/m3K\nmineral wool;5;0,04;42\nblock;15;0,9;1530\n;20\n",
        ",name,thickness_mm,conductivity,capacity,decay\n0,mineral wool,50,0.04,42000,\n1,block,150,0.9,1.53e6,nan\n",
        "NAME,THICKNESS (MM),CONDUCTIVITY (W/MK),DENSITY (KG/M3),SPECIFIC HEAT (KJ/KGK)\n\
         mineral wool,50,0.04,30,1.4\nblock,150,0.9,1700,0.9\n",
        ",thickness,conductivity,capacity\nmineral wool,5 cm,0.04,42000\nblock,0.15,0.9,1.53e6\n",
        "\"\",\"name\",\"thickness\",\"conductivity\",\"capacity\",\"transfer\"\n\
         \"1\",\"mineral wool\",0.05,0.04,42000,Inf\n\"2\",\"block\",0.15,0.9,1530000,NA\n",
        "\"name\" \"thickness\" \"conductivity\" \"capacity\"\n\"1\" \"mineral wool\" 0.05 0.04 42000\n\"2\" \"block\" 0.15 0.9 1530000\n",
        "name          thickness (mm)  conductivity  density  specific heat\n\
         mineral wool  50              0.04          30       1400\nblock         150             0.9           1700     900\n",
        "| No. | Material | Thickness / mm | Conductivity | Capacity |\n|--|:--|--|--|--|\n\
         | 1 | mineral wool | 50 | 0.04 | 42000 |\n| 2 | block | 150 | 0.9 | 1.53e6 |\n",
        "name,\"thickness\n(mm)\",conductivity,capacity,remarks\nmineral wool,50,0.04,42000,\"two\nlines\"\nblock,150,0.9,1.53e6\n",
    ];
    for table in tables {
        let (sandbox, ran) = run(SI, table);
        ran.exits(0);
        assert_close(&sandbox.column("layers", "thickness"), &[0.05, 0.15], 0.0);
        assert_close(&sandbox.column("layers", "conductivity"), &[0.04, 0.9], 1e-14);
        assert_close(&sandbox.column("layers", "capacity"), &[42e3, 1530e3], 1e-14);
        assert_eq!(sandbox.table("layers")[0]["name"], "mineral wool", "{table}");
    }
}

#[test]
fn a_total_is_left_out_with_a_warning_unless_it_does_not_add_up() {
    let table = "name,thickness,diffusivity\nclay,0.5,1\nsilt,0.25,0.1\nTotal,0.75,1.1\n";
    let (sandbox, ran) = run("solution.times = 1\n", table);
    ran.exits(0).says("wall.csv:4").says("left out");
    assert_close(&sandbox.column("steady", "flux_right"), &[1.0 / 3.0], 1e-12);
    run("", table.replace("0.75", "0.95")).1.exits(2).says("not the sum");
}

#[test]
fn what_could_be_misread_is_an_error_that_names_the_cause() {
    let faults = [
        (
            "thickness,diffusivity,name\n0.1,1,\"brick\n0.2,0.01,foam\n0.3,2,plaster\n",
            "wall.csv:2: a quote opens",
        ),
        (
            "thickness;diffusivity;name\n0.1;1;\"brick\n0.2;0.01;\"foam\n0.3;2;x\n",
            "wall.csv:2: a quote opens",
        ),
        ("thickness,diffusivity,intial\n1,1,1\n", "did you mean `initial`"),
        ("thickness,diffusivity,decay constant\n1,1,1\n", "call it `decay`"),
        ("thickness (s),diffusivity\n1,1\n", "`s` is not a unit of length"),
        ("thickness (cubits),diffusivity\n1,1\n", "`cubits` is not a unit that is known"),
        ("thickness (mm),diffusivity\n2 * pi,1\n", "a formula would be in the model's units"),
        ("thickness,conductivity,capacity (J/kgK)\n1,1,1\n", "use `specific_heat`"),
        ("thickness,diffusivity,density\n1,1,1\n", "give both, or neither"),
        ("thickness,conductivity,density,specific heat\n0.05,0.25,,\n", "an interface with `transfer = 5`"),
        ("thickness,conductivity,capacity\n0.05,0.25,0\n", "an interface with `transfer = 5`"),
        ("thickness initial decay diffusivity\n1 1 1 1\n1 1 1\n", "write NA"),
    ];
    for (table, message) in faults {
        run(SI, table).1.exits(2).says(message);
    }
    let many = format!("thickness,diffusivity\n{}", "-1,1\n".repeat(80));
    run(SI, many).1.exits(2).says_once("must be").says("79 more");
}
