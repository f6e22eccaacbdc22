//! The ways in which a search uses a law.

use super::form::Form;
use super::garbage::garbage;
use super::matching::Pattern;
use super::site::{Image, Site, unfolded};
use crate::calculus::expression::free_channels;
use crate::engines::equiv::{Decider, Rebuilder, simplify};
use crate::kernel::{Checked, Law, Name, Process, Store, Var};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A law in one direction.
pub struct Equation {
    pub law: Law,
    /// The free names of both sides.
    pub names: Vec<Name>,
    /// The side that is looked for, and the one that takes its place.
    pub sides: [Process; 2],
    pub backwards: bool,
}

pub enum Rule {
    /// Removes all the garbage of one level.
    Garbage,
    Equation(Rc<Pattern>, Rc<Equation>),
    /// The same, after one `!α.p` has become `α.(p | !α.p)`. Only a pattern with a replication can gain by that.
    Unfolding(Rc<Pattern>, Rc<Equation>),
}

/// A use that may be possible.
pub struct Use {
    pub form: Rc<Form>,
    pub site: Site,
    pub equation: Rc<Equation>,
}

pub fn free_names(store: &Store, sides: [Process; 2]) -> Vec<Name> {
    sides.into_iter().flat_map(|side| free_channels(store, side)).unique().collect()
}

impl Rule {
    pub fn of_equation(store: &mut Store, decider: &mut Decider, law: Law, sides: [Process; 2]) -> Checked<Vec<Rule>> {
        // A name that stands only in `x = x` need not be guessed.
        let left = simplify(store, sides[0])?;
        let right = simplify(store, sides[1])?;
        let names = free_names(store, [left, right]);
        let mut rules = Vec::new();
        for (sides, backwards) in [([left, right], false), ([right, left], true)] {
            let pattern = Rc::new(Pattern::new(Form::of(decider.folded(store, sides[0])?), &names));
            let equation = Rc::new(Equation { law, names: names.clone(), sides, backwards });
            rules.push(Rule::Equation(pattern.clone(), equation.clone()));
            if pattern.form.servers().next().is_some() {
                rules.push(Rule::Unfolding(pattern, equation));
            }
        }
        Ok(rules)
    }

    /// Adds the rule that removes garbage, and those that put in the garbage that a pattern asks for.
    pub fn with_garbage_law(store: &mut Store, decider: &mut Decider, mut rules: Vec<Rule>) -> Checked<Vec<Rule>> {
        let mut wanted = Vec::new();
        for rule in &rules {
            if let Rule::Equation(pattern, _) = rule {
                let mut fuel = pattern.form.size();
                wanted.extend(garbage_sites(store, &pattern.form, &mut fuel)?);
            }
        }
        for (_, Equation { law, names, sides: [garbage, unit], .. }) in wanted {
            let pattern = Pattern::new(Form::of(decider.folded(store, unit)?), &names);
            let equation = Equation { law, names, sides: [unit, garbage], backwards: true };
            rules.push(Rule::Equation(Rc::new(pattern), Rc::new(equation)));
        }
        rules.insert(0, Rule::Garbage);
        Ok(rules)
    }

    /// Whether it has many uses, of which few are of any help.
    pub fn is_loose(&self) -> bool {
        match self {
            Rule::Garbage => false,
            Rule::Equation(pattern, _) => pattern.is_loose(),
            Rule::Unfolding(..) => true,
        }
    }

    /// Those in a normal form, as far as the fuel goes. `names` are the free ones of the step.
    pub fn uses(&self, store: &mut Store, form: &Rc<Form>, names: &[Name], fuel: &mut usize) -> Checked<Vec<Use>> {
        let mut uses = Vec::new();
        match self {
            Rule::Garbage => {
                for (site, equation) in garbage_sites(store, form, fuel)? {
                    uses.push(Use { form: form.clone(), site, equation: Rc::new(equation) });
                }
            }
            Rule::Equation(pattern, equation) => uses = matches(pattern, equation, form, names, fuel),
            Rule::Unfolding(pattern, equation) => {
                for server in form.servers() {
                    if *fuel == 0 {
                        break;
                    }
                    let process = unfolded(store, form, server)?;
                    let unfolded = Rc::new(Form::of(store.flatten(process)?));
                    uses.extend(matches(pattern, equation, &unfolded, names, fuel));
                    *fuel = fuel.saturating_sub(2 * store.process_extent(process).size as usize);
                }
            }
        }
        Ok(uses)
    }
}

fn matches(pattern: &Pattern, equation: &Rc<Equation>, form: &Rc<Form>, names: &[Name], fuel: &mut usize) -> Vec<Use> {
    let own: FxHashSet<_> = (0..form.flat.variables() as Var).filter_map(|var| form.flat.free_name(var)).collect();
    let spare: Vec<_> = names.iter().copied().filter(|name| !own.contains(name)).collect();
    let sites = pattern.sites(form, &spare, fuel).into_iter();
    sites.map(|site| Use { form: form.clone(), site, equation: equation.clone() }).collect()
}

/// The garbage of each level, outermost first, with its equation.
fn garbage_sites(store: &mut Store, form: &Form, fuel: &mut usize) -> Checked<Vec<(Site, Equation)>> {
    let mut sites = Vec::new();
    let mut naming = None;
    let mut work = 0;
    for level in form.levels() {
        // The first level may take the whole process to read.
        if work > *fuel + form.size() {
            break;
        }
        let Some(found) = garbage(form, level, &mut work) else { continue };
        let (rebuilder, variables) = naming.get_or_insert_with(|| {
            let rebuilder = Rebuilder::new(store, &form.flat);
            // A class is written as one of its members, and either of the two will do for that name.
            let variables = (0..form.flat.variables() as Var).map(|var| (rebuilder.name(var), var));
            let variables: FxHashMap<_, _> = variables.collect();
            (rebuilder, variables)
        });
        let process = found.process(store, rebuilder)?;
        work += store.process_extent(process).size as usize;
        let names = free_channels(store, process);
        let images = names.iter().map(|name| Image::Var(variables[name])).collect();
        let site = Site { level, parts: found.parts, images, unfused: Vec::new() };
        let sides = [process, store.parallel(&[])];
        sites.push((site, Equation { law: Law::Garbage(process), names, sides, backwards: false }));
    }
    *fuel = fuel.saturating_sub(work);
    Ok(sites)
}
