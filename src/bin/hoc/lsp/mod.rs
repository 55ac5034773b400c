//! `hoc --lsp`: a language server on standard input and output. It compiles, and never runs.

mod document;
mod features;
mod outline;
mod problems;

use crate::console::tell;
use crate::streams::Blocking;
use document::{Document, Encoding};
use hoc::{Interpreter, Name};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{PublishDiagnosticsParams, TextDocumentIdentifier, Uri};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{self, BufReader};
use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    stage: Stage,
    encoding: Encoding,
    /// By the text of their addresses.
    documents: HashMap<String, Document>,
    builtins: Vec<Name>,
}

/// The status is 0 only if the client said `shutdown` first, as the protocol has it.
#[cold]
pub fn serve() -> ExitCode {
    let (stage, encoding) = (Stage::Starting, Encoding::Utf16);
    let mut server =
        Server { stage, encoding, documents: HashMap::new(), builtins: Interpreter::new().names() };
    if let Err(error) = server.converse() {
        tell(&format!("error: cannot talk to the editor: {}\n", error.to_string().escape_debug()));
        return ExitCode::FAILURE;
    }
    u8::from(server.stage != Stage::ShutDown).into()
}

impl Server {
    fn converse(&mut self) -> io::Result<()> {
        let mut input = BufReader::new(Blocking(io::stdin()));
        while let Some(message) = Message::read(&mut input)? {
            let reply = match message {
                Message::Request(request) => Some(Message::Response(self.answer(request))),
                Message::Notification(it) if it.method == told::Exit::METHOD => break,
                Message::Notification(it) if self.stage == Stage::Serving => {
                    self.take_note(it).map(Message::Notification)
                }
                _ => None,
            };
            reply.map_or(Ok(()), |reply| reply.write(&mut Blocking(io::stdout())))?;
        }
        Ok(())
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse =
            |id, code: ErrorCode, why: &str| Response::new_err(id, code as i32, why.to_owned());
        let result = match (self.stage, &*method) {
            (Stage::Starting, asked::Initialize::METHOD) => Ok(self.initialize(&params)),
            (Stage::Starting, _) => {
                return refuse(id, ErrorCode::ServerNotInitialized, "`initialize` comes first");
            }
            (Stage::ShutDown, _) => {
                return refuse(id, ErrorCode::InvalidRequest, "the server has shut down");
            }
            (_, asked::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (_, asked::CodeActionRequest::METHOD) => self
                .with::<asked::CodeActionRequest>(params, |document, it| {
                    Some(problems::actions(document, &it.text_document.uri, it.range))
                }),
            (_, asked::HoverRequest::METHOD) => {
                self.with::<asked::HoverRequest>(params, |document, it| {
                    features::hover(
                        document,
                        it.text_document_position_params.position,
                        &self.builtins,
                    )
                })
            }
            (_, asked::Completion::METHOD) => {
                self.with::<asked::Completion>(params, |document, it| {
                    Some(
                        features::completions(
                            document,
                            it.text_document_position.position,
                            &self.builtins,
                        )
                        .into(),
                    )
                })
            }
            (_, asked::GotoDefinition::METHOD) => {
                self.with::<asked::GotoDefinition>(params, |document, it| {
                    let place = it.text_document_position_params;
                    let range = features::definition(document, place.position)?;
                    Some(lsp_types::Location::new(place.text_document.uri, range).into())
                })
            }
            (_, asked::SemanticTokensFullRequest::METHOD) => self
                .with::<asked::SemanticTokensFullRequest>(params, |document, _| {
                    Some(features::colours(document).into())
                }),
            _ => return refuse(id, ErrorCode::MethodNotFound, "hoc does not offer this"),
        };
        match result {
            Ok(result) => Response::new_ok(id, result),
            Err(error) => refuse(id, ErrorCode::InvalidParams, &error.to_string()),
        }
    }

    /// Answers a request about a document; with null, if that is not open.
    fn with<R: asked::Request>(
        &self,
        params: Value,
        answer: impl FnOnce(&Document, R::Params) -> R::Result,
    ) -> serde_json::Result<Value> {
        let named: TextDocumentIdentifier = serde_json::from_value(params["textDocument"].clone())?;
        match self.documents.get(named.uri.as_str()) {
            Some(document) => {
                serde_json::to_value(answer(document, serde_json::from_value(params)?))
            }
            None => Ok(Value::Null),
        }
    }

    /// Only the encodings are read, so that no other part of a client's capabilities can be refused.
    fn initialize(&mut self, params: &Value) -> Value {
        let offered = params["capabilities"]["general"]["positionEncodings"].as_array();
        let mut known =
            offered.into_iter().flatten().filter_map(|name| Encoding::named(name.as_str()?));
        (self.stage, self.encoding) = (Stage::Serving, known.next().unwrap_or(Encoding::Utf16));
        json!({
            "serverInfo": { "name": "hoc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.encoding.name(),
                "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL },
                "codeActionProvider": true,
                "hoverProvider": true,
                "completionProvider": {},
                "definitionProvider": true,
                "semanticTokensProvider": {
                    "legend": { "tokenTypes": features::COLOURS, "tokenModifiers": [] },
                    "full": true,
                },
            },
        })
    }

    /// Gives the diagnostics that follow from a change to a document.
    fn take_note(&mut self, Notification { method, params }: Notification) -> Option<Notification> {
        fn read<N: told::Notification>(params: Value) -> Option<N::Params> {
            serde_json::from_value(params).ok()
        }
        match &*method {
            told::DidOpenTextDocument::METHOD => {
                let opened = read::<told::DidOpenTextDocument>(params)?.text_document;
                Some(self.check(opened.uri, opened.version, opened.text))
            }
            told::DidChangeTextDocument::METHOD => {
                let changed = read::<told::DidChangeTextDocument>(params)?;
                let (uri, version) = (changed.text_document.uri, changed.text_document.version);
                let old = self.documents.remove(uri.as_str())?;
                let new = changed.content_changes.into_iter().fold(old, Document::changed);
                Some(self.check(uri, version, new.text))
            }
            told::DidCloseTextDocument::METHOD => {
                let uri = read::<told::DidCloseTextDocument>(params)?.text_document.uri;
                self.documents.remove(uri.as_str());
                Some(publish(PublishDiagnosticsParams::new(uri, Vec::new(), None)))
            }
            _ => None,
        }
    }

    fn check(&mut self, uri: Uri, version: i32, text: String) -> Notification {
        let mut document = Document::new(text, self.encoding);
        document.problems = problems::find(&document.text);
        let diagnostics =
            document.problems.iter().map(|it| problems::diagnostic(&document, &uri, it)).collect();
        self.documents.insert(uri.as_str().to_owned(), document);
        publish(PublishDiagnosticsParams::new(uri, diagnostics, Some(version)))
    }
}

fn publish(diagnostics: PublishDiagnosticsParams) -> Notification {
    Notification::new(told::PublishDiagnostics::METHOD.to_owned(), diagnostics)
}
