//! Reads an input in blocks of bytes. Unpacks gzip, detects the encoding, turns UTF-16 into UTF-8,
//! and rejects binary files.

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};
use flate2::bufread::GzDecoder;
use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

pub const BLOCK_SIZE: usize = 64 << 10;

const GZIP: &[u8] = b"\x1f\x8b";
const SAVE_AS_CSV: &str = "open it in a spreadsheet, and save it as CSV";
/// Binary formats that are mistaken for text: each one's magic number, its name, and help.
const FORMATS: [(&[u8], &str, &str); 8] = [
    (b"PK\x03\x04", "a zip archive", "unpack it on the way in: `unzip -p FILE | hoc ...`"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook (.xls)", SAVE_AS_CSV),
    (GZIP, "compressed with gzip twice", "unpack it once on the way in: `zcat FILE | hoc ...`"),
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
    /// How many bytes to ask for. It starts small and grows while reads fill it, so that a one-line
    /// program does not pay for zeroing a large block.
    size: usize,
    /// How many bytes the last read gave.
    pub last_count: usize,
    encoding: Encoding,
    /// Whether a read gives up if the input reports a pause, which it does as `ErrorKind::Interrupted`.
    pub stops_at_pause: bool,
    /// Whether the last read gave up.
    pub has_paused: bool,
}

enum Encoding {
    Unknown,
    /// UTF-8 or Windows-1252, which are told apart line by line.
    Bytes,
    Utf16(Box<Decoder>),
}

impl Blocks {
    pub fn new(input: Box<dyn Read + Send>) -> Self {
        Self {
            input,
            size: 4 << 10,
            last_count: 0,
            encoding: Encoding::Unknown,
            stops_at_pause: false,
            has_paused: false,
        }
    }

    /// Appends up to `max_size` bytes, and waits only if none is ready. False at the end of the
    /// input.
    pub fn append_to(&mut self, text: &mut Vec<u8>, max_size: usize) -> Result<bool, ReadError> {
        let start = text.len();
        let is_first = matches!(self.encoding, Encoding::Unknown);
        if is_first {
            let first = self.read_start()?;
            self.encoding = encoding_of(&first)?;
            text.extend(first);
        } else {
            self.read(text, max_size)?;
        }
        if self.has_paused {
            return Ok(true);
        }
        let count = text.len() - start;
        if let Encoding::Utf16(decoder) = &mut self.encoding {
            let block = text.split_off(start);
            text.resize(start + decoder.max_utf8_buffer_length(count).unwrap_or(0), 0);
            let (_, _, written, _) = decoder.decode_to_utf8(&block, &mut text[start..], count == 0);
            text.truncate(start + written);
        }
        if memchr::memchr(0, &text[start..]).is_some() || (is_first && is_noise(&text[start..])) {
            let message = "it is binary, not text in UTF-8, UTF-16 or Windows-1252";
            return Err(io::Error::new(io::ErrorKind::InvalidData, message).into());
        }
        Ok(count > 0)
    }

    /// Reads the first bytes. If they show that the input is gzip, unpacks it from here on.
    fn read_start(&mut self) -> io::Result<Vec<u8>> {
        let start = self.read_two_or_more()?;
        if !start.starts_with(GZIP) {
            return Ok(start);
        }
        let rest = std::mem::replace(&mut self.input, Box::new(io::empty()));
        let packed = io::Cursor::new(start).chain(BufReader::with_capacity(BLOCK_SIZE, rest));
        self.input = Box::new(GzipMembers(GzDecoder::new(Box::new(packed))));
        self.read_two_or_more()
    }

    fn read_two_or_more(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read(&mut bytes, BLOCK_SIZE)?;
        if bytes.len() == 1 {
            self.read(&mut bytes, BLOCK_SIZE)?;
        }
        Ok(bytes)
    }

    fn read(&mut self, text: &mut Vec<u8>, max_size: usize) -> io::Result<()> {
        let start = text.len();
        text.resize(start + self.size.min(max_size), 0);
        self.has_paused = false;
        self.last_count = loop {
            match self.input.read(&mut text[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                    self.has_paused =
                        self.stops_at_pause && !matches!(self.encoding, Encoding::Unknown);
                    if self.has_paused {
                        break 0;
                    }
                }
                result => break result?,
            }
        };
        if self.last_count == self.size {
            self.size *= 4;
        }
        text.truncate(start + self.last_count);
        Ok(())
    }
}

/// Unpacks the members of a gzip file in turn. Unlike flate2's `MultiGzDecoder`, it skips the zeros
/// with which tapes and `dd` pad a file.
struct GzipMembers(GzDecoder<Box<dyn BufRead + Send>>);

impl Read for GzipMembers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let packed = self.0.get_mut();
            match packed.fill_buf()?.first() {
                None => return Ok(0),
                Some(0) => packed.consume(1),
                Some(_) => {
                    self.0 = GzDecoder::new(std::mem::replace(packed, Box::new(io::empty())));
                }
            }
        }
    }
}

fn encoding_of(start: &[u8]) -> Result<Encoding, ReadError> {
    if let Some(error) = binary_format(start) {
        return Err(error);
    }
    let utf16 = |order: &'static encoding_rs::Encoding| Encoding::Utf16(order.new_decoder().into());
    Ok(match start {
        [0xff, 0xfe, ..] => utf16(UTF_16LE),
        [0xfe, 0xff, ..] => utf16(UTF_16BE),
        _ if has_zeros_at(1, start) => utf16(UTF_16LE),
        _ if has_zeros_at(0, start) => utf16(UTF_16BE),
        _ => Encoding::Bytes,
    })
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
