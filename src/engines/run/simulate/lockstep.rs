//! A model beside a process, one step at a time.

use super::model::{ModalMachine, Model, Prediction};
use crate::calculus::Subject;
use crate::engines::equiv::{Decider, difference};
use crate::engines::run::scratch::Importer;
use crate::engines::run::states::{Soup, redexes};
use crate::engines::run::{Allowance, Budget, Budgeted, HeadLinear, result_channel};
use crate::kernel::{Checked, Pair, Process, Store, Term, Type, Typing};

/// What became of one step of the two sides.
pub enum JointStep {
    Agreed(Prediction),
    /// Neither side has a step.
    Stopped,
    Parted(Parting),
}

/// What became of all the steps.
#[derive(Debug)]
pub enum Agreement {
    /// The model has stopped after so many steps, and the process after so many reductions.
    Throughout {
        steps: usize,
        reductions: usize,
    },
    Parted(Parting),
}

impl Agreement {
    pub fn holds(&self) -> bool {
        matches!(self, Agreement::Throughout { .. })
    }
}

/// Where the process fails to follow the model.
#[derive(Debug)]
pub struct Parting {
    /// The steps that the model has taken, with the one that is not followed.
    pub steps: usize,
    pub process: Process,
    pub cause: Disagreement,
}

#[derive(Debug)]
pub enum Disagreement {
    /// The model has stopped, and the process has not.
    GoesOn,
    /// After `done` of the predicted reductions, the process has none.
    Stops { predicted: Prediction, done: usize },
    /// After `done` of the predicted reductions, the process has several.
    HasChoice { predicted: Prediction, done: usize },
    /// The process has taken the predicted reductions, and is not the image of the model.
    IsNotTheImage { predicted: Prediction, only_in_image: Subject, only_in_process: Subject },
}

/// The process runs by the reference semantics.
pub struct Lockstep<M> {
    pub model: M,
    soup: Soup,
    allowance: Allowance,
    steps: usize,
    pub reductions: usize,
}

impl Lockstep<ModalMachine> {
    /// In a store of its own: the machine on `term`, beside its translation.
    pub fn modal(from: &Store, term: Term, pair: &Pair, budget: &Budget) -> Checked<(Store, Self)> {
        let mut store = Store::default();
        let term = Importer::new(from, &mut store).term(term)?;
        let result = result_channel(&mut store, term)?;
        let process = store.translate_term(term, pair, result)?;
        let model = ModalMachine::new(term, pair, result)?;
        let lockstep = Lockstep::new(&mut store, model, process, budget)?;
        Ok((store, lockstep))
    }
}

impl Lockstep<HeadLinear> {
    /// `arguments` are those of the typing's simple scheme.
    pub fn simple(store: &mut Store, typing: Typing, arguments: &[Type], budget: &Budget) -> Checked<Self> {
        let model = HeadLinear::new(store, typing, arguments)?;
        let process = model.image(store)?;
        Lockstep::new(store, model, process, budget)
    }
}

impl<M: Model> Lockstep<M> {
    pub fn new(store: &mut Store, model: M, process: Process, budget: &Budget) -> Checked<Lockstep<M>> {
        let soup = Self::open(store, process)?;
        Ok(Lockstep { model, soup, allowance: Allowance::of(budget), steps: 0, reductions: 0 })
    }

    fn open(store: &mut Store, process: Process) -> Checked<Soup> {
        let mut soup = Soup::of(store, process)?;
        if M::LEAVES_GARBAGE {
            soup.collect(store);
        }
        Ok(soup)
    }

    pub fn process(&self, store: &mut Store) -> Process {
        self.soup.process(store)
    }

    pub fn step(&mut self, store: &mut Store) -> Budgeted<JointStep> {
        let Some(predicted) = self.model.step(store)? else {
            let goes_on = redexes(&self.soup.offers(store)).next().is_some();
            return Ok(if goes_on { self.parted(store, Disagreement::GoesOn) } else { JointStep::Stopped });
        };
        self.steps += 1;
        for done in 0..predicted.reductions {
            let possible: Vec<_> = redexes(&self.soup.offers(store)).take(2).collect();
            let redex = match possible[..] {
                [] => return Ok(self.parted(store, Disagreement::Stops { predicted, done })),
                [only] => only,
                [_, _, ..] => return Ok(self.parted(store, Disagreement::HasChoice { predicted, done })),
            };
            let reduct = self.soup.react(store, redex);
            self.allowance.spend(store.process_extent(reduct).size)?;
            self.soup = Self::open(store, reduct)?;
            self.reductions += 1;
        }
        self.compare_with_image(store, predicted)
    }

    fn compare_with_image(&mut self, store: &mut Store, predicted: Prediction) -> Budgeted<JointStep> {
        let image = self.model.image(store)?;
        self.allowance.pay_for_state(store.process_extent(image).size)?;
        let image = Self::open(store, image)?.process(store);
        let process = self.process(store);
        let mut decider = Decider::default();
        let (expected, _) = decider.normalise(store, image)?;
        let (found, _) = decider.normalise(store, process)?;
        if expected == found {
            return Ok(JointStep::Agreed(predicted));
        }
        let [only_in_image, only_in_process] = difference(store, image.into(), process.into())?.sides;
        Ok(self.parted(store, Disagreement::IsNotTheImage { predicted, only_in_image, only_in_process }))
    }

    fn parted(&self, store: &mut Store, cause: Disagreement) -> JointStep {
        JointStep::Parted(Parting { steps: self.steps, process: self.process(store), cause })
    }

    pub fn finish(&mut self, store: &mut Store) -> Budgeted<Agreement> {
        loop {
            match self.step(store)? {
                JointStep::Agreed(_) => {}
                JointStep::Parted(parting) => return Ok(Agreement::Parted(parting)),
                JointStep::Stopped => {
                    return Ok(Agreement::Throughout { steps: self.steps, reductions: self.reductions });
                }
            }
        }
    }
}
