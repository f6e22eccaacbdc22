//! How large an input may be, and the stack that makes those sizes safe.

/// The most bytes in a source file.
pub const MAX_FILE_BYTES: u64 = 256 << 20;
/// The most tokens in one item.
pub const MAX_ITEM_TOKENS: usize = 1 << 25;
/// The most brackets and binders that are open at once.
pub const MAX_NESTING: u32 = 250_000;
/// The deepest formula, type, term or process, with its abbreviations written out.
pub const MAX_EXPRESSION_DEPTH: u32 = 1 << 20;

/// Only the pages that a recursion reaches take memory.
const STACK_BYTES: usize = if cfg!(target_pointer_width = "64") { 1 << 33 } else { 1 << 28 };
const SMALLEST_STACK_BYTES: usize = 1 << 23;

/// Starts a thread whose stack holds the deepest input within the limits, or the largest that the system grants.
pub fn spawn_deep<'scope, T: Send + 'scope>(
    scope: &'scope std::thread::Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> std::thread::ScopedJoinHandle<'scope, T> {
    let granted = |&bytes: &usize| {
        std::thread::Builder::new().stack_size(bytes).spawn(|| ()).is_ok_and(|probe| probe.join().is_ok())
    };
    let sizes = std::iter::successors(Some(STACK_BYTES), |bytes| Some(bytes / 2));
    let bytes = sizes.take_while(|&bytes| bytes > SMALLEST_STACK_BYTES).find(granted).unwrap_or(SMALLEST_STACK_BYTES);
    std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work).expect("the system can start a thread")
}

fn finish<T>(thread: std::thread::ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs `work` on such a thread. Every entry point of pieq goes through here, since the checker recurses freely.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| finish(spawn_deep(scope, work)))
}

/// Does two jobs: at the same time if that is worth a thread, and otherwise in turn.
pub fn side_by_side<A, B: Send>(
    is_worth: bool,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if !is_worth {
        return (first(), second());
    }
    std::thread::scope(|scope| {
        let second = spawn_deep(scope, second);
        (first(), finish(second))
    })
}
