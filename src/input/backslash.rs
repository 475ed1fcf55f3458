//! TeX in quoted strings. In TOML and in templates alike, `"$\tau$"` would be a tab and "au".

/// The letters that a backslash turns into a control character. A line break is dealt with apart.
const CONTROL_ESCAPES: [char; 5] = ['b', 'e', 'f', 'r', 't'];
/// Commands that no one means as a control character, even outside maths.
const PLAINLY_TEX: [&str; 11] =
    ["beta", "epsilon", "eta", "frac", "nabla", "rho", "tau", "text", "theta", "times", "xi"];
/// The commands that begin like a line break.
const N_COMMANDS: [&str; 22] = [
    "nabla",
    "natural",
    "ne",
    "nearrow",
    "neg",
    "neq",
    "newline",
    "nexists",
    "ngeq",
    "ni",
    "nleq",
    "nmid",
    "nolimits",
    "nonumber",
    "not",
    "notag",
    "notin",
    "nparallel",
    "nsim",
    "nsubseteq",
    "nu",
    "nwarrow",
];

/// A quoted string as it is written, with each backslash doubled that begins a TeX command.
pub(crate) fn with_tex_kept(literal: &str) -> String {
    let mut kept = String::with_capacity(literal.len());
    let mut is_maths = false;
    for (index, part) in literal.split('$').enumerate() {
        if index > 0 {
            // `$$` is one mark, and `\$` is none.
            if !kept.ends_with(['$', '\\']) {
                is_maths = !is_maths;
            }
            kept.push('$');
        }
        keep_tex(part, is_maths, &mut kept);
    }
    kept
}

fn keep_tex(part: &str, is_maths: bool, kept: &mut String) {
    // Where `\n` breaks one line it breaks the others too, as in "$$\nu = 1\n$$".
    let breaks_lines =
        escapes(part).any(|(_, after)| after.starts_with('n') && !N_COMMANDS.contains(&word(after)));
    let mut done = 0;
    for (backslash, after) in escapes(part) {
        let is_tex = PLAINLY_TEX.contains(&word(after)) || (is_maths && is_tex_in_maths(after, breaks_lines));
        if is_tex {
            kept.push_str(&part[done..backslash]);
            kept.push('\\');
            done = backslash;
        }
    }
    kept.push_str(&part[done..]);
}

/// Where each backslash that begins an escape stands, with the text after it.
fn escapes(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut escaped_until = 0;
    text.match_indices('\\').filter_map(move |(index, _)| {
        if index < escaped_until {
            return None;
        }
        // The next character is the escaped one, even if it is a backslash.
        escaped_until = index + 2;
        Some((index, &text[index + 1..]))
    })
}

/// The letters that `text` begins with.
fn word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())]
}

fn is_tex_in_maths(after: &str, breaks_lines: bool) -> bool {
    let is_code_point =
        |digits: usize| after.get(1..=digits).is_some_and(|hex| hex.chars().all(|c| c.is_ascii_hexdigit()));
    match after.chars().next() {
        None | Some('\\' | '"' | '\'' | '\n' | '/' | '0'..='9') => false,
        Some('n') => !breaks_lines,
        // `\xHH`, `\uHHHH` and `\UHHHHHHHH` give a character by its number.
        Some('x') => !is_code_point(2),
        Some('u') => !is_code_point(4),
        Some('U') => !is_code_point(8),
        Some(first) if CONTROL_ESCAPES.contains(&first) => word(after).len() > 1,
        // A space before the end of a line belongs to a backslash that joins two lines.
        Some(' ') => !after.trim_start_matches(' ').starts_with('\n'),
        Some(_) => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_keep_their_backslash_and_real_escapes_their_meaning() {
        let rewritten = [
            (r"$\tau \nu\,\alpha \xi \upsilon$", r"$\\tau \\nu\\,\\alpha \\xi \\upsilon$"),
            (r"$$\frac{5\%}{\rho}$$\nnext", r"$$\\frac{5\\%}{\\rho}$$\nnext"),
            (r"$\\alpha \beta$ in \theta", r"$\\alpha \\beta$ in \\theta"),
        ];
        for (literal, expected) in rewritten {
            assert_eq!(with_tex_kept(literal), expected);
        }
        for literal in [r"$\\tau$", r"a\tb\nu $x$\tand", r"$$\nu = 1\n$$", r#"$\u00e9 \"$"#, r"\\$5\tfor"] {
            assert_eq!(with_tex_kept(literal), literal);
        }
    }
}
