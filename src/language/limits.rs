//! How large an input may be.

/// The most bytes in a source file.
pub const MAX_FILE_BYTES: u64 = 256 << 20;
/// The most tokens in one item.
pub const MAX_ITEM_TOKENS: usize = 1 << 25;
/// The most brackets and binders that are open at once.
pub const MAX_NESTING: u32 = 250_000;
/// The deepest formula, type, term or process, with its abbreviations written out.
pub const MAX_EXPRESSION_DEPTH: u32 = 1 << 20;
