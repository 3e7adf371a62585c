//! The system's fonts are those of fontconfig's own tools, where those are installed.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};
use tempfile::TempDir;

use crate::support::*;

const GENERICS: [&str; 3] = ["serif", "sans-serif", "monospace"];

/// A home folder, and the variables that point into it.
struct Account {
    home: TempDir,
    variables: Vec<(&'static str, String)>,
}

impl Account {
    /// It has Hack under `one/fonts` and Ubuntu under `two/fonts`. In a variable, `~` is the home.
    fn new(variables: &[(&'static str, &str)]) -> Self {
        let home = folder();
        let value = |text: &str| text.replace('~', home.path().to_str().unwrap());
        let variables = variables
            .iter()
            .chain([&("HOME", "~")])
            .map(|&(name, text)| (name, value(text)))
            .collect();
        let account = Self { home, variables };
        account.write("one/fonts/hack.ttf", HACK_REGULAR);
        account.write("two/fonts/inner/ubuntu.ttf", UBUNTU_LIGHT);
        account
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.home.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, bytes)).unwrap();
    }

    fn configure(&self, name: &str, rules: &str) {
        self.write(name, format!("<fontconfig>{rules}</fontconfig>").as_bytes());
    }

    fn output(&self, command: &mut Command) -> Option<String> {
        command.env_clear().env("PATH", std::env::var_os("PATH")?).envs(self.variables.clone());
        String::from_utf8(command.current_dir(self.home.path()).output().ok()?.stdout).ok()
    }

    /// Compares ours with fontconfig's. Returns the families of [`GENERICS`], and the files in the home folder.
    #[track_caller]
    fn fonts(&self) -> ([String; 3], Vec<String>) {
        let listing = self.output(&mut command(&self.home, "--list-fonts")).unwrap();
        let pairs = || listing.lines().filter_map(|line| line.split_once(": "));
        let generics = GENERICS.map(|name| pairs().find(|it| it.0 == name).unwrap().1.to_owned());
        let home = self.home.path().to_str().unwrap();
        let files =
            Vec::from_iter(pairs().filter_map(|it| it.0.strip_prefix(home)).map(str::to_owned));
        if let Some(theirs) = self.output(Command::new("fc-list").args(["--format", "%{file}\n"])) {
            let is_readable =
                |path: &&str| [".ttf", ".otf", ".ttc"].iter().any(|it| path.ends_with(it));
            let real = |path: &str| fs::canonicalize(path).unwrap();
            let ours = BTreeSet::from_iter(pairs().map(|it| it.0).filter(is_readable).map(real));
            assert_eq!(ours, theirs.lines().filter(is_readable).map(real).collect());
            for (name, ours) in GENERICS.iter().zip(&generics) {
                // A bare hyphen would start a size.
                let pattern = name.replace('-', "\\-");
                let theirs = self.output(Command::new("fc-match").args([
                    "--format",
                    "%{family[0]}",
                    &pattern,
                ]));
                assert_eq!(ours, &theirs.unwrap(), "{name}");
            }
        }
        (generics, files)
    }
}

fn prefer(family: &str, substitutes: &[&str]) -> String {
    let list: String = substitutes.iter().map(|name| format!("<family>{name}</family>")).collect();
    format!("<alias><family>{family}</family><prefer>{list}</prefer></alias>")
}

#[test]
fn a_users_preference_and_data_folders_count_beside_the_systems_files() {
    let account = Account::new(&[("XDG_DATA_DIRS", "~/one:~/two:~/one/")]);
    if !std::path::Path::new("/etc/fonts/conf.d/50-user.conf").exists() {
        return;
    }
    let (generics, files) = account.fonts();
    assert_ne!(generics[1], "Hack");
    assert_eq!(files, ["/one/fonts/hack.ttf", "/two/fonts/inner/ubuntu.ttf"]);
    account.configure(".config/fontconfig/fonts.conf", &prefer("sans-serif", &["Missing", "Hack"]));
    assert_eq!(account.fonts().0[1], "Hack");
}

#[test]
fn the_search_path_leads_to_the_files_and_their_rules_apply_in_order() {
    let account = Account::new(&[("FONTCONFIG_PATH", "~/none:~/etc"), ("XDG_DATA_DIRS", "~/two")]);
    let folders = "<dir>~/one</dir><dir>~/one/fonts</dir><dir prefix='xdg'>fonts</dir><cachedir>~/cache</cachedir>";
    account.configure(
        "etc/fonts.conf",
        &format!("{folders}<include>conf.d</include><include>fonts.conf</include>"),
    );
    let defaults = GENERICS.map(|name| prefer(name, &["ubuntu"])).concat();
    account.configure("etc/conf.d/60-defaults.conf", &defaults);
    account.configure("etc/conf.d/61-late.conf", &prefer("serif", &["Hack"]));
    account.configure("etc/conf.d/unnumbered.conf", "<reset-dirs/>");
    let (generics, files) = account.fonts();
    assert_eq!((generics, files.len()), (["Ubuntu"; 3].map(String::from), 2));

    account.configure("etc/conf.d/50-early.conf", &prefer("monospace", &["Hack"]));
    let strong = "<match><test name='family'><string>sans-serif</string></test>\
        <edit name='family' mode='append' binding='strong'><string>Hack</string></edit></match>";
    account.configure("etc/conf.d/90-strong.conf", strong);
    assert_eq!(account.fonts().0, ["Ubuntu", "Hack", "Hack"]);

    for rejected in [
        "<glob>*/inner/u?untu*</glob>",
        "<pattern><patelt name='family'><string>Ubuntu</string></patelt></pattern>",
    ] {
        account.configure(
            "etc/conf.d/70-reject.conf",
            &format!("<selectfont><rejectfont>{rejected}</rejectfont></selectfont>"),
        );
        assert_eq!(
            account.fonts(),
            (["Hack"; 3].map(String::from), vec!["/one/fonts/hack.ttf".into()])
        );
    }
}

#[test]
fn an_alias_gives_a_family_that_is_not_installed() {
    let account = Account::new(&[("FONTCONFIG_FILE", "~/own.conf")]);
    let rules = prefer("serif", &["Ubuntu"]) + &prefer("House Style", &["Hack"]);
    account.configure("own.conf", &format!("<dir prefix='relative'>.</dir>{rules}"));
    let picture = |family: &str| {
        let file = format!(
            "<svg width='60' height='20'><text y='15' font-family='{family}'>Words</text></svg>"
        );
        account.write("a.svg", file.as_bytes());
        account.output(&mut command(&account.home, "render a.svg"));
        fs::read(account.home.path().join("a.png")).unwrap()
    };
    assert!(
        picture("House Style") == picture("Hack") && picture("Other Style") == picture("Ubuntu")
    );
    assert!(picture("Hack") != picture("Ubuntu"));
}
