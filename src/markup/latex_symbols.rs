//! What LaTeX can write without a package.

/// Letters that LaTeX's default encoding can build.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ\
    ßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
    ĆćČčĚěŁłŃńŇňŐőŒœŘřŚśŞşŠšŮůŰűŹźŻżŽž–—‘’“”…°µ§€£©";
/// Characters that have a command in maths.
const SYMBOLS: &[(char, &str)] = &[
    ('α', "\\alpha"),
    ('β', "\\beta"),
    ('γ', "\\gamma"),
    ('δ', "\\delta"),
    ('ε', "\\varepsilon"),
    ('ζ', "\\zeta"),
    ('η', "\\eta"),
    ('θ', "\\theta"),
    ('ι', "\\iota"),
    ('κ', "\\kappa"),
    ('λ', "\\lambda"),
    ('μ', "\\mu"),
    ('ν', "\\nu"),
    ('ξ', "\\xi"),
    ('π', "\\pi"),
    ('ρ', "\\rho"),
    ('σ', "\\sigma"),
    ('τ', "\\tau"),
    ('υ', "\\upsilon"),
    ('φ', "\\varphi"),
    ('χ', "\\chi"),
    ('ψ', "\\psi"),
    ('ω', "\\omega"),
    ('ϵ', "\\epsilon"),
    ('ϑ', "\\vartheta"),
    ('ϕ', "\\phi"),
    ('ϱ', "\\varrho"),
    ('ς', "\\varsigma"),
    ('ℓ', "\\ell"),
    ('Γ', "\\Gamma"),
    ('Δ', "\\Delta"),
    ('Θ', "\\Theta"),
    ('Λ', "\\Lambda"),
    ('Ξ', "\\Xi"),
    ('Π', "\\Pi"),
    ('Σ', "\\Sigma"),
    ('Φ', "\\Phi"),
    ('Ψ', "\\Psi"),
    ('Ω', "\\Omega"),
    ('−', "-"),
    ('×', "\\times"),
    ('·', "\\cdot"),
    ('±', "\\pm"),
    ('∞', "\\infty"),
    ('≤', "\\le"),
    ('≥', "\\ge"),
    ('≈', "\\approx"),
    ('→', "\\to"),
    ('≠', "\\ne"),
    ('∼', "\\sim"),
    ('∝', "\\propto"),
    ('≪', "\\ll"),
    ('≫', "\\gg"),
    ('∈', "\\in"),
    ('⋅', "\\cdot"),
    ('∂', "\\partial"),
    ('∇', "\\nabla"),
    ('∫', "\\int"),
    ('∑', "\\sum"),
    ('√', "\\surd"),
    ('‖', "\\Vert"),
    ('′', "{}^\\prime"),
];
/// Commands of amsmath, and what serves for each without it.
const STAND_INS: [(&str, &str); 8] = [
    ("text", "textrm"),
    ("operatorname", "mathrm"),
    ("dfrac", "frac"),
    ("tfrac", "frac"),
    ("lvert", "vert"),
    ("rvert", "vert"),
    ("lVert", "Vert"),
    ("rVert", "Vert"),
];

pub(super) fn is_accented_letter(character: char) -> bool {
    ACCENTED.contains(character)
}

pub(super) fn symbol_command(character: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|&&(symbol, _)| symbol == character).map(|&(_, command)| command)
}

/// The command itself, unless it needs amsmath and has a stand-in.
pub(super) fn without_amsmath(command: &str) -> &str {
    for (original, stand_in) in STAND_INS {
        if original == command {
            return stand_in;
        }
    }
    command
}
