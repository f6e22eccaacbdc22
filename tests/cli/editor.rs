//! `pieq lsp`, over real standard input and output. Each test waits for messages, and none for a time.

mod schemas;

use crate::harness::{BINARY, Sandbox};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

struct Editor {
    server: Child,
    output: BufReader<ChildStdout>,
    /// Diagnostics that have come and have not been asked for.
    published: Vec<Value>,
    folder: Sandbox,
    /// Counts both requests and versions.
    clock: i32,
}

impl Editor {
    fn new() -> Editor {
        Editor::start(Command::new(BINARY).args(["lsp", "--stdio"]))
    }

    fn start(command: &mut Command) -> Editor {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("the server starts");
        let output = BufReader::new(server.stdout.take().expect("a pipe"));
        let mut editor = Editor { server, output, published: Vec::new(), folder: Sandbox::new(), clock: 0 };
        assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32002);
        let reply = editor.request("initialize", json!({ "capabilities": {} }));
        assert_eq!(reply["result"]["capabilities"]["hoverProvider"], true);
        editor
    }

    fn input(&mut self) -> &mut impl Write {
        self.server.stdin.as_mut().expect("a pipe")
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).expect("a header"), 0, "the server has ended");
        }
        let length = header.trim().trim_start_matches("Content-Length: ").parse().expect("a length");
        serde_json::from_reader(self.output.by_ref().take(length)).expect("JSON")
    }

    fn reply(&mut self) -> Value {
        loop {
            let message = self.receive();
            if message.get("id").is_some() {
                return message;
            }
            self.published.push(message["params"].clone());
        }
    }

    fn send(&mut self, message: Value) {
        let body = message.to_string();
        write!(self.input(), "Content-Length: {}\r\n\r\n{body}", body.len()).expect("it is sent");
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.clock += 1;
        self.send(json!({ "jsonrpc": "2.0", "id": self.clock, "method": method, "params": params }));
        let reply = self.reply();
        assert_eq!(reply["id"], self.clock);
        reply
    }

    /// `name` is escaped already, where it needs to be.
    fn uri(&self, name: &str) -> Value {
        let path = self.folder.path(name).display().to_string().replace('\\', "/");
        format!("file:///{}", path.trim_start_matches('/')).into()
    }

    /// Opens or replaces a file, and gives its version.
    fn write(&mut self, name: &str, text: &str) -> i32 {
        self.open(&self.uri(name), text)
    }

    fn open(&mut self, uri: &Value, text: &str) -> i32 {
        self.clock += 1;
        let document = json!({ "uri": uri, "languageId": "lla", "version": self.clock, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.clock
    }

    /// The next diagnostics of a version, each as `code line:column`.
    fn diagnostics(&mut self, version: i32) -> Vec<String> {
        while !self.published.iter().any(|published| published["version"] == version) {
            let message = self.receive();
            self.published.push(message["params"].clone());
        }
        let first = self.published.iter().position(|published| published["version"] == version).expect("one");
        let show = |diagnostic: &Value| {
            format!("{} {}", diagnostic["code"].as_str().unwrap_or("waiting"), start(&diagnostic["range"]))
        };
        list(&self.published.remove(first)["diagnostics"]).map(show).collect()
    }

    /// Writes a text without its `¦` as `a.lla`, and asks about that place.
    fn ask(&mut self, method: &str, marked: &str) -> Value {
        self.ask_in(&self.uri("a.lla"), method, marked)
    }

    fn ask_in(&mut self, uri: &Value, method: &str, marked: &str) -> Value {
        let before = marked.split('¦').next().unwrap_or_default();
        let column = before.rsplit('\n').next().unwrap_or_default().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": column });
        self.open(uri, &marked.replace('¦', ""));
        let params = json!({
            "textDocument": { "uri": uri },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "diagnostics": [], "triggerKind": 1 },
            "options": { "tabSize": 2, "insertSpaces": true },
        });
        let reply = self.request(&format!("textDocument/{method}"), params);
        reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone()
    }

    fn hover(&mut self, marked: &str) -> String {
        let hover = self.ask("hover", marked);
        hover["contents"]["value"].as_str().unwrap_or_default().replace("```lla\n", "").replace("\n```", "")
    }

    fn completions(&mut self, marked: &str) -> Vec<String> {
        list(&self.ask("completion", marked)).map(|item| text(&item["textEdit"]["newText"])).collect()
    }

    fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().expect("the server ends").code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        let _ = std::io::copy(&mut self.output, &mut std::io::sink());
        let _ = self.server.wait();
    }
}

fn list(value: &Value) -> impl DoubleEndedIterator<Item = &Value> {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list")).iter()
}

fn text(value: &Value) -> String {
    value.as_str().expect("a string").into()
}

fn path_of(uri: &Value) -> std::path::PathBuf {
    let uri = text(uri);
    let escaped = uri.strip_prefix(if cfg!(windows) { "file:///" } else { "file://" }).expect("a file");
    percent_decode_str(escaped).decode_utf8_lossy().into_owned().into()
}

fn start(range: &Value) -> String {
    format!("{}:{}", range["start"]["line"], range["start"]["character"])
}

/// A text without its `¦`, after edits that are in order.
fn edited(marked: &str, edits: &Value) -> String {
    let mut units: Vec<_> = marked.replace('¦', "").encode_utf16().collect();
    for edit in list(edits).rev() {
        let [start, end] = ["start", "end"].map(|end| {
            let number = |field| edit["range"][end][field].as_u64().expect("a number") as usize;
            let lines = units.split_inclusive(|&unit| unit == u16::from(b'\n')).take(number("line"));
            lines.map(<[u16]>::len).sum::<usize>() + number("character")
        });
        units.splice(start..end, text(&edit["newText"]).encode_utf16());
    }
    String::from_utf16(&units).expect("no character is cut")
}

const SWAP: &str = "atom X, Y : 1;\ntheorem swap : ⊢ a b c d : X ⊗ Y ⊸ Y ⊗ X\n";

#[test]
fn diagnostics_follow_the_text_and_count_in_utf16() {
    let mut editor = Editor::new();
    let version = editor.write("a.lla", "\u{feff}atom X : 1;\r\ntheorem 𝒳e\u{301} : ⊢ x : X, y : Q proof todo qed");
    assert_eq!(editor.diagnostics(version), ["name.unbound 1:28"]);
    let document = json!({ "uri": editor.uri("a.lla"), "version": 99 });
    let changes = json!([{ "text": "atom X : 1;" }]);
    editor.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    assert_eq!(editor.diagnostics(99), [""; 0]);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.exit(), Some(0));
}

#[test]
fn an_import_shows_the_faults_behind_it_and_reads_unsaved_text() {
    let mut editor = Editor::new();
    editor.folder.write("good.lla", "type A;");
    editor.folder.write("between.lla", "import \"bad.lla\";");
    editor.folder.write("bad.lla", "atom X;");
    let version = editor.write("a.lla", "import \"good.lla\";\nimport \"between.lla\";\nformula F = X;");
    assert_eq!(editor.diagnostics(version), ["syntax 1:0", "name.failed 2:12"]);
    editor.write("bad.lla", "atom X : 1;");
    assert_eq!(editor.diagnostics(version), [""; 0]);
}

#[test]
fn a_slow_claim_holds_up_nothing() {
    let slow = "check evaluates (\\x. x x) (\\x. x x) by (!?, ?) to y;\n";
    let mut editor = Editor::new();
    let version = editor.write("a.lla", &format!("{}atom X;", slow.repeat(20)));
    let diagnostics = editor.diagnostics(version);
    assert_eq!((&diagnostics[0][..10], &diagnostics[20][..]), ("waiting 0:", "syntax 20:6"));
    let hover = editor.hover(&format!("{}{SWAP}proof par a; ¦todo qed", slow.repeat(20)));
    assert_eq!(hover, "goal\n⊢ a b : X^⊥ ⅋ Y^⊥, c d : Y ⊗ X");
    let version = editor.write("a.lla", "type A, A;");
    assert_eq!(editor.diagnostics(version), ["name.duplicate 0:8"]);
    assert_eq!(editor.exit(), Some(1));
}

#[test]
fn what_a_glance_leaves_open_is_settled_later() {
    let mut editor = Editor::new();
    let claim = "term t = \\f x. f (f x);\ncheck evaluates t t t t (\\x. x) y by (!?, ?) to z;";
    let version = editor.write("a.lla", claim);
    assert!(editor.diagnostics(version)[0].starts_with("waiting 1:"));
    let mut later = std::iter::repeat_with(|| editor.diagnostics(version).remove(0));
    let verdict = later.find(|diagnostic| !diagnostic.starts_with("waiting")).expect("a verdict");
    assert!(verdict.starts_with("claim.false 1:"), "{verdict}");
}

#[test]
fn hover_shows_goals_and_declarations() {
    let mut editor = Editor::new();
    let after_pars = "goal\n⊢ a : X^⊥, b : Y^⊥, c d : Y ⊗ X";
    for proof in ["ten¦sor c { ax b c } { ax a d } qed", "¦ tensor c { todo } { todo } qed", "¦qed", "tensor ¦"] {
        assert_eq!(editor.hover(&format!("{SWAP}proof par a; par a; {proof}")), after_pars, "{proof}");
    }
    let second = editor.hover(&format!("{SWAP}proof par a; par a; tensor c {{ ax b c }} {{ ax¦ a d }} qed"));
    assert_eq!(second, "goal\n⊢ a : X^⊥, d : X");
    let lemma = "type A;\ntyping i : ⊢ λx. x : A → A proof abs; var qed\n";
    assert_eq!(editor.hover(&lemma.replace("var", "v¦ar")), "goal\nx : A ⊢ x : A");
    assert_eq!(editor.hover(&format!("{lemma}translate ¦i by (!, !) as j;")), "typing i : ⊢ λx. x : A → A");
    assert_eq!(editor.hover("term i = \\x. x;\nterm j = i¦;"), "term i = \\x. x");
    assert_eq!(editor.hover("term i = \\x. x;\nterm j = \\i. i¦;"), "");
}

#[test]
fn definitions_are_found_across_imports() {
    let mut editor = Editor::new();
    editor.folder.write("lib/b.lla", "\natom e\u{301}, X : 1;");
    let found = editor.ask("definition", "import \"lib/b.lla\";\nformula F = X¦;");
    assert_eq!((&found["uri"], start(&found["range"])), (&editor.uri("lib/b.lla"), "1:9".into()));
    assert_eq!(editor.ask("definition", "import \"li¦b/b.lla\";")["uri"], editor.uri("lib/b.lla"));
    assert_eq!(start(&editor.ask("definition", "type B, A;\ntype T = ¦A ->;")["range"]), "0:8");

    let found = editor.ask("definition", "import std.pairs;\ncheck valid classical l¦kq;");
    let path = path_of(&found["uri"]);
    let module = std::fs::read_to_string(&path).expect("the module is there");
    let line = module.lines().position(|line| line.starts_with("modality lkq "));
    assert_eq!(Some(start(&found["range"])), line.map(|line| format!("{line}:9")));
    editor.exit();
    assert!(!path.exists());
}

#[test]
fn odd_paths_are_read_from_uris_and_written_to_them() {
    let mut editor = Editor::new();
    editor.folder.write("a b/é 100%41.lla", "atom X : 1;");
    let importer = editor.uri("a%20b/%c3%a0.lla");
    let marked = "import \"é 100%41.lla\";\nformula F = X¦;";
    assert_eq!(editor.ask_in(&importer, "definition", marked)["uri"], editor.uri("a%20b/%C3%A9%20100%2541.lla"));

    // Once it is open, it has the editor's name for it, and its unsaved text.
    let imported = json!(text(&editor.uri("a b/é%20100%2541.lla")).replace("file://", "file://localhost"));
    editor.open(&imported, "\n\natom X : 1;");
    let found = editor.ask_in(&importer, "definition", marked);
    assert_eq!((&found["uri"], start(&found["range"])), (&imported, "2:5".into()));
    assert_eq!(editor.ask_in(&importer, "definition", "import \"é ¦100%41.lla\";")["uri"], imported);
}

#[test]
fn an_answer_names_a_document_as_the_editor_does() {
    let mut editor = Editor::new();
    for uri in ["untitled:Untitled-1", "file:///c%3A/my%20proofs/a.lla", "file://localhost/no/such%2a.lla", "git:/a?b"]
    {
        assert_eq!(editor.ask_in(&json!(uri), "definition", "type A;\ntype T = ¦A;")["uri"], uri);
        let actions = editor.ask_in(&json!(uri), "codeAction", &format!("{SWAP}proof au¦to qed"));
        assert!(actions[0]["edit"]["changes"][uri].is_array(), "{actions}");
        let version = editor.open(&json!(uri), "type A");
        let mut published = std::iter::repeat_with(|| editor.receive()["params"].take());
        assert_eq!(published.find(|published| published["version"] == version).expect("diagnostics")["uri"], uri);
    }
}

#[test]
fn completion_offers_the_steps_that_fit() {
    let mut editor = Editor::new();
    let mut fitting = |marked: &str| {
        editor.completions(marked).into_iter().take_while(|step| step != "auto" && step != "infer").collect::<Vec<_>>()
    };
    assert_eq!(fitting(&format!("{SWAP}proof par a; t¦ qed")), ["par a", "tensor c { todo } { todo }"]);
    assert_eq!(fitting(&format!("{SWAP}proof par a; par a; tensor c {{ ¦ }} {{ ax a d }} qed")), ["ax b c"]);
    assert_eq!(fitting(&format!("{SWAP}proof par a; tensor c {{ p¦\ncheck")), ["par a"]);
    let modal = "atom P : 2;\ntheorem t : ⊢ x : ?P^, u : !P, v : ↓P proof ¦";
    assert_eq!(fitting(modal), ["derelict x(y z)", "weaken x", "contract x as x1 x2"]);
    let dual = fitting(&modal.replace(", v : ↓P", ""));
    assert_eq!([&dual[0], &dual[4]], ["ax x u", "promote u(y z)"]);
    assert_eq!(fitting("typing i : ⊢ λx. x : ∀A. A → A proof ¦ qed"), ["gen", "abs"]);
}

#[test]
fn completion_offers_symbols_and_names() {
    let mut editor = Editor::new();
    let marked = "formula 𝒳 = A \\oti¦ B;";
    let symbols = editor.ask("completion", marked);
    assert_eq!(edited(marked, &json!([symbols[0]["textEdit"]])), "formula 𝒳 = A ⊗ B;");
    assert_eq!(editor.completions("formula F = A /\\¦"), [""; 0]);
    assert_eq!(editor.completions(&format!("{SWAP}proof todo qed\ntheorem t : ⊢ proof use s¦")), ["swap"]);
    assert_eq!(editor.completions("type A;\nth¦")[0], "theorem");
}

#[test]
fn an_action_replaces_a_search_by_steps_that_check() {
    let mut editor = Editor::new();
    let searches = [
        format!("check valid classical (!?, ?);\n{SWAP}proof par a; au¦to qed"),
        "type A;\r\ntyping k : ⊢ λx y. x : A → A → A\r\n¦proof infer qed".into(),
        "atom X : 1;\ntheorem t : |- X * X -o X * X proof auto¦ qed".into(),
    ];
    for marked in searches {
        let actions = editor.ask("codeAction", &marked);
        let result = edited(&marked, &actions[0]["edit"]["changes"][text(&editor.uri("a.lla"))]);
        assert!(!result.contains("auto") && !result.contains("infer"), "{result}");
        Sandbox::with(&result).pieq(&["check", "a.lla"]).expect(0);
    }
    assert_eq!(editor.ask("codeAction", "term auto¦ = \\x. x;"), json!([]));
}

#[test]
fn outline_colours_and_formatting() {
    let mut editor = Editor::new();
    let outline = editor.ask("documentSymbol", &format!("{SWAP}proof ) qed\ncheck congruent\n  1 ≡ 1;"));
    let names: Vec<_> = list(&outline).map(|symbol| text(&symbol["name"])).collect();
    assert_eq!(names, ["X", "Y", "swap", "congruent 1 ≡ 1"]);

    let colours = editor.ask("semanticTokens/full", "-- 𝒳\r\nterm 𝒳 = λx. x;");
    let [comment, keyword, operator, variable] = [0, 1, 2, 7];
    let tokens = [[0, 0, 5, comment, 0], [1, 0, 4, keyword, 0], [0, 5, 2, variable, 0], [0, 3, 1, operator, 0]];
    assert_eq!(list(&colours["data"]).take(20).cloned().collect::<Value>(), json!(tokens.concat()));

    let untidy = "type A;\r\nterm 𝒳=λx.x;\r\ntype B;\r\n";
    let edits = editor.ask("formatting", untidy);
    assert_eq!(edited(untidy, &edits), "type A;\r\nterm 𝒳 = λx. x;\r\ntype B;\r\n");
    assert_eq!(editor.ask("formatting", "type  A"), Value::Null);
}

#[test]
fn malformed_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::new();
    for (body, code) in [("{\"id\":", -32700), ("[1]", -32600), ("{\"id\":1.5,\"method\":\"m\"}", -32600)] {
        write!(editor.input(), "noise\nContent-Length: x\r\n\r\nmoreContent-Length: {}\r\n\r\n{body}", body.len())
            .expect("it is sent");
        assert_eq!(editor.reply()["error"]["code"], code);
    }
    editor.notify("textDocument/didOpen", json!(7));
    editor.notify("$/cancelRequest", json!({ "id": 1234 }));
    let document = json!({ "uri": editor.uri("a.lla") });
    let origin = json!({ "line": 0, "character": 0 });
    for (method, params) in [
        ("hover", json!([])),
        ("hover", json!({ "textDocument": document })),
        ("definition", json!({ "textDocument": document, "position": { "line": -1, "character": 0 } })),
        ("completion", json!({ "textDocument": document, "position": { "line": 0, "character": 1_u64 << 32 } })),
        ("completion", json!({ "textDocument": { "uri": "a.lla" }, "position": origin })),
        ("codeAction", json!({ "textDocument": document, "range": origin, "context": { "diagnostics": [] } })),
        ("documentSymbol", json!({ "textDocument": { "uri": 7 } })),
        ("formatting", json!({ "textDocument": document })),
    ] {
        assert_eq!(editor.request(&format!("textDocument/{method}"), params)["error"]["code"], -32602, "{method}");
    }
    assert_eq!(editor.request("pieq/unheard", Value::Null)["error"]["code"], -32601);
    assert_eq!(editor.hover("atom X¦ : 2;"), "atom X : 2");
}

#[test]
fn every_request_is_answered_at_every_place_of_a_damaged_text() {
    let whole =
        format!("import std.pairs; -- 𝒳\r\n{SWAP}proof par a; tensor c {{ up x̄(e\u{301}) }} {{ auto }} qed check;");
    let mut editor = Editor::new();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut letters: Vec<_> = whole.chars().collect();
        let cut = random.usize(..letters.len());
        letters.drain(cut..(cut + random.usize(..6)).min(letters.len()));
        letters.insert(random.usize(..=letters.len()), '¦');
        for method in ["hover", "definition", "completion", "codeAction", "documentSymbol", "semanticTokens/full"] {
            editor.ask(method, &letters.iter().collect::<String>());
        }
    }
    let beyond = json!({ "line": u32::MAX, "character": u32::MAX });
    let params = json!({ "textDocument": { "uri": editor.uri("a.lla") }, "position": beyond });
    assert!(editor.request("textDocument/completion", params).get("result").is_some());
}

#[test]
#[cfg(target_os = "linux")]
fn the_server_reserves_little_and_answers_under_any_cap() {
    let text = "check sigma x == y;\ncheck not terminates !a().'a().1 | 'a().1;";
    let mut editor = Editor::new();
    editor.hover("check sigma x¦ == x;");
    let version = editor.write("a.lla", text);
    assert_eq!(editor.diagnostics(version), ["claim.false 0:12"]);
    let status = std::fs::read_to_string(format!("/proc/{}/status", editor.server.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmPeak:")?.trim().strip_suffix(" kB")).unwrap();
    assert!(peak.parse::<u64>().unwrap() < 2 << 20, "{peak} kB");

    let folder = Sandbox::new();
    for megabytes in [150, 300, 1040, 1055, 1070] {
        let mut editor = Editor::start(&mut folder.capped_command(megabytes, &["lsp"]));
        let version = editor.write("a.lla", text);
        assert_eq!(editor.diagnostics(version), ["claim.false 0:12"], "{megabytes} MB");
        assert!(editor.hover("atom X : 1; formula F = X¦;").contains("atom"), "{megabytes} MB");
    }
}

#[test]
fn a_line_separator_in_a_comment_hides_no_item_and_reveals_none() {
    let mut editor = Editor::new();
    let version = editor.write("a.lla", "-- a remark\u{2028}check sigma x == y;");
    assert_eq!(editor.diagnostics(version), ["claim.false 0:24"]);
    assert!(editor.hover("check sigma x -- one\u{2028}== x;\natom X : 1; formula F = X¦;").contains("atom"));
}
