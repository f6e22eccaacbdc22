//! A stack that grows on demand, and an orderly stop where memory is short.
//!
//! pieq recurses over its input. Each function that may recurse deeply runs its body through [`deeper`], which moves
//! to a new segment of stack when the present one is nearly full.
//!
//! A failed allocation would end the program at once. So under a cap, such as `ulimit -v`, the work is given up while
//! there is still room: it unwinds to the nearest [`attempt`], which returns [`Shortage`].
//!
//! The kernel uses this module too. Nothing here can make a result: `deeper` returns what its work returns, or unwinds.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::LazyLock;

/// The stack that is enough for all that happens between two calls of [`deeper`].
const MARGIN_BYTES: usize = 1 << 19;
const SEGMENT_BYTES: usize = 1 << 24;
/// A segment is freed when its recursion returns. A first stack that holds most inputs saves making them again. What
/// has once been used of it stays in memory, so it is no larger.
const FIRST_STACK_BYTES: usize = 1 << 24;
/// Under a cap with less room, what only saves time is not worth its share.
const PLENTY_BYTES: usize = 1 << 30;
/// What starting a thread may take, with the memory that the C library sets aside for it.
const THREAD_BYTES: usize = 1 << 28;
const THREAD_STACK_BYTES: usize = 1 << 23;
const TICKS_BETWEEN_LOOKS: u32 = 1 << 13;
/// More than is taken between two looks.
const SLACK_BYTES: usize = 1 << 24;
const LARGE_RESERVE_BYTES: usize = 1 << 30;

thread_local! {
    static TICKS: Cell<u32> = const { Cell::new(0) };
}

/// The work was given up for want of memory.
#[derive(Clone, Copy, Debug)]
pub struct Shortage;

/// Runs `work`, unless memory runs short. What it was changing may then be left half done.
pub fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, Shortage> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|cause| match cause.downcast::<Shortage>() {
        Ok(shortage) => *shortage,
        Err(panic) => resume_unwind(panic),
    })
}

fn give_up() -> ! {
    resume_unwind(Box::new(Shortage))
}

/// Runs one level of a recursion.
#[inline(always)]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    tick();
    with_stack(0, work)
}

/// Runs work that recurses without [`deeper`], as that of another crate does, and takes at most this much stack.
#[inline(always)]
pub fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    if has_stack(bytes + MARGIN_BYTES) { work() } else { on_new_segment(bytes + SEGMENT_BYTES, work) }
}

#[inline(always)]
fn has_stack(bytes: usize) -> bool {
    stacker::remaining_stack().is_some_and(|left| left >= bytes)
}

#[cold]
#[inline(never)]
fn on_new_segment<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    require(bytes);
    stacker::grow(bytes, work)
}

/// Runs a whole command. This is only faster than calling `work`.
pub fn with_first_stack<T>(work: impl FnOnce() -> T) -> T {
    let is_plentiful = has_room(PLENTY_BYTES);
    if is_plentiful { stacker::grow(FIRST_STACK_BYTES, work) } else { work() }
}

/// For the `Drop` of a tree, which recurses too. If the stack is low, puts `empty` in the place of the tree, and frees
/// that on a new segment. A `Drop` must not unwind, so the tree is leaked if there is no room for one.
#[inline]
pub fn drop_deeper<T>(tree: &mut T, empty: impl FnOnce() -> T) {
    if has_stack(MARGIN_BYTES) {
        return;
    }
    let tree = std::mem::replace(tree, empty());
    let fits = Usage::now().is_none_or(|usage| usage.taken + 2 * SEGMENT_BYTES <= usage.cap);
    if fits { stacker::grow(SEGMENT_BYTES, || drop(tree)) } else { std::mem::forget(tree) }
}

/// Counts one turn of a loop that allocates, and now and then looks at what is left.
#[inline(always)]
pub fn tick() {
    let ticks = TICKS.get().wrapping_add(1);
    TICKS.set(ticks);
    if ticks.is_multiple_of(TICKS_BETWEEN_LOOKS) {
        require(0);
    }
}

/// Gives the work up unless it can take this much more.
#[cold]
pub fn require(bytes: usize) {
    if !has_room(bytes) {
        give_up();
    }
}

/// Whether this much more can be taken.
pub fn has_room(bytes: usize) -> bool {
    let Some(Usage { cap, taken, filled }) = Usage::now() else { return true };
    let Some(free) = cap.checked_sub(taken.saturating_add(bytes)) else { return false };
    // A table that doubles needs its old and its new place at once, and all that is filled may be one table.
    let can_grow = free >= SLACK_BYTES + 2 * filled;
    // An allocator that has reserved most of the cap at the start has its room inside that.
    let has_reserve = taken > LARGE_RESERVE_BYTES && filled + bytes < taken / 5;
    can_grow || has_reserve
}

/// A way to start a thread, unless that would take too much of what is left. The caller then does the work itself.
pub fn thread_builder() -> Option<std::thread::Builder> {
    builder_with_room(THREAD_BYTES)
}

/// The same for a thread that only saves time or shows progress. Under a tight cap, its share could make the work fail.
pub fn spare_thread_builder() -> Option<std::thread::Builder> {
    builder_with_room(PLENTY_BYTES)
}

fn builder_with_room(bytes: usize) -> Option<std::thread::Builder> {
    has_room(bytes).then(|| std::thread::Builder::new().stack_size(THREAD_STACK_BYTES))
}

/// In bytes.
struct Usage {
    cap: usize,
    /// What counts against the cap.
    taken: usize,
    /// What has been written to.
    filled: usize,
}

/// The caps of `ulimit -v` and `ulimit -d`, each with the name of what it bounds. Only Linux tells them.
static CAPS: LazyLock<Vec<(usize, &str)>> = LazyLock::new(|| {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let kinds = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];
    kinds.into_iter().filter_map(|(limit, bounded)| Some((number_after(limit, &limits)?, bounded))).collect()
});

impl Usage {
    /// Under the cap that is nearest, if there is any.
    fn now() -> Option<Usage> {
        if CAPS.is_empty() {
            return None;
        }
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let bytes = |field| number_after(field, &status).map(|kilobytes| kilobytes << 10);
        let filled = bytes("RssAnon:").or_else(|| bytes("VmRSS:"))?;
        let usages = CAPS.iter().filter_map(|&(cap, bounded)| Some(Usage { cap, taken: bytes(bounded)?, filled }));
        usages.min_by_key(|usage| usage.cap.saturating_sub(usage.taken))
    }
}

fn number_after(heading: &str, table: &str) -> Option<usize> {
    let row = table.lines().find_map(|line| line.strip_prefix(heading))?;
    row.split_whitespace().next()?.parse().ok()
}
