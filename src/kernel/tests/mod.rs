//! The kernel's own tests. They use nothing else of the crate, so `tests/mutants.sh` can build them alone.

use super::*;
use std::cell::RefCell;

thread_local! {
    static STORE: RefCell<Store> = RefCell::default();
}

/// Calls a method of this thread's store. The arguments are evaluated first, so they may call it too.
macro_rules! store {
    ($method:ident($($argument:expr),*)) => { store!(@ $method [] $($argument,)*) };
    (@ $method:ident [$($ready:ident)*]) => { STORE.with_borrow_mut(|store| store.$method($($ready),*)) };
    (@ $method:ident [$($ready:ident)*] $next:expr, $($rest:expr,)*) => {
        match $next { value => store!(@ $method [$($ready)* value] $($rest,)*) }
    };
}

pub(crate) mod brute_force;
mod calculations;
mod congruence;
mod containers;
mod families;
mod formulas;
mod lla;
mod lm;
mod lm_schemas;
mod notation;
mod reduction;
mod rule_translations;
mod schema_uses;
mod schemas;
mod subtyping;
mod terms;
mod translations;
mod unknowns;

use notation::*;

#[track_caller]
fn refused<T>(result: Checked<T>, refusal: Refusal) {
    assert_eq!(result.err(), Some(refusal));
}

#[test]
fn nobody_can_write_a_fresh_name() {
    let plain = store!(fresh());
    let modelled = store!(fresh_like(name('x')));
    let copy = store!(fresh_like(modelled));
    assert!(plain != modelled && modelled != copy);
    assert_eq!([plain, modelled, name('x')].map(Name::number), [None, None, Some('x' as u32)]);
    assert_eq!([plain, copy, name('y')].map(|x| store!(origin(x))), [None, Some(name('x')), Some(name('y'))]);
    assert_eq!(Store::default().fresh().number(), None);
    assert_eq!(Name::written((1 << 31) - 1).number(), Some((1 << 31) - 1));
}

#[test]
#[should_panic(expected = "number < Name::FRESH")]
fn a_written_name_never_wraps_into_the_fresh_ones() {
    Name::written(1 << 31);
}

#[test]
fn the_limits_are_inclusive() {
    assert_eq!(Extent { size: 1 << 24, depth: 1 << 22 }.within_limits(), Ok(()));
    refused(Extent { size: (1 << 24) + 1, depth: 1 }.within_limits(), Refusal::TooLarge);
    refused(Extent { size: 1, depth: (1 << 22) + 1 }.within_limits(), Refusal::TooDeep);
}
