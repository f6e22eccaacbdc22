//! The matcher and the finder of garbage, against trying everything.

use super::super::form::Form;
use super::super::garbage::garbage;
use super::super::matching::Pattern;
use super::super::site::{Image, Site};
use super::{FOREIGN, Leaves, UNKNOWNS, process, surrounding};
use crate::calculus::expression::free_channels;
use crate::engines::equiv::{Class, Decider, Rebuilder, simplify};
use crate::kernel::{Fillings, Law, Level, Name, Process, Signature, Store};
use crate::testing::{Generator, for_seeds};
use itertools::Itertools;
use rustc_hash::FxHashSet;

fn read(g: &mut Generator, text: &str) -> Process {
    g.fixture.assert_checks(UNKNOWNS);
    g.fixture.process(&text.replace(FOREIGN, ""))
}

/// The classes of the surroundings of those sites that are right.
fn right_ones(
    store: &mut Store,
    decider: &mut Decider,
    [pattern, target]: [Process; 2],
    (form, names): (&Form, &[Name]),
    sites: Vec<Site>,
) -> FxHashSet<Class> {
    let hole = store.unknown(Signature::Process { name: Name::written(0), parameters: names.into() }).unwrap();
    let fillings = Fillings::from_iter([(hole, (names.to_vec(), pattern))]);
    let rebuilder = Rebuilder::new(store, &form.flat);
    let (wanted, _) = decider.normalise(store, target).unwrap();
    let mut classes = FxHashSet::default();
    for site in sites {
        let surrounding = site.surrounding(store, form, &rebuilder, hole).unwrap();
        let filled = store.fill(surrounding, &[], &fillings).unwrap();
        if decider.normalise(store, filled).unwrap().0 == wanted {
            classes.insert(decider.normalise(store, surrounding).unwrap().0);
        }
    }
    classes
}

fn every_site(form: &Form, parts: usize, names: usize) -> Vec<Site> {
    let mut sites = Vec::new();
    for level in form.levels() {
        let in_scope = form.in_scope(level).into_iter().map(Image::Var).collect_vec();
        for parts in form.part(level).body.parts.iter().copied().sorted().combinations(parts) {
            for images in (0..names).map(|_| in_scope.clone()).multi_cartesian_product() {
                sites.push(Site { level, parts: parts.clone(), images, unfused: Vec::new() });
            }
        }
    }
    sites
}

#[test]
fn the_matcher_misses_no_site() {
    let mut with_a_site = 0;
    let seeds = for_seeds(300, |g| {
        let written = process(g, &["x", "y", "z"], Leaves::WithUnknowns, 3);
        let [a, b] = [(); 2].map(|()| g.pick(&["x", "y", "z", "w"]));
        let around = surrounding(g, Leaves::WithUnknowns);
        let text = around.replace('□', &format!("{written}[{a}/x, {b}/y]"));
        let sides = [read(g, &written), read(g, &text)];
        let store = g.store();
        let decider = &mut Decider::default();
        let simple = simplify(store, sides[0]).unwrap();
        let names = free_channels(store, simple);
        let pattern = Pattern::new(Form::of(decider.folded(store, simple).unwrap()), &names);
        let form = Form::of(decider.folded(store, sides[1]).unwrap());
        let mut all = every_site(&form, pattern.form.top().parts.len(), names.len());
        // An equator of the pattern is not used to split a hidden name in two.
        for fusion in &pattern.form.top().fusions {
            let position =
                |&var| names.iter().position(|&name| pattern.form.flat.free_name(var) == Some(name)).unwrap();
            all.retain(|site| fusion.members.iter().map(|member| site.images[position(member)]).all_equal());
        }
        let expected = right_ones(store, decider, [simple, sides[1]], (&form, &names), all);
        let mut fuel = usize::MAX;
        let found = pattern.sites(&form, &[], &mut fuel);
        let found = right_ones(store, decider, [simple, sides[1]], (&form, &names), found);
        assert!(found.is_superset(&expected), "{written} in {text}");
        with_a_site += u64::from(!expected.is_empty());
    });
    assert!(with_a_site > seeds * 3 / 4, "{with_a_site} of {seeds}");
}

#[test]
fn the_garbage_of_a_level_is_all_that_the_kernel_allows() {
    let mut with_garbage = 0;
    let seeds = for_seeds(300, |g| {
        let mut thread = || {
            let subject = g.pick(&["x", "y", "z", "w", "'x", "'y", "!z", "x().1 + y"]);
            format!("({subject}().{})", process(g, &["x", "y", "z", "w", "w"], Leaves::WithUnknowns, 1))
        };
        let text = format!("(new x y z)({} | {} | {} | {})", thread(), thread(), thread(), g.pick(&["1", "p(z)"]));
        let whole = read(g, &text);
        let store = g.store();
        let form = Form::of(store.flatten(whole).unwrap());
        let names = Rebuilder::new(store, &form.flat);
        let top = form.top();
        let mut greatest = Vec::new();
        // The sets come in the order of their sizes.
        for parts in top.parts.iter().copied().powerset() {
            let others = top.parts.iter().copied().filter(|part| !parts.contains(part)).collect();
            let rest = names.level(store, &Level { parts: others, ..Level::default() }).unwrap();
            let used = free_channels(store, rest);
            let hidden = top.hidden.iter().copied().filter(|&var| !used.contains(&names.name(var))).collect();
            let cut = names.level(store, &Level { hidden, parts: parts[..].into(), ..Level::default() }).unwrap();
            if store.law(&[], Law::Garbage(cut)).is_ok() {
                greatest = parts;
            }
        }
        let found = garbage(&form, form.flat.root(), &mut 0).map_or(Vec::new(), |found| found.parts);
        assert_eq!(found, greatest, "{text}");
        with_garbage += u64::from(!found.is_empty());
    });
    assert!(with_garbage > seeds / 4 && with_garbage < seeds * 9 / 10, "{with_garbage} of {seeds}");
}
