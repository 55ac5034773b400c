//! JSON-RPC over a byte stream: each message is a `Content-Length` header and a JSON body.
//!
//! The `lsp-server` crate ends the connection at a bad body, and allocates whatever length a header
//! claims, so the framing is done here.

use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

const LONGEST_HEADER: u64 = 8 << 10;
const LONGEST_BODY: u64 = 256 << 20;

/// A request if it has an `id`, and otherwise a notification.
pub struct Message {
    pub id: Option<Value>,
    pub method: String,
    pub params: Value,
}

/// The error codes of JSON-RPC and of the Language Server Protocol.
#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
    RequestFailed = -32803,
}

pub struct RpcError(pub ErrorCode, pub String);

impl From<serde_json::Error> for RpcError {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, error.to_string())
    }
}

pub struct Connection<R, W> {
    pub input: R,
    pub output: W,
}

impl<R: BufRead, W: Write> Connection<R, W> {
    /// The next message, or None at the end of the input. A bad one gets an error as its reply.
    pub fn receive(&mut self) -> io::Result<Option<Message>> {
        while let Some(length) = self.read_headers()? {
            match self.read_body(length)? {
                Err(error) => self.reply(Value::Null, Err(error))?,
                Ok(mut body) if let Some(method) = body["method"].as_str().map(str::to_owned) => {
                    let id = body.get("id").cloned();
                    return Ok(Some(Message { id, method, params: body["params"].take() }));
                }
                // This server makes no requests, so a response is of no use to it.
                Ok(body) if body.get("result").or(body.get("error")).is_some() => {}
                Ok(body) => {
                    let error = RpcError(ErrorCode::InvalidRequest, "there is no method".into());
                    self.reply(body["id"].clone(), Err(error))?;
                }
            }
        }
        Ok(None)
    }

    /// The length of the body, or None at the end of the input. Headers that give no length are
    /// fatal, since the next message cannot be found.
    fn read_headers(&mut self) -> io::Result<Option<u64>> {
        let mut length = None;
        loop {
            let mut line = String::new();
            if (&mut self.input).take(LONGEST_HEADER).read_line(&mut line)? == 0 {
                return Ok(None);
            }
            match line.split_once(':') {
                Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                    length = value.trim().parse().ok();
                }
                Some(_) => {}
                None if line.trim().is_empty() && length.is_some() => return Ok(length),
                None => return Err(io::Error::other("a message has no valid Content-Length")),
            }
        }
    }

    /// The outer error ends the connection. The inner one is for a reply, after which it goes on.
    fn read_body(&mut self, length: u64) -> io::Result<Result<Value, RpcError>> {
        let mut rest = (&mut self.input).take(length);
        let body = if length > LONGEST_BODY {
            io::copy(&mut rest, &mut io::sink())?;
            let why = format!("the message is over the limit of {} MiB", LONGEST_BODY >> 20);
            Err(RpcError(ErrorCode::InvalidRequest, why))
        } else {
            let mut bytes = Vec::new();
            rest.read_to_end(&mut bytes)?;
            serde_json::from_slice(&bytes)
                .map_err(|error| RpcError(ErrorCode::ParseError, error.to_string()))
        };
        if rest.limit() > 0 {
            return Err(io::Error::other("the input ends inside a message"));
        }
        Ok(body)
    }

    pub fn reply(&mut self, id: Value, result: Result<Value, RpcError>) -> io::Result<()> {
        self.send(match result {
            Ok(result) => json!({"jsonrpc": "2.0", "id": id, "result": result}),
            Err(RpcError(code, message)) => {
                json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}})
            }
        })
    }

    pub fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}))
    }

    fn send(&mut self, message: Value) -> io::Result<()> {
        let body = message.to_string();
        self.output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
    }
}
