//! `pieq translate`

use super::argument::{self, checker_in};
use super::verify::{certificate_output, write_certificate};
use super::{Console, Exit};
use crate::calculus::print::{Charset, Printer};
use crate::kernel::{Scheme, Translation};
use crate::language::elaborate::{Checker, FreeNames, Method, Options};
use crate::language::report::{Fault, Located, Status, counted};
use crate::language::syntax::ast;
use std::path::PathBuf;

/// A result that is longer than this, in bytes, is cut.
const LONGEST_RESULT: usize = 100_000;

/// Infer the simple type of a λμ-term, translate it into LLa, and have the kernel check the translation theorem
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq translate '\\f x. f (f x)' --by '(!, ?!)'")]
pub struct Args {
    term: String,
    /// A pair such as '(!, ?!)'; lkt, lkq, milner, linear_lkq or eager; or simple
    #[arg(long, value_name = "PAIR")]
    by: String,
    /// Use the terms and modalities that this file declares
    #[arg(long = "in", value_name = "FILE")]
    file: Option<PathBuf>,
    /// Write a certificate, for `pieq verify`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Print ASCII
    #[arg(long)]
    ascii: bool,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let certificate = certificate_output(args.certificate.as_deref(), args.file.as_slice(), console)?;
    let mut checker = checker_in(args.file.as_deref(), Options::default(), console)?;
    let text = argument::text(&args.term, console)?;
    checker.archive.results.clear();
    let method = argument::method(&mut checker, console, &args.by)?;
    let (translation, process) =
        argument::read(&mut checker, console, ("term", &text), |checker, term| translate(checker, term, &method))?;
    let (typing, scheme, lemma) = translation.parts();
    let charset = if args.ascii { Charset::Ascii } else { Charset::Unicode };
    let new_printer = || {
        Printer::new(&checker.store, &checker.names)
            .with_implications(&checker.namespace.notation)
            .in_charset(charset)
            .cut_at(LONGEST_RESULT)
    };
    let mut printer = new_printer();
    let by = if let Scheme::Modal(pair) = scheme { printer.pair(pair) } else { "simple".into() };
    let typing = printer.typing(checker.store.typing(typing));
    // The term's bound variables do not stand in the process, so their names are free again.
    let mut printer = new_printer();
    let sequent = printer.sequent(&checker.store.lemma(lemma).entries);
    let rules = counted(checker.archive.lemmas[&lemma].steps.len(), "rule");
    let verdict = format!(
        "{} ({rules} of LLa derive the sequent, for a process congruent to this one)",
        console.style.paint_status(Status::Ok, "ok")
    );
    let rows = [
        ("typing", typing),
        ("by", by),
        ("process", printer.process(process)),
        ("sequent", sequent),
        ("kernel", verdict),
    ];
    console.print(console.style.table(&rows.map(|(name, value)| (name.into(), value))))?;
    certificate.map_or(Ok(()), |output| write_certificate(&output, &checker, console))
}

/// The certified translation, and `⟦M⟧` as the kernel defines it.
fn translate(
    checker: &mut Checker,
    written: &ast::Term,
    method: &Method,
) -> Result<(Translation, crate::kernel::Process), Fault> {
    let term = checker.term(written, FreeNames::Any)?;
    let span = written.span;
    let (statement, derivation) = checker.infer_simple(term, span)?;
    let typing = checker.keep_typing(derivation, statement, span)?;
    let translation = checker.translate(typing, method, None, span)?;
    let (typing, scheme, lemma) = translation.parts();
    let result = checker.store.lemma(lemma).entries[checker.store.typing(typing).hypotheses.len()].channels.clone();
    let process = checker.store.translate(typing, scheme, &Vec::from(result)).located(span)?.process;
    Ok((translation, process))
}
