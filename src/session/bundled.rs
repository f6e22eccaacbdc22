//! The modules of `stdlib/`, built into the binary.

macro_rules! bundled {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../stdlib/", $name, ".lla")))),*] };
}

/// The name and the text of each module.
pub const BUNDLED: &[(&str, &str)] =
    bundled!("pairs" "combinators" "church" "recursive" "control" "linear" "concurrent" "rules");
