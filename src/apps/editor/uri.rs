//! The names by which an editor knows its documents, and the files that they stand for.

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf, Prefix};

/// What is escaped in one part of a path, beside all that is not ASCII.
#[rustfmt::skip]
const ESCAPED: &AsciiSet = &CONTROLS
    .add(b' ').add(b'"').add(b'#').add(b'%').add(b'/').add(b'<').add(b'>')
    .add(b'?').add(b'\\').add(b'^').add(b'`').add(b'{').add(b'}');

#[derive(Clone, Debug)]
pub struct Uri {
    /// As the editor wrote it, which is how an answer must write it.
    pub written: String,
    /// The same for every spelling of one URI, such as `file:///a%20b` and `file://localhost/a b`.
    pub normal: String,
    /// A document that is no file has a bare name here, so that it imports from the working folder.
    pub path: PathBuf,
}

impl Uri {
    /// `None` if it has no scheme.
    pub fn parse(written: &str) -> Option<Uri> {
        let (scheme, rest) = written.split_once(':')?;
        let is_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        if !is_scheme {
            return None;
        }
        let (address, query) = rest.split_at(rest.find(['?', '#']).unwrap_or(rest.len()));
        if scheme.eq_ignore_ascii_case("file")
            && let Some(path) = decode(address, cfg!(windows)).and_then(path_from_bytes)
            && let Some(normal) = encode(&path)
        {
            return Some(Uri { written: written.into(), normal: normal + query, path });
        }
        Some(Uri { written: written.into(), normal: written.into(), path: written.replace(['/', '\\'], " ").into() })
    }

    /// `None` unless the path is absolute.
    pub fn of_file(path: &Path) -> Option<Uri> {
        let normal = encode(path)?;
        Some(Uri { written: normal.clone(), normal, path: path.into() })
    }
}

/// The path for what follows `file:`. Only Windows has paths for the files of another host.
fn decode(address: &str, is_windows: bool) -> Option<Vec<u8>> {
    let (host, path) = match address.strip_prefix("//") {
        // `file://c:/a` lacks a slash, and has no host.
        Some(rest) if rest.as_bytes().get(1) == Some(&b':') => ("", rest),
        Some(rest) => rest.split_once('/').unwrap_or((rest, "")),
        None => ("", address),
    };
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']) {
        let part: Vec<u8> = percent_decode_str(part).collect();
        if part == b".." {
            parts.pop();
        } else if !part.is_empty() && part != b"." {
            parts.push(part);
        }
    }
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    if !is_windows {
        return is_local.then(|| [&b"/"[..], &parts.join(&b'/')].concat());
    }
    let path = parts.join(&b'\\');
    if !is_local {
        return Some([br"\\", host.as_bytes(), br"\", &path].concat());
    }
    let starts_with_drive = matches!(parts.first()?[..], [letter, b':'] if letter.is_ascii_alphabetic());
    starts_with_drive.then_some(path)
}

#[cfg(unix)]
fn path_from_bytes(bytes: Vec<u8>) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStringExt;
    Some(std::ffi::OsString::from_vec(bytes).into())
}

#[cfg(not(unix))]
fn path_from_bytes(bytes: Vec<u8>) -> Option<PathBuf> {
    String::from_utf8(bytes).ok().map(PathBuf::from)
}

fn encode(path: &Path) -> Option<String> {
    if !path.is_absolute() {
        return None;
    }
    let escaped = |part: &OsStr| percent_encode(part.as_encoded_bytes(), ESCAPED).to_string();
    let mut uri = String::from("file://");
    for component in path.components() {
        match component {
            Component::Prefix(prefix) => match prefix.kind() {
                Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => uri += &format!("/{}:", char::from(letter)),
                Prefix::UNC(host, share) | Prefix::VerbatimUNC(host, share) => {
                    uri += &format!("{}/{}", escaped(host), escaped(share));
                }
                Prefix::Verbatim(_) | Prefix::DeviceNS(_) => return None,
            },
            Component::RootDir => {}
            Component::CurDir | Component::ParentDir | Component::Normal(_) => {
                uri += &format!("/{}", escaped(component.as_os_str()));
            }
        }
    }
    Some(uri)
}

#[cfg(test)]
mod tests {
    use super::{Uri, decode};
    use std::path::Path;

    #[test]
    #[cfg(unix)]
    fn every_spelling_of_a_file_gives_its_path() {
        let path = Path::new("/a b/é%41#.lla");
        let normal = "file:///a%20b/%C3%A9%2541%23.lla";
        assert_eq!(Uri::of_file(path).unwrap().written, normal);
        for written in [
            normal,
            "file://localhost/a%20b/%c3%a9%2541%23.lla",
            "FILE:/a b/é%2541%23.lla",
            "file:///x/../a%20b/./é%2541%23%2Ella",
        ] {
            let uri = Uri::parse(written).unwrap();
            assert_eq!((&*uri.written, &*uri.normal, &*uri.path), (written, normal, path));
        }
        assert_eq!(Uri::parse("file:///100%.lla?v=2").unwrap().path, Path::new("/100%.lla"));
        assert_eq!(Uri::parse("file:///%FF").unwrap().path.as_os_str().as_encoded_bytes(), b"/\xff");
    }

    #[test]
    fn windows_has_drives_and_hosts() {
        for address in ["///c%3A/a%20b/x.lla", "///c:/a b/x.lla", "//localhost/c:/a b/x.lla", "//c:/a b/x.lla"] {
            assert_eq!(decode(address, true).unwrap(), br"c:\a b\x.lla");
        }
        assert_eq!(decode("//host/share/x.lla", true).unwrap(), br"\\host\share\x.lla");
        assert_eq!(decode("///no/drive", true), None);
        assert_eq!(decode("///c%3A/x.lla", false).unwrap(), b"/c:/x.lla");
        assert_eq!(decode("//host/share/x.lla", false), None);
    }

    #[test]
    fn what_is_no_file_has_a_bare_name() {
        assert_eq!(Uri::parse("untitled:Untitled-1").unwrap().path, Path::new("untitled:Untitled-1"));
        assert_eq!(Uri::parse("git:/a/b.lla").unwrap().path, Path::new("git: a b.lla"));
        for text in ["", "a.lla", "/a:b", ":a"] {
            assert!(Uri::parse(text).is_none(), "{text}");
        }
    }
}
