//! Migrations are compiled in, and the compiler alone would not notice a new one.

fn main() {
    println!("cargo::rerun-if-changed=migrations");
}
