//! `hoc --lsp`: a language server on standard input and output. It compiles, and never runs.
//!
//! Messages are read and built as plain JSON. The `lsp-types` crate refuses URIs that some editors
//! send, and would take longer to compile than the whole server.

mod diagnostics;
mod document;
mod features;
mod names;
mod outline;
mod rpc;
mod signature;

use crate::console::write_stderr;
use crate::streams::Blocking;
use crate::style::printable;
use document::{ColumnUnit, Document};
use hoc::{Interpreter, Name};
use rpc::{Connection, ErrorCode, Message, RpcError};
use serde_json::{Value, from_value, json};
use std::collections::HashMap;
use std::io::{self, BufReader};
use std::process::ExitCode;

/// The protocol's number for sending a document's whole text at each change.
const SYNC_FULL_TEXT: u8 = 1;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    encoding: ColumnUnit,
    /// Whether the client understands a code action that carries its own edit.
    takes_code_actions: bool,
    /// Whether the client understands a parameter that is given by its offsets in a signature.
    takes_label_offsets: bool,
    /// Whether the client copes with kinds of completion that the protocol's first version lacked.
    takes_newer_kinds: bool,
    /// The open documents, by URI.
    documents: HashMap<String, Document>,
    builtins: Vec<Name>,
}

/// Serves an editor until it says `exit`. As the protocol requires, the status is 0 only if it has
/// said `shutdown` first.
#[cold]
pub fn serve() -> ExitCode {
    let mut server = Server {
        phase: Phase::Starting,
        encoding: ColumnUnit::Utf16,
        takes_code_actions: false,
        takes_label_offsets: false,
        takes_newer_kinds: false,
        documents: HashMap::new(),
        builtins: Interpreter::new().names(),
    };
    if let Err(error) = server.run() {
        write_stderr(&format!(
            "error: cannot talk to the editor: {}\n",
            printable(&error.to_string())
        ));
        return ExitCode::FAILURE;
    }
    if server.phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

impl Server {
    fn run(&mut self) -> io::Result<()> {
        let mut editor = Connection {
            input: BufReader::new(Blocking(io::stdin())),
            output: Blocking(io::stdout()),
        };
        while let Some(Message { id, method, params }) = editor.receive()? {
            if let Some(id) = id {
                editor.reply(id, self.answer(&method, &params))?;
            } else if method == "exit" {
                break;
            } else if self.phase == Phase::Serving {
                match self.update(&method, params) {
                    Ok(Some(report)) => editor.notify("textDocument/publishDiagnostics", report)?,
                    Ok(None) => {}
                    // A notification has no reply to carry an error.
                    Err(RpcError(_, why)) => {
                        let message = printable(&format!("hoc cannot use {method}: {why}"));
                        let params = json!({"type": diagnostics::ERROR, "message": message});
                        editor.notify("window/logMessage", params)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn answer(&mut self, method: &str, params: &Value) -> Result<Value, RpcError> {
        let fail = |code, why: &str| Err(RpcError(code, why.to_owned()));
        let handler: fn(&Self, &Document, &Value) -> Result<Value, RpcError> =
            match (self.phase, method) {
                (Phase::Starting, "initialize") => return Ok(self.initialize(params)),
                (Phase::Starting, _) => {
                    return fail(ErrorCode::ServerNotInitialized, "`initialize` comes first");
                }
                (Phase::ShutDown, _) => {
                    return fail(ErrorCode::InvalidRequest, "the server has shut down");
                }
                (_, "shutdown") => {
                    self.phase = Phase::ShutDown;
                    return Ok(Value::Null);
                }
                (_, "textDocument/codeAction") => Self::code_actions,
                (_, "textDocument/hover") => Self::hover,
                (_, "textDocument/completion") => Self::completions,
                (_, "textDocument/definition") => Self::definition,
                (_, "textDocument/references") => Self::references,
                (_, "textDocument/rename") => Self::rename,
                (_, "textDocument/signatureHelp") => Self::signature,
                (_, "textDocument/documentSymbol") => Self::symbols,
                (_, "textDocument/semanticTokens/full") => Self::semantic_tokens,
                _ => return fail(ErrorCode::MethodNotFound, "hoc does not offer this"),
            };
        match self.documents.get(&uri(params)?) {
            Some(document) => handler(self, document, params),
            None => Ok(Value::Null),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let client = &params["capabilities"];
        let offered = client["general"]["positionEncodings"].as_array();
        let mut names = offered.into_iter().flatten().filter_map(Value::as_str);
        self.phase = Phase::Serving;
        self.encoding = names.find_map(ColumnUnit::named).unwrap_or(ColumnUnit::Utf16);
        self.takes_code_actions =
            client["textDocument"]["codeAction"]["codeActionLiteralSupport"].is_object();
        let signatures = &client["textDocument"]["signatureHelp"]["signatureInformation"];
        self.takes_label_offsets = signatures["parameterInformation"]["labelOffsetSupport"] == true;
        self.takes_newer_kinds =
            client["textDocument"]["completion"]["completionItemKind"]["valueSet"].is_array();
        let code_actions = if self.takes_code_actions {
            json!({"codeActionKinds": ["quickfix"]})
        } else {
            json!(false)
        };
        json!({
            "serverInfo": { "name": "hoc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.encoding.name(),
                "textDocumentSync": { "openClose": true, "change": SYNC_FULL_TEXT },
                "codeActionProvider": code_actions,
                "hoverProvider": true,
                "completionProvider": {},
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": true,
                "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
                "documentSymbolProvider": true,
                "semanticTokensProvider": {
                    "legend": { "tokenTypes": features::TOKEN_TYPES, "tokenModifiers": [] },
                    "full": true,
                },
            },
        })
    }

    fn code_actions(&self, document: &Document, params: &Value) -> Result<Value, RpcError> {
        // Kinds form a hierarchy, whose root is the empty one.
        let only: Option<Vec<String>> = from_value(params["context"]["only"].clone())?;
        let wants_fixes =
            only.is_none_or(|kinds| kinds.iter().any(|kind| matches!(&**kind, "" | "quickfix")));
        if !(self.takes_code_actions && wants_fixes) {
            return Ok(json!([]));
        }
        let line = |end| from_value(params["range"][end]["line"].clone());
        Ok(diagnostics::actions(document, &uri(params)?, line("start")?..=line("end")?).into())
    }

    fn hover(&self, document: &Document, params: &Value) -> Result<Value, RpcError> {
        let byte = document.byte(&params["position"])?;
        Ok(json!(features::hover(document, byte, &self.builtins)))
    }

    fn completions(&self, document: &Document, params: &Value) -> Result<Value, RpcError> {
        let byte = document.byte(&params["position"])?;
        Ok(json!(features::completions(document, byte, &self.builtins, self.takes_newer_kinds)))
    }

    fn definition(&self, document: &Document, params: &Value) -> Result<Value, RpcError> {
        let byte = document.byte(&params["position"])?;
        Ok(match features::definition(document, byte) {
            Some(range) => json!({"uri": uri(params)?, "range": range}),
            None => Value::Null,
        })
    }

    fn references(&self, document: &Document, params: &Value) -> Result<Value, RpcError> {
        let uri = uri(params)?;
        let byte = document.byte(&params["position"])?;
        let with_definition = params["context"]["includeDeclaration"] == true;
        let ranges = names::references(document, byte, with_definition);
        Ok(ranges.into_iter().map(|range| json!({"uri": uri, "range": range})).collect())
    }

    fn rename(&self, document: &Document, params: &Value) -> Result<Value, RpcError> {
        let new: String = from_value(params["newName"].clone())?;
        let byte = document.byte(&params["position"])?;
        let edits = names::rename(document, byte, &new, &self.builtins)
            .map_err(|why| RpcError(ErrorCode::RequestFailed, why))?;
        Ok(json!({"changes": {uri(params)?: edits}}))
    }

    fn signature(&self, document: &Document, params: &Value) -> Result<Value, RpcError> {
        let byte = document.byte(&params["position"])?;
        Ok(json!(signature::signature(document, byte, &self.builtins, self.takes_label_offsets)))
    }

    fn symbols(&self, document: &Document, params: &Value) -> Result<Value, RpcError> {
        Ok(names::symbols(document, &uri(params)?).into())
    }

    fn semantic_tokens(&self, document: &Document, _: &Value) -> Result<Value, RpcError> {
        Ok(json!({"data": features::semantic_tokens(document)}))
    }

    /// Applies a notification. If that changes a document, gives its diagnostics to publish.
    fn update(&mut self, method: &str, mut params: Value) -> Result<Option<Value>, RpcError> {
        let mut take = |path| params.pointer_mut(path).map(Value::take).unwrap_or_default();
        let mut document = match method {
            "textDocument/didOpen" => {
                Document::new(from_value(take("/textDocument/text"))?, self.encoding)
            }
            "textDocument/didChange" => {
                let changes = take("/contentChanges");
                let Some(old) = self.documents.get(&uri(&params)?) else { return Ok(None) };
                let changes: Vec<Value> = from_value(changes)?;
                let Some((first, rest)) = changes.split_first() else { return Ok(None) };
                rest.iter()
                    .try_fold(old.changed(first)?, |document, change| document.changed(change))?
            }
            "textDocument/didClose" => {
                self.documents.remove(&uri(&params)?);
                return Ok(Some(json!({"uri": uri(&params)?, "diagnostics": []})));
            }
            _ => return Ok(None),
        };
        let uri = uri(&params)?;
        let version = &params["textDocument"]["version"];
        document.problems = diagnostics::find(&document.text);
        let diagnostics: Vec<Value> = document
            .problems
            .iter()
            .map(|error| diagnostics::diagnostic(&document, &uri, error))
            .collect();
        let report = json!({"uri": uri, "version": version, "diagnostics": diagnostics});
        self.documents.insert(uri, document);
        Ok(Some(report))
    }
}

fn uri(params: &Value) -> serde_json::Result<String> {
    from_value(params["textDocument"]["uri"].clone())
}
