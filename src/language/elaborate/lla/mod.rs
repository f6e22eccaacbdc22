//! Theorems of LLa, in both styles of proof.

mod conditions;
mod goal;
mod lines;
mod mentions;
mod reading;
mod steps;

use super::{Certified, Checker, FreeNames, TheoremInfo};
use crate::calculus::Proved;
use crate::kernel::{At, Entry, Evidence, Formula, MAX_SIZE, Name, Process, Refusal, Rule};
use crate::language::report::{Code, Fault, Located, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Body, ProcessKind};

/// A theorem, or `None` where it rests on a `todo`.
type Partial = Option<Proved<Rule>>;

/// `p ⊢ Γ` as the user states it.
pub struct Stated {
    pub process: Option<(Process, Span)>,
    pub entries: Vec<Entry>,
    /// The place of each entry.
    pub spans: Vec<Span>,
    /// False if its channels are made up.
    pub has_channels: bool,
    pub span: Span,
}

impl Checker {
    pub fn sequent(&mut self, sequent: &ast::Sequent) -> Result<Stated, Fault> {
        let has_channels = sequent.entries.first().is_none_or(|entry| entry.channels.is_some());
        if let Some(odd) = sequent.entries.iter().find(|entry| entry.channels.is_some() != has_channels) {
            let (first, other) =
                if has_channels { ("has channels", "has none") } else { ("has no channels", "has some") };
            let fault = Fault::new(Code::Syntax, odd.span, "a sequent names all its channels or none").at(other);
            return Err(fault
                .label(sequent.entries[0].span, first)
                .help("write each entry as `x : A`, or each as `A`"));
        }
        if let Some(process) = sequent.process.as_ref().filter(|_| !has_channels) {
            let fault = Fault::new(Code::Syntax, process.span, "a sequent without channels has no process to state");
            return Err(fault.help("name the channels, as in `x : A`, or leave the process out"));
        }
        let process = match &sequent.process {
            Some(process) => Some((self.subprocess(process, &mut self.channels_of(sequent))?, process.span)),
            None => None,
        };
        let entries = sequent.entries.iter().map(|entry| self.entry(entry)).collect::<Result<_, _>>()?;
        self.require_distinct(sequent.entries.iter().flat_map(|entry| entry.channels.iter().flatten()), "the sequent")?;
        let spans = sequent.entries.iter().map(|entry| entry.span).collect();
        Ok(Stated { process, entries, spans, has_channels, span: sequent.span })
    }

    fn entry(&mut self, entry: &ast::Entry) -> Result<Entry, Fault> {
        let formula = self.formula(&entry.formula)?;
        let Some(channels) = &entry.channels else {
            return Ok(Entry::new(&self.made_up_channels(formula, entry.span)?, formula));
        };
        self.require_arity(formula, channels.len(), entry.span)?;
        Ok(Entry { channels: channels.iter().map(|ident| ident.name).collect(), formula })
    }

    fn made_up_channels(&mut self, formula: Formula, span: Span) -> Result<Vec<Name>, Fault> {
        match self.store.arity(formula) {
            arity @ 0..MAX_SIZE => Ok((0..arity).map(|_| self.store.fresh()).collect()),
            _ => Err(Fault::refused(span, Refusal::TooLarge)),
        }
    }

    fn require_arity(&self, formula: Formula, channels: usize, span: Span) -> Result<(), Fault> {
        let arity = self.store.arity(formula);
        if arity as usize == channels {
            return Ok(());
        }
        let message =
            format!("`{}` has arity {arity}, and is given {}", self.show(formula, false), counted(channels, "channel"));
        let cure = match arity {
            0 => "an entry of arity 0 is written `() : A`, and its prefix `u()`".into(),
            _ => format!(
                "name {}: a modality takes one, and `⊗`, `⅋`, `⊕` and `&` those of both parts",
                counted(arity, "channel")
            ),
        };
        Err(Fault::new(Code::FormulaArity, span, message).help(cure))
    }

    pub(super) fn theorem(&mut self, theorem: &ast::Theorem) -> Result<TheoremInfo, Fault> {
        let stated = self.sequent(&theorem.judgement)?;
        let process = stated.process.map(|(process, _)| process);
        let proved = match &theorem.body {
            Body::Proof(block) => {
                let proved = self.aim_at(process, &mut |checker| steps::prove(checker, &stated, block))?;
                self.impose_process(proved, stated.process)?
            }
            Body::Derivation(lines) => self.lla_lines(&stated, lines)?,
        };
        let lemma = match proved.filter(|_| !self.item.is_incomplete()) {
            Some(proved) => {
                let derivation = std::mem::take(&mut self.item.lla);
                Some(self.conclude(derivation, proved, stated.entries.clone()).located(stated.span)?)
            }
            None => None,
        };
        let process = lemma.map(|lemma| self.store.lemma(lemma).process).or(process);
        if let (Some(lemma), Some(process)) = (lemma, process) {
            self.establish(Some(theorem.name.name), Certified::Theorem(lemma));
            if !stated.has_channels {
                self.record_denotation(process, &stated.entries);
            }
        }
        let stated_translation = match theorem.judgement.process.as_ref().map(|process| &process.kind) {
            Some(ProcessKind::Translation(parts)) => {
                let channels = self.channels_of(&theorem.judgement);
                Some(Box::new((
                    self.term(&parts.0, FreeNames::Channels(&channels))?,
                    self.pair(&parts.1)?,
                    parts.2.name,
                )))
            }
            _ => None,
        };
        let Stated { entries, has_channels, .. } = stated;
        Ok(TheoremInfo { entries, has_channels, lemma, process, stated_translation, translation: None })
    }

    /// The process with its equators solved, if it is small enough to be read.
    fn simplified(&mut self, process: Process) -> Process {
        const SIMPLIFIED_SIZE: u32 = 10_000;
        let is_small = self.store.process_extent(process).size <= SIMPLIFIED_SIZE;
        is_small.then(|| crate::engines::equiv::simplify(&mut self.store, process).ok()).flatten().unwrap_or(process)
    }

    /// Shows the process that a proof without channels denotes.
    fn record_denotation(&mut self, process: Process, entries: &[Entry]) {
        let process = self.simplified(process);
        let mut printer = self.printer();
        let details = [("sequent", printer.sequent(entries)), ("process", printer.process(process))];
        self.item.details.extend(details.map(|(name, text)| (name.into(), text)));
    }

    /// Has the kernel apply a rule, unless a premise is open.
    fn apply_lla<const N: usize>(&mut self, rule: Rule, premises: [Partial; N], span: Span) -> Result<Partial, Fault> {
        if premises.iter().any(Option::is_none) {
            return Ok(None);
        }
        self.item.lla.apply(&mut self.store, rule, premises.into_iter().flatten()).located(span).map(Some)
    }

    /// The same theorem for the stated process, which must be congruent to the one that the rules built.
    fn impose_process(&mut self, proved: Partial, stated: Option<(Process, Span)>) -> Result<Partial, Fault> {
        let (Some(built), Some((process, span))) = (proved.as_ref().map(|proved| proved.judgement.process()), stated)
        else {
            return Ok(proved);
        };
        let evidence = self.require_stated(built, (process, span))?;
        self.apply_lla(Rule::Congr { process, evidence }, [proved], span)
    }

    fn require_stated(&mut self, built: Process, (process, span): (Process, Span)) -> Result<Box<Evidence>, Fault> {
        let Some(evidence) = self.equate(built, process, span)? else {
            let fault = Fault::new(
                Code::LlaProcess,
                span,
                "the stated process is not congruent to the one that the rules build",
            )
            .at("stated here")
            .help("mend the part shown, or leave the process out");
            let whole = self.simplified(built);
            let fault = fault.fact("built", self.printer().process(whole));
            return Err(self.show_difference(fault, [process, built], ["only stated", "only built"]));
        };
        self.record_laws(built, process, span)?;
        Ok(evidence)
    }

    /// `meet`, whose premises must have congruent processes.
    fn meet(
        &mut self,
        premises: [Partial; 2],
        [left, right]: [At; 2],
        span: Span,
        places: [Span; 2],
    ) -> Result<Partial, Fault> {
        let [Some(p), Some(q)] = premises.each_ref().map(|premise| Some(premise.as_ref()?.judgement.process())) else {
            return Ok(None);
        };
        let evidence = self.require_one_process([p, q], span, places)?;
        self.apply_lla(Rule::Meet { left, right, evidence }, premises, span)
    }

    fn require_one_process(
        &mut self,
        [p, q]: [Process; 2],
        span: Span,
        places: [Span; 2],
    ) -> Result<Box<Evidence>, Fault> {
        let Some(evidence) = self.equate(p, q, span)? else {
            let fault = Fault::new(Code::LlaMeet, span, "the premises of `meet` have processes that are not congruent")
                .label(places[0], "first")
                .label(places[1], "second")
                .help(
                    "`∧` gives one process two types: use the same rules in both, and `sub` where the formulas differ",
                );
            return Err(self.show_difference(fault, [p, q], ["first has", "second has"]));
        };
        Ok(evidence)
    }

    /// A sequent as the user wrote it: without its channels if they are made up.
    pub fn show_sequent(&self, entries: &[Entry]) -> String {
        if entries.iter().flat_map(|entry| &entry.channels).any(|channel| channel.number().is_none()) {
            return self.printer().sequent_without_channels(entries.iter().map(|entry| entry.formula));
        }
        self.printer().sequent(entries)
    }

    fn show_entry(&self, entry: &Entry) -> String {
        let is_made_up = entry.channels.front().is_some_and(|channel| channel.number().is_none());
        let mut printer = self.printer().cut_at(120);
        if is_made_up { printer.formula(entry.formula) } else { printer.entry(entry) }
    }
}
