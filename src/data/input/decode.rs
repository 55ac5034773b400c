//! Reads an input in blocks of bytes. Detects its encoding, turns UTF-16 into UTF-8, and rejects
//! binary files.

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};
use std::borrow::Cow;
use std::io::{self, Read};

pub const BLOCK_SIZE: usize = 64 << 10;

const SAVE_AS_CSV: &str = "open it in a spreadsheet, and save it as CSV";
/// Binary formats that are mistaken for text: each one's magic number, its name, and help.
const FORMATS: [(&[u8], &str, &str); 8] = [
    (b"PK\x03\x04", "a zip archive", "unpack it on the way in: `unzip -p FILE | hoc ...`"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook (.xls)", SAVE_AS_CSV),
    (b"\x1f\x8b", "compressed with gzip", "unpack it on the way in: `zcat FILE | hoc ...`"),
    (b"BZh91AY", "compressed with bzip2", "unpack it on the way in: `bzcat FILE | hoc ...`"),
    (b"\xfd7zXZ\0", "compressed with xz", "unpack it on the way in: `xzcat FILE | hoc ...`"),
    (
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd",
        "unpack it on the way in: `zstdcat FILE | hoc ...`",
    ),
    (b"PAR1\x15", "a Parquet file", "export it as CSV first"),
    (b"SQLite format 3\0", "an SQLite database", "export a table with `sqlite3 -csv -header`"),
];

/// Why an input cannot be read, and perhaps some help.
pub struct ReadError(pub io::Error, pub Option<&'static str>);

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self(error, None)
    }
}

/// Decodes bytes as UTF-8 if they are valid as that, and otherwise as Windows-1252.
pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

fn binary_format(start: &[u8]) -> Option<ReadError> {
    let &(magic, what, help) = FORMATS.iter().find(|(magic, ..)| start.starts_with(magic))?;
    let holds = |name: &str| {
        magic.starts_with(b"PK") && memchr::memmem::find(start, name.as_bytes()).is_some()
    };
    let (what, help) = if holds("opendocument.spreadsheet") {
        ("a spreadsheet (.ods)", SAVE_AS_CSV)
    } else if ["[Content_Types].xml", "xl/", "_rels/.rels", "docProps/"].into_iter().any(holds) {
        ("an Excel workbook (.xlsx)", SAVE_AS_CSV)
    } else {
        (what, help)
    };
    let message = format!("it is binary, not text: it is {what}");
    Some(ReadError(io::Error::new(io::ErrorKind::InvalidData, message), Some(help)))
}

pub struct Blocks {
    input: Box<dyn Read + Send>,
    block: Vec<u8>,
    encoding: Encoding,
}

enum Encoding {
    Unknown,
    /// UTF-8 or Windows-1252, which are told apart line by line.
    Bytes,
    Utf16(Box<Decoder>),
}

impl Blocks {
    pub fn new(input: Box<dyn Read + Send>) -> Self {
        Self { input, block: Vec::new(), encoding: Encoding::Unknown }
    }

    /// Appends what the input has ready, waiting only if that is nothing. False at its end.
    pub fn append_to(&mut self, text: &mut Vec<u8>) -> Result<bool, ReadError> {
        // The block starts small, so that a one-line program does not pay for zeroing a large one.
        self.block.resize((self.block.len() * 4).clamp(4 << 10, BLOCK_SIZE), 0);
        let mut count = self.read(0)?;
        let is_first = matches!(self.encoding, Encoding::Unknown);
        if is_first {
            if count == 1 {
                count += self.read(1)?;
            }
            if let Some(error) = binary_format(&self.block[..count]) {
                return Err(error);
            }
            let utf16 =
                |order: &'static encoding_rs::Encoding| Encoding::Utf16(order.new_decoder().into());
            self.encoding = match self.block[..count] {
                [0xff, 0xfe, ..] => utf16(UTF_16LE),
                [0xfe, 0xff, ..] => utf16(UTF_16BE),
                _ if has_zeros_at(1, &self.block[..count]) => utf16(UTF_16LE),
                _ if has_zeros_at(0, &self.block[..count]) => utf16(UTF_16BE),
                _ => Encoding::Bytes,
            };
        }

        let (start, block) = (text.len(), &self.block[..count]);
        if let Encoding::Utf16(decoder) = &mut self.encoding {
            text.resize(start + decoder.max_utf8_buffer_length(count).unwrap_or(0), 0);
            let (_, _, written, _) = decoder.decode_to_utf8(block, &mut text[start..], count == 0);
            text.truncate(start + written);
        } else {
            text.extend_from_slice(block);
        }
        if memchr::memchr(0, &text[start..]).is_some() || (is_first && is_noise(&text[start..])) {
            let message = "it is binary, not text in UTF-8, UTF-16 or Windows-1252";
            return Err(io::Error::new(io::ErrorKind::InvalidData, message).into());
        }
        Ok(count > 0)
    }

    fn read(&mut self, at: usize) -> io::Result<usize> {
        loop {
            match self.input.read(&mut self.block[at..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}

/// Detects UTF-16 without a byte-order mark: one half of each ASCII character is then 0.
fn has_zeros_at(half: usize, bytes: &[u8]) -> bool {
    let zeros = bytes.chunks_exact(2).filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count();
    zeros * 8 > bytes.len()
}

/// Whether bytes look random. A tenth of random bytes are control characters that text never has.
fn is_noise(bytes: &[u8]) -> bool {
    let controls = bytes.iter().filter(|byte| matches!(byte, 1..=6 | 14..=25 | 28..=31)).count();
    controls >= 8 && controls * 25 > bytes.len()
}
