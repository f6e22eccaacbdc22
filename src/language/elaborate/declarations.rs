//! The items that declare unknowns: `atom`, `context`, and `type`, `process` and `term` without a body.

use super::Elaborator;
use super::names::{declared_twice, require_distinct, wrong_kind};
use crate::calculus::Family;
use crate::kernel::{Atom, Refusal, Signature, Sort, Table};
use crate::language::environment::{Declaration, Meaning, Space};
use crate::language::report::{Fault, Located, Status};
use crate::language::source::Place;
use crate::language::syntax::ast::{Declared, Ident, Parameters, Spanned};

/// `atom X, F(X) : 1`
pub fn declare_atoms(elaborator: &mut Elaborator, declared: &Declared, arity: &Spanned<u32>) -> Result<(), Fault> {
    if arity.kind == u32::MAX {
        return Err(Fault::refused(arity.span, Refusal::ArityOverflow));
    }
    declare(elaborator, Space::Formula, &declared.names, &|elaborator, position| {
        let atom = Atom { name: declared.names[position].name, arity: arity.kind };
        let Some(parameters) = &declared.parameters[position] else { return Ok(Meaning::Atom(atom)) };
        let parameter = parameters.names[0];
        let is_listed = declared.names[..position].iter().any(|earlier| earlier.name == parameter.name);
        let parameter_arity = if is_listed { arity.kind } else { declared_atom(elaborator, parameter)?.arity };
        Ok(Meaning::Family(Family { atom, parameter_arity }))
    })
}

fn declared_atom(elaborator: &mut Elaborator, ident: Ident) -> Result<Atom, Fault> {
    let declaration = elaborator.lookup(Space::Formula, ident)?;
    declaration.atom().ok_or_else(|| wrong_kind(elaborator, ident, declaration, "an atom"))
}

/// `type A, T(X)`. All types have one arity, so a parameter need not be declared.
pub fn declare_types(elaborator: &mut Elaborator, declared: &Declared) -> Result<(), Fault> {
    declare(elaborator, Space::Type, &declared.names, &|_, position| {
        let atom = Atom::of_type(declared.names[position].name);
        Ok(match declared.parameters[position] {
            None => Meaning::Atom(atom),
            Some(_) => Meaning::Family(Family { atom, parameter_arity: atom.arity }),
        })
    })
}

/// `context Γ, Δ`
pub fn declare_contexts(elaborator: &mut Elaborator, names: &[Ident]) -> Result<(), Fault> {
    declare(elaborator, Space::Formula, names, &|_, _| Ok(Meaning::Context))
}

/// `process p(x y), q()`
pub fn declare_processes(elaborator: &mut Elaborator, declared: &Declared) -> Result<(), Fault> {
    declare_unknowns(elaborator, Space::Process, declared, |ident, parameters| Signature::Process {
        name: ident.name,
        parameters: parameters.names.iter().map(|parameter| parameter.name).collect(),
    })
}

/// `term M(x | a), N`
pub fn declare_terms(elaborator: &mut Elaborator, declared: &Declared) -> Result<(), Fault> {
    declare_unknowns(elaborator, Space::Term, declared, |ident, parameters| {
        let lambdas = parameters.names.iter().map(|variable| (Sort::Lambda, variable.name));
        let mus = parameters.after_bar.iter().map(|variable| (Sort::Mu, variable.name));
        Signature::Term { name: ident.name, variables: lambdas.chain(mus).collect() }
    })
}

fn declare_unknowns(
    elaborator: &mut Elaborator,
    space: Space,
    declared: &Declared,
    signature: fn(Ident, &Parameters) -> Signature,
) -> Result<(), Fault> {
    let none = Parameters::default();
    declare(elaborator, space, &declared.names, &|elaborator, position| {
        let ident = declared.names[position];
        let parameters = declared.parameters[position].as_deref().unwrap_or(&none);
        require_distinct(elaborator, parameters.names.iter().chain(&parameters.after_bar), "the parameters")?;
        elaborator.store.unknown(signature(ident, parameters)).map(Meaning::Unknown).located(ident.span)
    })
}

/// Gives each name the meaning for its position. A fault at one does not stop the others from being declared.
fn declare(
    elaborator: &mut Elaborator,
    space: Space,
    idents: &[Ident],
    meaning_at: &dyn Fn(&mut Elaborator, usize) -> Result<Meaning, Fault>,
) -> Result<(), Fault> {
    let source = elaborator.source;
    let mut listed = Table::default();
    let mut first_fault = None;
    for (position, &ident) in idents.iter().enumerate() {
        let meaning = match meaning_at(elaborator, position) {
            Ok(meaning) => meaning,
            Err(fault) => {
                first_fault.get_or_insert(fault);
                continue;
            }
        };
        // An imported unknown may be declared again as it was.
        let is_imported_twin =
            |earlier: &Declaration| earlier.meaning.is_twin_of(&meaning) && !earlier.place.is_in(source);
        let declared = elaborator.environment.get(space, ident.name).filter(|earlier| !is_imported_twin(earlier));
        let earlier = match listed.get(ident.name) {
            Some(span) => Some(Place { source: source.clone(), span }),
            None => declared.map(|earlier| earlier.place.clone()),
        };
        if let Some(earlier) = earlier {
            first_fault.get_or_insert_with(|| declared_twice(elaborator, ident, &earlier));
            continue;
        }
        listed.insert(ident.name, ident.span);
        let place = Place { source: source.clone(), span: ident.span };
        elaborator.findings.declarations.push(Declaration {
            name: ident.name,
            space,
            place,
            status: Status::Ok,
            meaning,
        });
    }
    first_fault.map_or(Ok(()), Err)
}
