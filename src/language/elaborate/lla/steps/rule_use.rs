//! The step `use r(x y z) { … } { … }`, for a rule.
//!
//! The entries on the first channels are an instance of the rule's conclusion. Each other entry of the goal goes to one
//! of the rule's contexts, by the branches that mention it, and so into every premise that has that context.

use super::arguments::Arguments;
use super::slots::{Slot, Slots};
use super::{Site, StepChecker};
use crate::calculus::RuleName;
use crate::kernel::{Entry, Instance, Rule};
use crate::language::elaborate::lla::faults::{self, show_entry};
use crate::language::elaborate::lla::proof::Conclusion;
use crate::language::elaborate::lla::rule_use::{ContextRole, LlaRuleUse, is_shared_context, own_entries};
use crate::language::elaborate::matching::FormulaMatcher;
use crate::language::report::{Fault, Located, counted};
use crate::language::syntax::ast::{self, Block, Ident, LlaStep};
use smallvec::SmallVec;

/// A `use` whose premises are known. It is boxed, to keep the frames of the recursion small.
struct Application {
    instance: Instance,
    premises: Vec<PendingPremise>,
    /// The goal, if the rule is incomplete and so gives it only on trust.
    assumed: Option<Vec<Entry>>,
}

/// The context of a premise, and its own entries before their channels are bound.
struct PendingPremise {
    context: Slots,
    entries: Vec<Entry>,
    channels: Vec<Ident>,
}

/// The entries that each context of a rule takes.
struct Shares {
    contents: Vec<Slots>,
    /// The context that took most, without a look at each entry. The kernel is not told what that has.
    main: Option<usize>,
}

impl StepChecker<'_, '_> {
    /// `number` is that of the block that ends in this step.
    pub(super) fn use_rule(
        &mut self,
        goal: Slots,
        rule: &LlaRuleUse,
        written: &ast::Use,
        (blocks, number): (&[Block<LlaStep>], usize),
    ) -> Result<Conclusion, Fault> {
        let numbers: SmallVec<[_; 2]> = self.path.mentions.all_branches(number).take(blocks.len()).collect();
        let mut application = self.application(goal, rule, written, &numbers)?;
        let outside = self.path.scope.depth();
        let mut premises = Vec::with_capacity(blocks.len());
        for (position, block) in blocks.iter().enumerate() {
            let goal = self.premise_goal(&mut application.premises[position], rule)?;
            premises.push(self.block(goal, block, numbers[position])?);
            self.path.scope.leave_to(outside);
        }
        self.conclude_use(application, premises, rule)
    }

    #[inline(never)]
    #[allow(clippy::boxed_local, reason = "opening the box in the caller would enlarge the frames of a recursion")]
    fn conclude_use(
        &mut self,
        application: Box<Application>,
        premises: Vec<Conclusion>,
        rule: &LlaRuleUse,
    ) -> Result<Conclusion, Fault> {
        let store = &mut *self.elaborator.store;
        match application.assumed {
            Some(goal) => self.proof.assume(store, None, goal, None, rule.span),
            None => self.proof.apply(store, Rule::UseSchema(Box::new(application.instance)), premises, rule.span),
        }
    }

    #[inline(never)]
    fn premise_goal(&mut self, premise: &mut PendingPremise, rule: &LlaRuleUse) -> Result<Slots, Fault> {
        let mut goal = std::mem::take(&mut premise.context);
        let mut channels = &premise.channels[..];
        for entry in premise.entries.iter() {
            let (own, later) = channels.split_at(entry.channels.len());
            channels = later;
            let slot = self.open(&goal, own, entry.formula, rule.span, None)?;
            goal.insert(self.store(), slot);
        }
        Ok(goal)
    }

    #[inline(never)]
    fn application(
        &mut self,
        mut goal: Slots,
        rule: &LlaRuleUse,
        written: &ast::Use,
        branches: &[usize],
    ) -> Result<Box<Application>, Fault> {
        let assumed = rule.info.open.is_some().then(|| self.entries(&goal));
        let mut taken = Vec::new();
        let matched = self.match_conclusion(&mut goal, rule, written, branches.len(), &mut taken);
        let mut matcher = matched.map_err(|fault| self.with_goal(fault, &goal, taken.iter().copied()))?;
        if !rule.premises.fresh.is_empty() {
            let others: Vec<_> = goal.iter().map(|slot| (slot.formula, slot.origin)).collect();
            let fresh = rule.require_fresh(self.elaborator, &mut matcher, &others);
            fresh.map_err(|fault| self.with_goal(fault, &goal, taken.iter().copied()))?;
        }

        let roles = rule.context_roles(self.store());
        let shares = self.share_out(goal, rule, &roles, branches, &taken)?;
        let listed =
            roles.iter().zip(&shares.contents).enumerate().filter(|&(position, _)| Some(position) != shares.main);
        let contexts = listed.map(|(_, (role, content))| (role.context.name, self.entries(content))).collect();

        let names = |idents: &[Ident]| idents.iter().map(|ident| ident.name).collect::<Vec<_>>();
        let arguments = Arguments::of(&rule.premises.judgements, &rule.info.conclusion);
        let mut instance = Instance {
            schema: rule.info.schema,
            atoms: matcher.bindings.clone(),
            premises: Vec::new(),
            conclusion: names(&written.channels[..arguments.of_conclusion]),
            contexts,
        };
        let mut premises = Vec::new();
        let goals = self.premise_contexts(shares, &roles, branches.len());
        for ((premise, positions), context) in rule.premises.judgements.iter().zip(&arguments.of_premises).zip(goals) {
            let channels: Vec<_> = positions.iter().map(|&position| written.channels[position]).collect();
            let own: Vec<_> = own_entries(self.store(), premise).into_iter().cloned().collect();
            let entries = self.elaborator.store.instantiate_entries(&own, matcher.values(), &names(&channels));
            instance.premises.push(names(&channels));
            premises.push(PendingPremise { context, entries: entries.located(rule.span)?, channels });
        }
        Ok(Box::new(Application { instance, premises, assumed }))
    }

    /// Moves the instances of the conclusion's own entries from the goal to `taken`, and finds all the rule's atoms.
    fn match_conclusion(
        &mut self,
        goal: &mut Slots,
        rule: &LlaRuleUse,
        written: &ast::Use,
        branches: usize,
        taken: &mut Vec<Slot>,
    ) -> Result<FormulaMatcher, Fault> {
        self.require_channels(rule, written)?;
        rule.require_premises(self.elaborator, branches, "a branch `{ … }`")?;
        let mut matcher = rule.given(self.elaborator, &written.given)?;
        let mut channels = &written.channels[..];
        for own in own_entries(self.store(), &rule.info.conclusion) {
            let (given, later) = channels.split_at(own.channels.len());
            channels = later;
            let slot = self.take_instance(goal, rule, own, given)?;
            taken.push(slot);
            if let Err(mismatch) = matcher.matches(self.store(), own.formula, slot.formula) {
                return Err(rule.not_an_instance(self.elaborator, own, &self.placed(slot), mismatch));
            }
        }
        matcher.finish(self.elaborator.store).map_err(|mismatch| rule.no_instance(self.elaborator, mismatch))?;
        rule.require_all_atoms(self.elaborator, &mut matcher)?;
        Ok(matcher)
    }

    fn require_channels(&self, rule: &LlaRuleUse, written: &ast::Use) -> Result<(), Fault> {
        let wanted = Arguments::of(&rule.premises.judgements, &rule.info.conclusion).channels;
        if wanted.len() == written.channels.len() {
            return Ok(());
        }
        let name = rule.name(self.elaborator);
        let message =
            format!("`{name}` has {}, and is given {}", counted(wanted.len(), "channel"), written.channels.len());
        let order = self.elaborator.printer().names(wanted);
        let cure = format!(
            "list those of the conclusion, then new names for the others of the premises: `use {name}({order})`"
        );
        Err(rule.mismatch(self.elaborator, message).help(cure))
    }

    fn take_instance(&self, goal: &mut Slots, rule: &LlaRuleUse, own: &Entry, given: &[Ident]) -> Result<Slot, Fault> {
        if let Some(&absent) = given.iter().find(|channel| self.lookup(goal, channel.name).is_none()) {
            return Err(self.no_such_channel(goal, absent));
        }
        let given: Vec<_> = given.iter().map(|ident| ident.name).collect();
        self.take_target(goal, own, &given).ok_or_else(|| {
            let given = self.elaborator.printer().names(given);
            let message =
                format!("the goal has no entry on `{given}` for the rule's `{}`", show_entry(self.elaborator, own));
            rule.mismatch(self.elaborator, message)
                .help("list the goal's channels in the order of the rule's conclusion")
        })
    }

    /// As at a `tensor`, only the branches with fewer mentions are read, so a whole proof is split in O(n log n).
    fn share_out(
        &self,
        mut goal: Slots,
        rule: &LlaRuleUse,
        roles: &[ContextRole],
        branches: &[usize],
        taken: &[Slot],
    ) -> Result<Shares, Fault> {
        let store = self.store();
        let mentions = &self.path.mentions;
        let largest = (0..branches.len()).max_by_key(|&position| mentions.of_block(branches[position]).len());
        let main = largest.and_then(|largest| narrowest(roles, &[largest], |role| role.is_in_conclusion));
        let disputed = match (main, largest) {
            (Some(main), Some(largest)) => {
                let has_all_premises = roles.len() == 1 && roles[main].premises.len() == branches.len();
                let mut disputed =
                    if has_all_premises { Vec::new() } else { goal.take_disputed(store, mentions, branches, largest) };
                disputed.extend(goal.take_misfits(store, roles[main].context.kind));
                disputed
            }
            (None, _) | (_, None) => std::mem::take(&mut goal).iter().copied().collect(),
        };
        let mut contents = vec![Slots::default(); roles.len()];
        let mut takers = Vec::new();
        for &slot in &disputed {
            let found = self.contexts_for(slot, rule, roles, branches);
            takers.push(found.map_err(|fault| self.with_goal(fault, &goal, taken.iter().chain(&disputed).copied()))?);
        }
        if let Some(main) = main {
            contents[main] = goal;
        }
        for (slot, takers) in disputed.into_iter().zip(takers) {
            for taker in takers {
                contents[taker].insert(store, slot);
            }
        }
        Ok(Shares { contents, main })
    }

    /// The context that takes an entry. A `?Γ` of the goal may go to several.
    fn contexts_for(
        &self,
        slot: Slot,
        rule: &LlaRuleUse,
        roles: &[ContextRole],
        branches: &[usize],
    ) -> Result<Vec<usize>, Fault> {
        let store = self.store();
        let mentions = &self.path.mentions;
        let places: Vec<_> = branches.iter().map(|&branch| mentions.find(slot.channels(), branch)).collect();
        let users: Vec<_> = (0..branches.len()).filter(|&position| places[position].is_some()).collect();
        let taking = |premises: &[usize]| narrowest(roles, premises, |role| role.takes(store, slot.formula));
        let hole = mentions.first_gap(branches).filter(|_| users.is_empty());
        if let Some(taker) = hole.and_then(|hole| taking(&[hole])).or_else(|| taking(&users)) {
            return Ok(vec![taker]);
        }
        if is_shared_context(store, slot.formula)
            && let Some(mut takers) = users.iter().map(|&user| taking(&[user])).collect::<Option<Vec<_>>>()
            && !takers.is_empty()
        {
            takers.dedup();
            return Ok(takers);
        }
        if let Some(misfit) = narrowest(roles, &users, |role| role.is_in_conclusion) {
            return Err(rule.wrong_kind(self.elaborator, roles[misfit].context, &self.placed(slot)));
        }
        let mut places = places.into_iter().flatten();
        if let (Some(first), Some(second)) = (places.next(), places.next()) {
            return Err(self.used_twice(Site { rule: RuleName::Use, span: rule.span }, slot, [first, second]));
        }
        let by_what = format!("by `{}`, which has no context for it", rule.name(self.elaborator));
        Err(faults::left_over(self.elaborator, rule.span, &by_what, &self.placed(slot)))
    }

    /// What the contexts bring to each premise. The main one is moved to its first premise, and copied to any other.
    fn premise_contexts(&self, mut shares: Shares, roles: &[ContextRole], premises: usize) -> Vec<Slots> {
        let mut goals = vec![Slots::default(); premises];
        if let Some(main) = shares.main {
            let mut content = std::mem::take(&mut shares.contents[main]);
            for &premise in &roles[main].premises[1..] {
                content.forget_confirmations();
                goals[premise] = content.clone();
            }
            goals[roles[main].premises[0]] = content;
        }
        for (role, content) in roles.iter().zip(&shares.contents) {
            for &premise in &role.premises {
                goals[premise].insert_all(self.store(), content.iter());
            }
        }
        goals
    }
}

/// Among the contexts that pass and stand in all these premises, one that stands in the fewest and takes the most.
fn narrowest(roles: &[ContextRole], premises: &[usize], passes: impl Fn(&ContextRole) -> bool) -> Option<usize> {
    let covers = |role: &ContextRole| premises.iter().all(|premise| role.premises.contains(premise));
    let candidates = roles.iter().enumerate().filter(|(_, role)| passes(role) && covers(role));
    candidates.min_by_key(|(_, role)| (role.premises.len(), role.context.kind)).map(|(position, _)| position)
}
