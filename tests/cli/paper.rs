//! What a reviewer sees.

use crate::driver::{Ran, Sandbox, number, repository};

#[test]
fn one_command_in_an_empty_folder_reproduces_the_paper() {
    let sandbox = Sandbox::new();
    sandbox
        .run("all")
        .exits(0)
        .says("built-in paper set")
        .says("The claims hold")
        .says("2-norm")
        .says("is u = 0")
        .says("Type GII");
    let claims = sandbox.table("claims");
    let in_tables = |verdict: &str| {
        claims.iter().filter(|row| row["source"].starts_with("Table 4.") && row["verdict"] == verdict).count()
    };
    assert_eq!((in_tables("reproduced"), in_tables("last-digit")), (106, 2));
    for (printed, verdict) in [
        ("1.00873", "reproduced"),
        ("0.99979", "reproduced"),
        ("87.146", "reproduced"),
        ("0.9996", "erratum"),
    ] {
        assert!(claims.iter().any(|row| row["printed"] == printed && row["verdict"] == verdict), "{printed}");
    }
    let in_time = sandbox
        .table("convergence")
        .into_iter()
        .filter(|row| row["refine"] == "time" && number(row, "dt") < 3e-4);
    assert_eq!(
        in_time.map(|row| format!("{:.2}", number(&row, "order_l2"))).collect::<Vec<_>>(),
        ["1.00", "1.00", "2.00"]
    );
    sandbox.run("all --strict --formats csv").exits(1).says("last-digit");
}

#[test]
fn one_changed_digit_fails() {
    let sandbox = Sandbox::new();
    sandbox.run("init experiments --paper").exits(0);
    sandbox.edit("experiments/case_a.toml", "8.01e-03", "8.04e-03");
    sandbox.run("all --quiet").exits(1).says("Table 4.1, Case A").says("8.04e-03");
    assert!(sandbox.read("output/report.md").contains("1 claim failed"));
}

#[test]
fn one_broken_experiment_does_not_stop_the_others() {
    let sandbox = Sandbox::new();
    sandbox.run("init experiments --paper").exits(0);
    sandbox.edit("experiments/case_b.toml", "thickness", "thicknes").edit(
        "experiments/case_e.toml",
        "dt = 2.78e-4",
        "dt = 3.125e-4",
    );
    sandbox.run("all").exits(2).says("case_b.toml:6").says("sharp limit on this mesh is 3.1114e-4");
    for report in ["output/report.html", "output/report.md"].map(|path| sandbox.read(path)) {
        assert!(
            ["Incomplete: 2 of 8", "thicknes", "no results for case_b", "Second order in space"]
                .iter()
                .all(|part| report.contains(part))
        );
    }
    assert!(sandbox.table("convergence").iter().any(|row| row["experiment"] == "case_d"));
}

#[test]
fn taking_every_step_gives_the_same_numbers_and_verdicts() {
    let sandbox = Sandbox::new();
    let case = repository("experiments/case_b.toml");
    for engine in ["auto", "step"] {
        Ran::of(&mut sandbox.command(&[
            "run",
            &case,
            "--engine",
            engine,
            "--output",
            engine,
            "--formats",
            "csv,md",
        ]))
        .exits(0);
    }
    sandbox.run("diff auto step").exits(0);
    assert!(sandbox.read("step/report.md").contains("16 runs took every step"));
    assert!(sandbox.read("auto/report.md").contains("15 runs skipped the steps"));
}

#[test]
fn tables_begin_with_the_columns_of_the_contract() {
    let sandbox = Sandbox::new();
    sandbox.run("init experiments --paper").exits(0);
    sandbox
        .edit("experiments/case_a.toml", "[solution]", "[solution]\nprobes = [0.5]")
        .run("all --formats csv")
        .exits(0);
    let contract = [
        ("profiles", "time,layer,node,x,u,exact"),
        ("probes", "time,x,layer,u,exact"),
        ("balance", "time,flux_left,flux_right,content"),
        ("steady", "flux_left,flux_right,content,decay_time,lag_time"),
        (
            "convergence",
            "refine,scheme,h,dt,unknowns,error_l2,ratio_l2,order_l2,error_max,ratio_max,order_max",
        ),
        ("limits", "dt_classical,dt_sufficient,dt_sharp,binding"),
        ("spectral_radius", "scheme,dt,radius,stable"),
        ("sweep", "parameter,value,dt_classical,dt_sufficient,dt_sharp"),
        ("claims", "source,table,column,printed,computed,verdict"),
    ];
    for (table, columns) in contract {
        assert!(
            sandbox.read(&format!("output/data/{table}.csv")).starts_with(&format!("experiment,{columns}")),
            "{table}"
        );
    }
    assert_eq!(sandbox.table("limits")[0]["binding"], "Type GII interface, layer 1, node 20");
}
