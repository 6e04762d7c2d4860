//! Facts about JSON text that its parser does not give.

/// What one pass over the text shows. For text that is not JSON it means nothing.
#[derive(Default)]
pub struct Scan<'a> {
    /// How deep its arrays and objects nest.
    pub nesting: usize,
    /// How many more arrays and objects it opens than it closes.
    pub unclosed: isize,
    /// The first integer that fits neither `i64` nor `u64`.
    pub oversized_integer: Option<&'a str>,
}

impl<'a> Scan<'a> {
    pub fn of(text: &'a str) -> Self {
        let (mut scan, mut at) = (Self::default(), 0);
        while let Some(byte) = text.as_bytes().get(at) {
            let mut len = 1;
            match byte {
                b'[' | b'{' => scan.unclosed += 1,
                b']' | b'}' => scan.unclosed -= 1,
                b'"' => len = string_len(&text.as_bytes()[at..]),
                b'-' | b'0'..=b'9' => {
                    len = number_len(&text.as_bytes()[at..]);
                    let number = Some(&text[at..at + len]).filter(|number| is_oversized(number));
                    scan.oversized_integer = scan.oversized_integer.or(number);
                }
                _ => {}
            }
            scan.nesting = scan.nesting.max(scan.unclosed.try_into().unwrap_or(0));
            at += len;
        }
        scan
    }
}

/// The same JSON with each number as a string, which keeps all its digits.
pub fn with_numbers_quoted(text: &str) -> String {
    let (mut quoted, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(|next: char| next.is_ascii_digit() || "-\"".contains(next)) {
        let (before, token) = rest.split_at(start);
        let (quote, len) = match token.starts_with('"') {
            true => ("", string_len(token.as_bytes())),
            false => ("\"", number_len(token.as_bytes())),
        };
        let (token, after) = token.split_at_checked(len).unwrap_or((token, ""));
        quoted.extend([before, quote, token, quote]);
        rest = after;
    }
    quoted + rest
}

fn number_len(bytes: &[u8]) -> usize {
    let is_numeric = |byte: &&u8| byte.is_ascii_digit() || b"+-.eE".contains(byte);
    bytes.iter().take_while(is_numeric).count()
}

fn string_len(bytes: &[u8]) -> usize {
    let mut len = 1;
    while let Some(byte) = bytes.get(len).filter(|byte| **byte != b'"') {
        len += if *byte == b'\\' { 2 } else { 1 };
    }
    len + 1
}

fn is_oversized(number: &str) -> bool {
    number.parse::<i64>().is_err()
        && number.parse::<u64>().is_err()
        && !number.contains(['.', 'e', 'E'])
}
