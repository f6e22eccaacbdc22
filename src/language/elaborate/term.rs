//! Terms.

use super::names::{blame_import, require_distinct, suggestion};
use super::{Elaborator, require_extent};
use crate::kernel::{Name, Scope, Sort, Table, Term, TermShape, Unknown};
use crate::language::environment::{Meaning, Space};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Ident, Renaming, TermKind};
use crate::memory::deeper;

/// An item with so many notes gets no further warning of a capital.
const MOST_WARNINGS: usize = 20;

/// The free names that a term may have.
#[derive(Clone, Copy)]
pub enum FreeNames<'c> {
    Any,
    /// Any, even one that a failed import may have declared as a term: for a claim that would then still hold.
    AnyOrLost,
    None,
    /// The variables of a typing's context.
    Context(&'c [(Sort, Name)]),
    /// Inside `⟦…⟧`: the channels around it, which hide declared terms, and any other unless they are closed.
    Channels(&'c BoundChannels),
}

/// The channels that are bound around a part of a process.
#[derive(Default)]
pub struct BoundChannels {
    pub scope: Scope<Name, ()>,
    /// Whether no other name may be free, as in a process definition.
    pub is_closed: bool,
}

impl BoundChannels {
    pub fn has(&self, name: Name) -> bool {
        self.scope.get(name).is_some()
    }
}

/// Reads one term, or several that share their free names.
struct TermReader<'r, 'a> {
    elaborator: &'r mut Elaborator<'a>,
    bound: Scope<(Sort, Name), ()>,
    free: FreeNames<'r>,
    /// The first use of each free name.
    uses: Table<Name, (Sort, Span)>,
}

impl Elaborator<'_> {
    pub fn term(&mut self, term: &ast::Term, free: FreeNames) -> Result<Term, Fault> {
        TermReader::new(self, free).read(term)
    }

    /// The two sides of a claim, which share their free names.
    pub fn terms(&mut self, [left, right]: [&ast::Term; 2], free: FreeNames) -> Result<[Term; 2], Fault> {
        let mut reader = TermReader::new(self, free);
        Ok([reader.read(left)?, reader.read(right)?])
    }
}

/// The meaning of `term name = body`.
pub fn term_definition(elaborator: &mut Elaborator, name: Name, body: &ast::Term) -> Result<Term, Fault> {
    let term = elaborator.term(body, FreeNames::None)?;
    elaborator.findings.notation.name_term(term, name);
    Ok(term)
}

impl<'r, 'a> TermReader<'r, 'a> {
    fn new(elaborator: &'r mut Elaborator<'a>, free: FreeNames<'r>) -> Self {
        let mut bound = Scope::default();
        if let FreeNames::Context(context) = free {
            for &variable in context {
                bound.bind(variable, ());
            }
        }
        TermReader { elaborator, bound, free, uses: Table::default() }
    }

    fn make(&mut self, shape: TermShape, span: Span) -> Result<Term, Fault> {
        let term = self.elaborator.store.term(shape);
        self.elaborator.term_spans.insert(term, span);
        require_extent(self.elaborator.store.term_extent(term), span)?;
        Ok(term)
    }

    fn under(&mut self, sort: Sort, bound: &[Ident], body: &ast::Term) -> Result<Term, Fault> {
        for ident in bound {
            self.bound.bind((sort, ident.name), ());
        }
        let body = self.read(body)?;
        self.bound.leave(bound.len());
        Ok(body)
    }

    fn read(&mut self, term: &ast::Term) -> Result<Term, Fault> {
        deeper(|| {
            let shape = match &term.kind {
                TermKind::Name(name) => return self.variable(Ident { name: *name, span: term.span }),
                TermKind::Renamed(parts) => return self.renamed(parts.0, &parts.1),
                TermKind::Group(inner) => return self.read(inner),
                TermKind::Abs(bound, body) => return self.abstraction(bound, body, term.span),
                TermKind::App(parts) => return self.application(parts),
                TermKind::Mu(bound, target, body) => {
                    if bound.name != target.name {
                        self.require_in_scope(Sort::Mu, *target)?;
                    }
                    TermShape::Mu(bound.name, target.name, self.under(Sort::Mu, &[*bound], body)?)
                }
                TermKind::Pair(parts) => TermShape::Pair(self.read(&parts[0])?, self.read(&parts[1])?),
                TermKind::Let(x, y, parts) => {
                    require_distinct(self.elaborator, [x, y], "this `let`")?;
                    let pair = self.read(&parts[0])?;
                    TermShape::Let(x.name, y.name, pair, self.under(Sort::Lambda, &[*x, *y], &parts[1])?)
                }
                TermKind::Inject(side, inner) => TermShape::Inject(*side, self.read(inner)?),
                TermKind::Case(x, y, parts) => TermShape::Case(
                    self.read(&parts[0])?,
                    (x.name, self.under(Sort::Lambda, &[*x], &parts[1])?),
                    (y.name, self.under(Sort::Lambda, &[*y], &parts[2])?),
                ),
            };
            self.make(shape, term.span)
        })
    }

    fn abstraction(&mut self, bound: &[Ident], body: &ast::Term, whole: Span) -> Result<Term, Fault> {
        let mut term = self.under(Sort::Lambda, bound, body)?;
        for (position, ident) in bound.iter().enumerate().rev() {
            let span = if position == 0 { whole } else { ident.span.to(whole) };
            term = self.make(TermShape::Abs(ident.name, term), span)?;
        }
        Ok(term)
    }

    fn application(&mut self, parts: &[ast::Term]) -> Result<Term, Fault> {
        if let Some(warning) = krivine_warning(parts) {
            self.elaborator.findings.notes.push(warning);
        }
        let mut function = self.read(&parts[0])?;
        for part in &parts[1..] {
            let argument = self.read(part)?;
            function = self.make(TermShape::App(function, argument), parts[0].span.to(part.span))?;
        }
        Ok(function)
    }

    fn is_channel(&self, name: Name) -> bool {
        matches!(self.free, FreeNames::Channels(channels) if channels.has(name))
    }

    fn variable(&mut self, ident: Ident) -> Result<Term, Fault> {
        let is_variable = self.is_channel(ident.name) || self.bound.get((Sort::Lambda, ident.name)).is_some();
        if !is_variable && let Some(unknown) = self.elaborator.unknown(Space::Term, ident) {
            return self.unknown(unknown, ident, &[]);
        }
        if !is_variable
            && self.elaborator.environment.get(Space::Term, ident.name).is_some()
            && let Meaning::Term(term) = self.elaborator.lookup(Space::Term, ident)?.meaning
        {
            self.elaborator.term_spans.insert(term, ident.span);
            return Ok(term);
        }
        self.require_in_scope(Sort::Lambda, ident)?;
        if !is_variable {
            self.warn_of_capital(ident);
        }
        self.make(TermShape::Var(ident.name), ident.span)
    }

    /// On paper `M` is any term. A claim about the one variable `M` says much less.
    fn warn_of_capital(&mut self, ident: Ident) {
        let is_first_use = self.uses.get(ident.name).is_some_and(|(_, first)| first == ident.span);
        let name = self.elaborator.text(ident.name);
        if is_first_use && name.starts_with(char::is_uppercase) && self.elaborator.environment.gap().is_none() {
            let message = format!("`{name}` is read as one free variable, and not as any term");
            let cure = format!("for any term, declare `term {name};`, or `term {name}(x);` if `x` may be free in it");
            let notes = &mut self.elaborator.findings.notes;
            // An item may have many terms, and one warning for each name is enough.
            if notes.len() < MOST_WARNINGS && notes.iter().all(|note| note.message != message) {
                notes.push(Fault::new(Code::NameCapital, ident.span, message).help(cure));
            }
        }
    }

    /// `M[y/x]`
    fn renamed(&mut self, ident: Ident, renaming: &Renaming) -> Result<Term, Fault> {
        let is_variable = self.is_channel(ident.name) || self.bound.get((Sort::Lambda, ident.name)).is_some();
        let Some(unknown) = self.elaborator.unknown(Space::Term, ident).filter(|_| !is_variable) else {
            let name = self.elaborator.text(ident.name);
            return Err(Fault::new(
                Code::Syntax,
                ident.span,
                format!("only an unknown term is renamed, and `{name}` is none"),
            )
            .help(format!("declare it as `term {name}(x);`, or write the term out")));
        };
        require_distinct(self.elaborator, renaming.iter().map(|(name, _)| name), "this renaming")?;
        let variables = self.elaborator.store.variables_of(unknown).located(ident.span)?;
        if let Some((stray, _)) = renaming.iter().find(|(name, _)| variables.iter().all(|own| own.1 != name.name)) {
            let shown = self.elaborator.printer().declaration(unknown);
            let message = format!("`{}` is no variable of `{shown}`", self.elaborator.text(stray.name));
            return Err(Fault::new(Code::NameUnbound, stray.span, message).help("rename one of its parameters"));
        }
        self.unknown(unknown, ident, renaming)
    }

    /// Each variable of an unknown counts as written in its place.
    /// On paper `M[N/x]` puts a term for `x`. Read as a renaming, it would state something else.
    fn require_no_term(&self, target: Ident) -> Result<(), Fault> {
        let Some(declaration) = self.elaborator.environment.get(Space::Term, target.name) else { return Ok(()) };
        let message =
            format!("`{}` is a term, and a renaming takes only a variable", self.elaborator.text(target.name));
        let fault = self.elaborator.point_at(
            Fault::new(Code::NameUnbound, target.span, message),
            &declaration.place,
            "declared",
        );
        Err(fault.help(
            "no term can be put into an unknown: declare one for the result, and state what is known of it with `from`",
        ))
    }

    fn unknown(&mut self, unknown: Unknown, ident: Ident, renaming: &[(Ident, Ident)]) -> Result<Term, Fault> {
        let mut names = Vec::new();
        for (sort, name) in self.elaborator.store.variables_of(unknown).located(ident.span)?.to_vec() {
            let renamed = renaming.iter().find(|(own, _)| own.name == name);
            let variable = renamed.map_or(Ident { name, ..ident }, |&(_, target)| target);
            let is_free = !self.is_channel(variable.name) && self.bound.get((sort, variable.name)).is_none();
            if renamed.is_some() && is_free {
                self.require_no_term(variable)?;
            }
            if let Err(fault) = self.require_in_scope(sort, variable) {
                return Err(fault
                    .fact("note", format!("it may be free in `{}`", self.elaborator.printer().declaration(unknown))));
            }
            if renamed.is_some() && is_free {
                self.warn_of_capital(variable);
            }
            names.push(variable.name);
        }
        let term = self.elaborator.store.unknown_term(unknown, &names).located(ident.span)?;
        self.elaborator.term_spans.insert(term, ident.span);
        Ok(term)
    }

    fn require_in_scope(&mut self, sort: Sort, ident: Ident) -> Result<(), Fault> {
        if self.bound.get((sort, ident.name)).is_some() {
            return Ok(());
        }
        self.require_one_sort(sort, ident)?;
        if self.is_channel(ident.name) {
            return Ok(());
        }
        // Read as a free variable, a term that was not imported would change what is claimed.
        if sort == Sort::Lambda
            && !matches!(self.free, FreeNames::AnyOrLost)
            && let Some(fault) = blame_import(self.elaborator, ident)
        {
            return Err(fault);
        }
        let may_be_free = match self.free {
            FreeNames::Channels(channels) => !channels.is_closed,
            FreeNames::Any | FreeNames::AnyOrLost => true,
            FreeNames::None | FreeNames::Context(_) => false,
        };
        if !may_be_free {
            return Err(self.unbound(sort, ident));
        }
        if let Some(cure) = self.run_together(ident.name) {
            let message = format!("`{}` is free here", self.elaborator.text(ident.name));
            self.elaborator.findings.notes.push(Fault::new(Code::SyntaxBinder, ident.span, message).help(cure));
        }
        Ok(())
    }

    fn unbound(&self, sort: Sort, ident: Ident) -> Fault {
        let (kind, how_to_bind) = match sort {
            Sort::Lambda => ("variable", "bind it with `λ`, or give it a type before the `⊢`"),
            Sort::Mu => ("μ-variable", "bind it with `μ`, or give it a type after a `|` at the end of the judgement"),
        };
        let is_in_typing = matches!(self.free, FreeNames::Context(_));
        let cure =
            if is_in_typing { how_to_bind } else { "an abbreviation has no free name but its parameters: bind it" };
        let bound = self.bound.keys().filter(|variable| variable.0 == sort).map(|variable| variable.1);
        let declared = self.elaborator.environment.names_in(Space::Term).filter(|_| sort == Sort::Lambda);
        let nearest = || suggestion(self.elaborator.names, ident.name, bound.chain(declared));
        let guess = self.run_together(ident.name).or_else(nearest);
        let message = format!("the {kind} `{}` is not bound", self.elaborator.text(ident.name));
        Fault::new(Code::NameUnbound, ident.span, message).help(guess.unwrap_or(cure.into()))
    }

    /// A free variable of either sort is the channel of its name, so two of one name could not be told apart.
    fn require_one_sort(&mut self, sort: Sort, ident: Ident) -> Result<(), Fault> {
        let (first_sort, first) = *self.uses.slot(ident.name).get_or_insert((sort, ident.span));
        if first_sort == sort {
            return Ok(());
        }
        let role = |sort| match sort {
            Sort::Lambda => "as a λ-variable",
            Sort::Mu => "as a μ-variable",
        };
        let message =
            format!("`{}` is free both as a λ-variable and as a μ-variable", self.elaborator.text(ident.name));
        Err(Fault::new(Code::NameDuplicate, ident.span, message)
            .at(role(sort))
            .label(first, role(first_sort))
            .help("give one of them another name; free variables are channels, so the two sorts share no name"))
    }

    /// On paper `λxy.x` binds two variables.
    fn run_together(&self, name: Name) -> Option<String> {
        const NEAREST_BINDERS: usize = 8;
        let names = &*self.elaborator.names;
        let text = names.text(name);
        if text.chars().count() != 1 {
            return None;
        }
        let is_run = |bound: &&str| (2..=4).contains(&bound.chars().count()) && bound.chars().all(char::is_alphabetic);
        let bound = self.bound.keys().rev().take(NEAREST_BINDERS).map(|(_, bound)| names.text(bound));
        let run = bound.filter(is_run).find(|bound| bound.contains(text))?;
        let apart: Vec<_> = run.chars().map(String::from).collect();
        Some(format!("`λ{run}.` binds one variable called `{run}`; for several, write `λ{}.`", apart.join(" ")))
    }
}

/// Krivine writes `(f)(g)x` for `f (g x)`. Parentheses that a modern reader would also write raise no doubt.
fn krivine_warning(parts: &[ast::Term]) -> Option<Fault> {
    let [function, first, second, ..] = parts else { return None };
    let (TermKind::Group(_), TermKind::Group(inner)) = (&function.kind, &first.kind) else { return None };
    let is_glued = first.span.end == second.span.start && !matches!(second.kind, TermKind::Group(_));
    if !is_glued && !matches!(inner.kind, TermKind::Name(_)) {
        return None;
    }
    let message = "`(f)(g)x` is read as `f g x`, where Krivine means `f (g x)`";
    let warning = Fault::new(Code::SyntaxKrivine, function.span.to(second.span), message);
    Some(warning.help("write `f (g x)` or `f g x`, whichever is meant"))
}
