//! Files, pipes and terminals.

use std::fs;
use std::io::Write;

use crate::shell::{Shell, run};

#[test]
fn a_failed_run_leaves_the_output_file_alone() {
    let shell = Shell::new().with("out", "precious");
    for command in [
        "decode -f fory",
        "encode -f fory",
        "inspect -f fory",
        "convert --from fory --to fury",
    ] {
        shell
            .run(&format!("{command} -o out"), [1, 0xff])
            .failing("error: ");
        assert_eq!(fs::read(shell.path("out")).unwrap(), b"precious");
    }
    assert_eq!(fs::read_dir(shell.path("")).unwrap().count(), 1);
}

#[test]
fn a_file_can_be_its_own_output() {
    let shell = Shell::new().with("data", "42");
    assert_eq!(shell.run("encode -f fory data -o data", "").bytes(), b"");
    assert_eq!(fs::read(shell.path("data")).unwrap(), [1, 0xff, 7, 84]);
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let shell = Shell::new().with("secret", "");
    fs::set_permissions(shell.path("secret"), fs::Permissions::from_mode(0o600)).unwrap();
    symlink("secret", shell.path("link")).unwrap();
    shell.run("encode -f fory --hex -o link", "42").bytes();
    assert_eq!(fs::read(shell.path("secret")).unwrap(), b"01ff0754\n");
    assert_eq!(
        fs::metadata(shell.path("secret"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o600
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for command in ["decode", "inspect"] {
        let shell = Shell::new();
        let mut child = shell
            .command(&format!("{command} -f fory"))
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        child
            .stdin
            .take()
            .unwrap()
            .write_all(&[1, 0xff, 7, 84])
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn binary_output_to_a_terminal_is_refused() {
    let terminal = fs::File::options().write(true).open("/dev/ptmx").unwrap();
    let shell = Shell::new();
    crate::shell::Run::of(shell.command("encode -f fory").stdout(terminal), "42").failing("--hex");
}

#[test]
fn control_characters_are_never_printed_raw() {
    let nasty = r"\u001b[2J\u007f\u0085\u009b\u202e\u2066\u2028";
    let json = format!(r#"{{"{nasty}":["{nasty}",{{"$i8":1}}]}}"#);
    let bytes = run("encode -f orientdb", &json).bytes();
    let cut = &bytes[..bytes.len() - 1];
    let decoded = run("decode -c -f orientdb", &bytes);
    assert!(
        decoded
            .stdout
            .starts_with(format!(r#"{{"{nasty}":["{nasty}","#).as_bytes())
    );
    let others = ["inspect", "shape", "decode"]
        .into_iter()
        .flat_map(|command| {
            [&bytes, cut].map(|input| run(&format!("{command} -f orientdb"), input))
        });
    for run in others.chain([decoded]) {
        let printed = String::from_utf8(run.stdout).unwrap() + &run.stderr;
        assert!(printed.contains(r"\u202e"), "{printed}");
        assert!(
            printed.chars().all(|c| matches!(c, '\n' | ' '..='~')),
            "{printed:?}"
        );
    }
}
