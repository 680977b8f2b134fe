//! A file's bytes to text, however an editor saved them.

/// What Windows-1252 puts at 0x80 to 0x9F, where Latin-1 has unused control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Gives text with no byte-order mark and with `\n` for every line break, or says why the bytes
/// are not text.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => Some(utf8_or_latin1(rest)),
        [0, 1..=0x7F, ..] | [1..=0x7F, 0, ..] => {
            return Err("it looks like UTF-16 with no byte-order mark; save it as UTF-8");
        }
        _ => Some(utf8_or_latin1(bytes)),
    };
    let mut text = text.ok_or("it is not in the encoding that its byte-order mark names")?;
    if text.contains('\0') {
        return Err("it is a binary file, not source text");
    }
    // DOS editors end a file with Ctrl-Z.
    if text.ends_with('\x1A') {
        text.pop();
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

fn utf8_or_latin1(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| {
            WINDOWS_1252.chars().nth(usize::from(byte & 0x7F)).unwrap_or(char::from(byte))
        }));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().map(|&pair| unit(pair))).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().map(|&quad| char::from_u32(unit(quad))).collect()
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "\"é€\"\nx\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{FEFF}{}", TEXT.replace('\n', "\r\n"));
        let saved: [Vec<u8>; 6] = [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            b"\"\xE9\x80\"\nx\n".to_vec(),
            format!("{}\x1A", TEXT.replace('\n', "\r")).into_bytes(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).as_deref(), Ok(TEXT), "{bytes:?}");
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert!(decode(b"v\0a\0l\0").unwrap_err().contains("UTF-16"));
        assert!(decode(b"\x7FELF\x02\0\0").unwrap_err().contains("binary"));
        assert!(decode(b"\xFF\xFEv\0a").unwrap_err().contains("byte-order mark"));
    }
}
