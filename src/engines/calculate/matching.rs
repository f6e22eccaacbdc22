//! The sites at which one side of an equation, the *pattern*, may stand in a process, the *target*.
//!
//! The parts at the top of the pattern are *aligned* with some parts of one level of the target, and the parts inside
//! those with all the parts inside these, by backtracking. Meanwhile each variable of the pattern has a *domain*: the
//! variables of the target that it can still stand for. Beside an equator either name may be written for the other, so
//! an occurrence only says that a variable stands for some member of a class. When all parts are aligned, each choice
//! from the domains of the free names gives a site.
//!
//! Take `a(y).(x = y | p(x))` and the target `b(z).(c = z | p(z))`. The subjects leave `b` for `a`, and the binders `z`
//! for `y`. The fusions leave `c` or `z` for `x`, but a free name cannot stand for one that is bound inside the site.
//!
//! Not every site is right: nothing here asks, say, whether the other parts use a hidden name. Whoever takes a site puts
//! the pattern back into its surrounding, and compares.
//!
//! A use is missed if it shows only when a replication of the target is unfolded, or a hidden name is split in two by
//! an equator. The other side of the equation mostly shows it, from the other end of the step.

use super::form::Form;
use super::site::{Image, Site};
use crate::kernel::{Fusion, Name, PartId, Var};
use crate::memory::deeper;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Pattern {
    pub form: Form,
    /// For each name of the equation, its variable here, or its class if the top of the pattern fuses it.
    variables: Vec<Option<Var>>,
    /// For each fusion at the top, the positions of its members among the names of the equation.
    fused: Vec<Vec<usize>>,
}

impl Pattern {
    /// `names` are the free names of both sides.
    pub fn new(form: Form, names: &[Name]) -> Pattern {
        let positions: FxHashMap<_, _> = names.iter().copied().zip(0..).collect();
        let position = |var: Var| form.flat.free_name(var).and_then(|name| positions.get(&name).copied());
        let mut variables = vec![None; names.len()];
        for var in 0..form.flat.variables() as Var {
            if let Some(position) = position(var) {
                variables[position] = Some(var);
            }
        }
        let mut fused = Vec::new();
        for Fusion { class, members } in &form.top().fusions {
            let positions: Vec<usize> = members.iter().filter_map(|&member| position(member)).collect();
            for &position in &positions {
                variables[position] = Some(*class);
            }
            fused.push(positions);
        }
        Pattern { form, variables, fused }
    }

    /// Whether it fits everywhere, or leaves a name of the other side to be guessed.
    pub fn is_loose(&self) -> bool {
        self.form.top().parts.is_empty() || self.variables.contains(&None)
    }

    /// The sites, outermost first, as far as the fuel goes. A name that the pattern leaves open may be a spare one.
    pub fn sites(&self, target: &Form, spare: &[Name], fuel: &mut usize) -> Vec<Site> {
        let mut matcher = Matcher {
            pattern: self,
            target,
            spare,
            fuel,
            level: target.flat.root(),
            tasks: Vec::new(),
            taken: vec![false; target.flat.parts().len()],
            chosen: Vec::new(),
            domains: vec![None; self.form.flat.variables()],
            trail: Vec::new(),
            sites: Vec::new(),
        };
        let top = self.form.top();
        for level in target.levels() {
            let body = &target.part(level).body;
            if top.parts.len() <= body.parts.len() && top.hidden.len() <= body.hidden.len() {
                matcher.level = level;
                matcher.attempt(|matcher| matcher.enter(self.form.flat.root(), level));
            }
        }
        matcher.sites.into_iter().unique().collect()
    }
}

/// What is still to be aligned, each with the part of the target in whose body its counterpart must be.
#[derive(Clone, Copy)]
enum Task<'m> {
    Part(PartId, PartId),
    Fusion(&'m Fusion, PartId),
}

struct Matcher<'m> {
    pattern: &'m Pattern,
    target: &'m Form,
    spare: &'m [Name],
    fuel: &'m mut usize,
    /// That of the site.
    level: PartId,
    tasks: Vec<Task<'m>>,
    /// For each part of the target, whether it is aligned.
    taken: Vec<bool>,
    /// The aligned parts of the level.
    chosen: Vec<PartId>,
    /// `None` while nothing is known.
    domains: Vec<Option<Vec<Var>>>,
    /// The domains as they were before each change.
    trail: Vec<(Var, Option<Vec<Var>>)>,
    sites: Vec<Site>,
}

impl<'m> Matcher<'m> {
    /// Says whether there was any fuel left.
    fn burn(&mut self, amount: usize) -> bool {
        let had_fuel = *self.fuel > 0;
        *self.fuel = self.fuel.saturating_sub(amount);
        had_fuel
    }

    /// Makes a choice, goes on from it if it is possible, and takes it back.
    fn attempt(&mut self, choice: impl FnOnce(&mut Self) -> bool) {
        let tasks = self.tasks.len();
        let changes = self.trail.len();
        if self.burn(1) && choice(self) {
            deeper(|| self.go_on());
        }
        self.tasks.truncate(tasks);
        for (var, domain) in self.trail.drain(changes..).rev() {
            self.domains[var as usize] = domain;
        }
    }

    fn go_on(&mut self) {
        let Some(task) = self.tasks.pop() else { return self.enumerate() };
        match task {
            Task::Part(part, around) => self.align_part(part, around),
            Task::Fusion(fusion, around) => self.align_fusion(fusion, around),
        }
        self.tasks.push(task);
    }

    fn align_part(&mut self, part: PartId, around: PartId) {
        let target = self.target;
        let candidates = &target.part(around).body.parts;
        if !self.burn(candidates.len() / 8) {
            return;
        }
        let outline = self.pattern.form.outline(part);
        // Of several exact copies, one is as good as another.
        let mut tried = FxHashSet::default();
        for &other in candidates {
            if self.taken[other as usize] || target.outline(other) != outline || !tried.insert(target.spelling(other)) {
                continue;
            }
            let chosen = self.chosen.len();
            if around == self.level {
                self.chosen.push(other);
            }
            self.taken[other as usize] = true;
            self.attempt(|matcher| matcher.align_heads(part, other) && matcher.enter(part, other));
            self.taken[other as usize] = false;
            self.chosen.truncate(chosen);
        }
    }

    fn align_heads(&mut self, part: PartId, other: PartId) -> bool {
        let own = self.pattern.form.part(part);
        let theirs = self.target.part(other);
        // Equal names can make two fusions one, or a fusion nothing, but they make no fusion.
        own.body.fusions.len() >= theirs.body.fusions.len()
            && own.subject.zip(theirs.subject).is_none_or(|(var, image)| self.align_occurrence(var, image))
            && own.binders.iter().zip(&theirs.binders).all(|(&var, &image)| self.narrow(var, &[image]))
    }

    /// Sets the tasks of a body.
    fn enter(&mut self, part: PartId, other: PartId) -> bool {
        let pattern = &self.pattern.form;
        let own = &pattern.part(part).body;
        let hidden = &self.target.part(other).body.hidden;
        if part != pattern.flat.root() {
            self.tasks.extend(own.fusions.iter().map(|fusion| Task::Fusion(fusion, other)));
        }
        self.tasks.extend(own.parts.iter().rev().map(|&inner| Task::Part(inner, other)));
        self.burn((own.parts.len() + own.hidden.len() * hidden.len()) / 8)
            && own.hidden.iter().all(|&var| self.narrow(var, hidden))
    }

    fn align_fusion(&mut self, fusion: &Fusion, around: PartId) {
        let others = &self.target.part(around).body.fusions;
        for other in others {
            self.attempt(|matcher| matcher.align_occurrence(fusion.class, other.class));
        }
        // Its members may all be one name here, unless one of them is an object of this very prefix.
        let pattern = &self.pattern.form;
        let owner = pattern.owner(fusion.class);
        let may_vanish = fusion.members.iter().all(|&member| pattern.owner(member) != owner);
        if may_vanish && pattern.part(owner).body.fusions.len() > others.len() {
            self.attempt(|_| true);
        }
    }

    fn align_occurrence(&mut self, var: Var, image: Var) -> bool {
        let pattern = &self.pattern.form;
        let images = self.target.meanings(image, self.level);
        let meanings = pattern.meanings(var, pattern.flat.root());
        self.burn(meanings.len() * images.len() / 8) && meanings.into_iter().all(|var| self.narrow(var, &images))
    }

    /// Says whether anything is left of the domain.
    fn narrow(&mut self, var: Var, images: &[Var]) -> bool {
        let narrowed: Vec<_> = match &self.domains[var as usize] {
            Some(domain) => images.iter().copied().filter(|image| domain.contains(image)).collect(),
            None => images.to_vec(),
        };
        let is_possible = !narrowed.is_empty();
        self.trail.push((var, self.domains[var as usize].replace(narrowed)));
        is_possible
    }

    /// All parts are aligned. Gives a site for each choice of the names.
    fn enumerate(&mut self) {
        let pattern = self.pattern;
        let parts: Vec<_> = self.chosen.iter().copied().sorted_unstable().collect();
        // The names of one fusion are chosen once, at the first of them.
        let mut leaders = Vec::from_iter(0..pattern.variables.len());
        for positions in &pattern.fused {
            for &position in positions {
                leaders[position] = positions[0];
            }
        }
        let mut choices = Vec::new();
        for (position, &var) in pattern.variables.iter().enumerate() {
            choices.push(if leaders[position] == position { self.choices(var) } else { vec![Image::Var(0)] });
        }
        for chosen in choices.into_iter().multi_cartesian_product() {
            let images = leaders.iter().map(|&leader| chosen[leader]).collect();
            if !self.add(Site { level: self.level, parts: parts.clone(), images, unfused: Vec::new() }, 0) {
                return;
            }
        }
    }

    fn choices(&mut self, var: Option<Var>) -> Vec<Image> {
        if let Some(domain) = var.and_then(|var| self.domains[var as usize].as_ref()) {
            let outside = domain.iter().filter(|&&image| !self.target.is_below(image, self.level));
            return outside.copied().map(Image::Var).collect();
        }
        if !self.burn(self.target.size() / 8) {
            return Vec::new();
        }
        let in_scope = self.target.in_scope(self.level).into_iter().map(Image::Var);
        in_scope.chain(self.spare.iter().copied().map(Image::Spare)).collect()
    }

    /// Adds a site that leaves the level its equators, and those that take from it the equators of the pattern's
    /// fusions from the `first` on. Says whether there is fuel left.
    fn add(&mut self, site: Site, first: usize) -> bool {
        if !self.burn(1 + site.images.len() + site.parts.len()) {
            return false;
        }
        self.sites.push(site.clone());
        let fusions = &self.target.part(self.level).body.fusions;
        for (number, positions) in self.pattern.fused.iter().enumerate().skip(first) {
            let image = site.images[positions[0]];
            let Some(fusion) = fusions.iter().find(|fusion| Image::Var(fusion.class) == image) else { continue };
            // Without those equators, it matters which member any other name of the class is.
            let is_fused = |position: &usize| self.pattern.fused.iter().any(|fused| fused.contains(position));
            let others = site.images.iter().positions(|&other| other == image).filter(|position| !is_fused(position));
            let open: Vec<_> = positions.iter().copied().chain(others).collect();
            for members in open.iter().map(|_| fusion.members.iter().copied()).multi_cartesian_product() {
                let mut taking = site.clone();
                for (&position, &member) in open.iter().zip(&members) {
                    taking.images[position] = Image::Var(member);
                }
                taking.unfused.extend(&members[..positions.len()]);
                if !deeper(|| self.add(taking, number + 1)) {
                    return false;
                }
            }
        }
        true
    }
}
