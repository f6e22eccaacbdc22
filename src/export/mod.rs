//! Derivations and processes for other tools: LaTeX, HTML, SVG, text, DOT and the proof language.
