//! Links the release binary statically on GNU/Linux: loading shared libraries is about a fifth of a
//! contest-size run. The library is not affected. Set `SHOPILP_LINK_DYNAMIC` to opt out.
//!
//! `-C target-feature=+crt-static` does the same, but cargo can't apply it to one binary. So the
//! names that rustc links dynamically are pointed at the static libraries instead. If a trial
//! program doesn't link and run that way, the binary is linked as usual.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const OPT_OUT: &str = "SHOPILP_LINK_DYNAMIC";
const SHARED: [&str; 7] = ["gcc_s", "util", "rt", "pthread", "m", "dl", "c"];
const STATIC: &str = "GROUP(-l:libm.a -l:libc.a -l:libgcc_eh.a -l:libgcc.a)";
/// Uses what static linking could break: threads, unwinding and the maths library.
const TRIAL: &str = "fn main() {
    let three = std::hint::black_box(8.0_f64).log2();
    assert!(std::thread::spawn(move || assert!(three < 2.0)).join().is_err());
}";

fn main() {
    println!("cargo::rerun-if-changed=src/build.rs");
    println!("cargo::rerun-if-env-changed={OPT_OUT}");
    let setting = |name| env::var(name).unwrap_or_default();
    let is_wanted = setting("PROFILE") == "release"
        && setting("TARGET").ends_with("linux-gnu")
        && setting("TARGET") == setting("HOST")
        // Flags or a linker of the user's own may not go with it, and the trial wouldn't show that.
        && [OPT_OUT, "CARGO_ENCODED_RUSTFLAGS", "RUSTC_LINKER"].into_iter().all(|it| setting(it).is_empty());
    let folder = PathBuf::from(setting("OUT_DIR"));
    let arguments = [format!("-L{}", folder.display()), "-static-pie".to_owned()];
    if is_wanted && works(&folder, &setting("RUSTC"), &arguments).unwrap_or(false) {
        arguments.iter().for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}"));
    }
}

fn works(folder: &Path, rustc: &str, arguments: &[String]) -> io::Result<bool> {
    for name in SHARED {
        fs::write(folder.join(format!("lib{name}.so")), STATIC)?;
    }
    let (source, program) = (folder.join("trial.rs"), folder.join("trial"));
    fs::write(&source, TRIAL)?;
    let mut build = Command::new(rustc);
    build.arg(&source).arg("-o").arg(&program);
    build.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    Ok(build.output()?.status.success() && Command::new(&program).output()?.status.success())
}
