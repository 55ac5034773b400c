//! hoc inside another program: `cargo run --example embed`.

use hoc::{Dialect, ErrorFormat, Interpreter, Options};

fn main() -> Result<(), hoc::Error> {
    let mut options = Options::default();
    options.dialect = Dialect::Plan9;
    let mut hoc = Interpreter::with_options(options);

    // Give the program a variable, a function and some data.
    hoc.set("tax", 0.25)?;
    hoc.define_function("cents", 1, |args| Ok((args[0] * 100.0).round() / 100.0))?;
    hoc.set_input("19.99 5.25 100".as_bytes());

    hoc.run("while (read(price)) { total += price; print cents(price * (1 + tax)) }")?;
    println!("with tax: {}", hoc.take_output());
    println!("total tax: {}", hoc.eval("cents(total * tax)")?);

    // Compile once, and evaluate often.
    let gross = hoc.compile("cents(net * (1 + tax))", &["net"])?;
    for net in [8.0, 12.5] {
        println!("{net} costs {}", hoc.evaluate(&gross, &[net])?);
    }

    // An error is a value, which knows its place.
    if let Err(error) = hoc.eval("totl / 3") {
        print!("{}", error.render(ErrorFormat::Rich));
    }
    Ok(())
}
