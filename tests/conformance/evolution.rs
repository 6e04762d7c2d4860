//! Formats that store names and types can be read as other types than were written.

use polywire::ErrorKind;
use polywire::value::Value;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::case::{Case, check_messages};
use crate::formats::{Format, each_that};
use crate::samples::Data;

fn with_schemas(format: Format, case: &Case) -> Format {
    match case.samples.shape() {
        Ok(shape) => format.with_schemas(&shape),
        Err(_) => format,
    }
}

#[test]
fn every_case_can_be_skipped_as_an_unknown_field() {
    #[derive(Debug, Deserialize)]
    struct Holder {
        after: i8,
    }

    check_messages(|case, format, message| {
        if !case.is_field || !format.names_its_fields() {
            return Ok(());
        }
        // Fory's runtimes leave the element type out of a list in a union.
        if format.column() == "fory" && matches!(case.id, "recursive-enum" | "orientdb-document") {
            return Ok(());
        }
        let reader = with_schemas(Format::named(format.name).knowing::<Holder>(), case);
        match reader.read::<Holder>(&message.bytes) {
            Ok(Holder { after: 77 }) => Ok(()),
            other => Err(format!("{other:?}")),
        }
    });
}

#[test]
fn every_case_can_be_read_with_no_type() {
    check_messages(|case, format, message| {
        if !format.describes_itself() {
            return Ok(());
        }
        let format = with_schemas(format.clone(), case);
        let ignored = format.read::<IgnoredAny>(&message.bytes);
        match (ignored, format.read::<Value>(&message.bytes)) {
            (Ok(_), Ok(value)) if !case.is_field || value.get("after") == Some(&Value::I8(77)) => {
                Ok(())
            }
            other => Err(format!("{other:?}")),
        }
    });
}

#[derive(Debug, Serialize, Deserialize)]
struct One<T> {
    value: T,
}

fn reread<From: Data, To: Data>(format: &Format, value: From) -> polywire::Result<To> {
    let bytes = format
        .clone()
        .knowing::<One<From>>()
        .write(&One { value })
        .unwrap();
    let reader = format
        .clone()
        .knowing::<One<To>>()
        .with_schemas_of::<One<From>>();
    reader.read::<One<To>>(&bytes).map(|one| one.value)
}

#[test]
#[cfg(exhaustive)]
fn a_value_that_does_not_fit_its_new_type_is_an_error() {
    each_that(Format::names_its_fields, |format| {
        let reads = [
            reread::<i64, i32>(&format, 1 << 31).map(|v| v.to_string()),
            reread::<i32, u32>(&format, -1).map(|v| v.to_string()),
            reread::<i16, u8>(&format, 256).map(|v| v.to_string()),
            reread::<i64, f64>(&format, (1 << 53) + 1).map(|v| v.to_string()),
            reread::<f64, f32>(&format, 0.1).map(|v| v.to_string()),
            reread::<f64, i64>(&format, 0.5).map(|v| v.to_string()),
            reread::<i8, bool>(&format, 2).map(|v| v.to_string()),
            reread::<String, char>(&format, "ab".into()).map(|v| v.to_string()),
            reread::<Option<String>, String>(&format, None),
            reread::<Vec<i64>, Vec<i32>>(&format, vec![1 << 31]).map(|v| format!("{v:?}")),
            reread::<Vec<i32>, [i32; 1]>(&format, vec![1, 2]).map(|v| format!("{v:?}")),
            reread::<Vec<String>, [String; 1]>(&format, vec!["a".into(); 2])
                .map(|v| format!("{v:?}")),
        ];
        for (index, read) in reads.into_iter().enumerate() {
            let error = read.expect_err(&format!("conversion {index}"));
            assert_ne!(error.kind(), ErrorKind::UnexpectedEnd, "{index}: {error}");
        }
    });
}
