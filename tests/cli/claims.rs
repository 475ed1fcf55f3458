//! Verdicts.

use crate::driver::{CASE_A, Sandbox};

/// Claims about the classical limit, which is 1/288 = 0.00347222… here.
fn claiming(keys: &str) -> Sandbox {
    Sandbox::with(format!(
        "{CASE_A}[stability]\nintervals = 6\n[[claim]]\nsource = 's'\ntable = 'limits'\ncolumn = \
         'dt_classical'\n{keys}"
    ))
}

#[test]
fn each_verdict_follows_the_contract() {
    let cases = [
        ("printed = '3.47e-3'", "reproduced", 0),
        ("printed = ['0.0035']", "reproduced", 0),
        ("printed = '3.48e-03'", "last-digit", 0),
        ("printed = '3.46e-03'", "failed", 1),
        ("printed = '3.470e-3'", "failed", 1),
        ("printed = '-3.47e-3'", "failed", 1),
        ("printed = '3.60e-3'\ntolerance = 2e-4", "reproduced", 0),
        ("printed = '3.48e-3'\ntolerance = 1e-9", "failed", 1),
        ("printed = '3.74e-3'\nerratum = 'swapped'", "erratum", 0),
        ("printed = '3.74e-3'\nerratum = 'swapped'\ncorrected = '3.47e-3'", "erratum", 0),
        ("printed = '3.74e-3'\nerratum = 'swapped'\ncorrected = '3.48e-3'", "failed", 1),
        ("printed = '3.47e-3'\nerratum = 'not so'", "failed", 1),
    ];
    for (keys, verdict, code) in cases {
        let sandbox = claiming(keys);
        sandbox.run("all --formats csv").exits(code);
        assert_eq!(sandbox.table("claims")[0]["verdict"], verdict, "{keys}");
    }
}

#[test]
fn a_claim_that_cannot_be_checked_is_an_error() {
    claiming("printed = ['1', '2']")
        .run("all")
        .exits(2)
        .says("a.toml:13")
        .says("2 printed numbers but matches 1 value");
    claiming("printed = []").run("all").exits(2).says("checks nothing");
    claiming("printed = '1'\nwhere = { bindng = 'x' }").run("all").exits(2).says("did you mean `binding`");
}
