//! The requests that the server offers, and the function that answers each.

use super::work::{Context, Unsettled};
use super::{colours, completion, definition, edits, hover, outline};
use lsp_server::ErrorCode;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest, Request,
    SemanticTokensFullRequest,
};
use lsp_types::{
    CompletionOptions, OneOf, SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::Value;

pub type Handler = Box<dyn Fn(&Context) -> Result<Value, Unsettled> + Send>;

pub fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(lsp_types::TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["\\".into()]),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(
            SemanticTokensOptions { legend: colours::legend(), full, ..Default::default() }.into(),
        ),
        ..Default::default()
    }
}

pub fn handler(method: &str, params: Value) -> Result<Handler, (ErrorCode, String)> {
    match method {
        HoverRequest::METHOD => bind::<HoverRequest>(params, |context, params| {
            hover::hover(context, offset(context, params.text_document_position_params.position))
        }),
        GotoDefinition::METHOD => bind::<GotoDefinition>(params, |context, params| {
            let offset = offset(context, params.text_document_position_params.position);
            Ok(definition::definition(context, offset).map(Into::into))
        }),
        Completion::METHOD => bind::<Completion>(params, |context, params| {
            Ok(Some(completion::complete(context, offset(context, params.text_document_position.position)).into()))
        }),
        CodeActionRequest::METHOD => bind::<CodeActionRequest>(params, |context, params| {
            let [start, end] = [params.range.start, params.range.end].map(|position| offset(context, position));
            edits::expansions(context, crate::language::source::Span { start, end }).map(Some)
        }),
        DocumentSymbolRequest::METHOD => bind::<DocumentSymbolRequest>(params, |context, _| {
            Ok(Some(outline::outline(context.document.syntax()).into()))
        }),
        SemanticTokensFullRequest::METHOD => bind::<SemanticTokensFullRequest>(params, |context, _| {
            Ok(Some(colours::colours(context.document.syntax()).into()))
        }),
        Formatting::METHOD => bind::<Formatting>(params, |context, _| Ok(edits::formatting(&context.document))),
        _ => Err((ErrorCode::MethodNotFound, format!("pieq does not answer `{method}`"))),
    }
}

fn offset(context: &Context, position: lsp_types::Position) -> u32 {
    context.document.syntax().mapped.offset(position)
}

fn bind<R: Request + 'static>(
    params: Value,
    answer: fn(&Context, &R::Params) -> Result<R::Result, Unsettled>,
) -> Result<Handler, (ErrorCode, String)> {
    let params = serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    Ok(Box::new(move |context| answer(context, &params).map(|result| serde_json::json!(result))))
}
