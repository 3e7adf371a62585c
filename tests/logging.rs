//! Text writes nothing to an app's log. A process has one logger, so this test has a process to itself.

use std::sync::Mutex;

use epaint_default_fonts::HACK_REGULAR;
use runslice::svg::{Document, Options};
use runslice::{Font, Fonts, Text};

struct Log(Mutex<Vec<String>>);

impl log::Log for Log {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        self.0.lock().unwrap().push(format!("{}: {}", record.target(), record.args()));
    }

    fn flush(&self) {}
}

#[test]
fn scripts_with_no_spaces_are_measured_in_silence() {
    static LOG: Log = Log(Mutex::new(Vec::new()));
    log::set_logger(&LOG).unwrap();
    log::set_max_level(log::LevelFilter::Trace);
    let font = Font::new(HACK_REGULAR).unwrap();
    let mut options = Options::default();
    options.fonts = Fonts::new().bytes(HACK_REGULAR);
    for words in
        ["中文文本测试", "これは日本語です", "ภาษาไทยง่าย", "ພາສາລາວ", "ភាសាខ្មែរ", "မြန်မာဘာသာ"]
    {
        assert!(Text::new(words, &font, 16.0).wrap(40.0).measure().height > 16.0);
        assert_eq!(*LOG.0.lock().unwrap(), [""; 0]);
    }
    let label = "<svg width='99' height='99'><foreignObject width='99' height='99'>\
        <p xmlns='http://www.w3.org/1999/xhtml'>中文文本测试</p></foreignObject></svg>";
    Document::parse(label.as_bytes(), &options).unwrap();
    assert!(!LOG.0.lock().unwrap().iter().any(|line| line.starts_with("icu")));
}
