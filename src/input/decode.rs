//! From bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Old Windows programs end a file with this.
const CTRL_Z: char = '\u{1a}';
const BYTE_ORDER_MARK: char = '\u{feff}';
/// The bytes from which UTF-16 is recognised. Chosen: hundreds of lines.
const SAMPLE_BYTES: usize = 1 << 16;

/// Text with `\n` line ends, from UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    let (encoding, mark_length) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None => (guess_encoding(bytes), 0),
    };
    let text = match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]) {
        Some(text) if !text.contains('\0') => text,
        _ => return Err("this is not a text file, or it is damaged; save it as plain text in UTF-8"),
    };
    let text = text.trim_start_matches(BYTE_ORDER_MARK).trim_end_matches(CTRL_Z);
    if !text.contains('\r') {
        return Ok(text.to_owned());
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16, one of the two bytes of an ASCII character is zero, and most characters are ASCII.
    let start = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let most_pairs_have_zero_at = |place: usize| {
        let zeros = start.iter().skip(place).step_by(2).filter(|&&byte| byte == 0).count();
        2 * zeros > start.len() / 2
    };
    if most_pairs_have_zero_at(1) {
        UTF_16LE
    } else if most_pairs_have_zero_at(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
