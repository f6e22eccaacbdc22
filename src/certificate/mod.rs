//! Certificates: files that the kernel alone can check again.
