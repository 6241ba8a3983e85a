//! `chromasched migrate`: the one step that needs the right to create tables.

use std::process::ExitCode;

use clap::Args;

use super::Ending;
use super::database::Database;
use crate::solves::Store;

#[derive(Debug, Args)]
pub(super) struct Migrate {
    #[command(flatten)]
    database: Database,
}

impl Migrate {
    pub fn run(self) -> Ending {
        let location = self.database.locate()?.ok_or("there is nothing to migrate; name a database with --database")?;
        let store = Store::new(location.clone(), 1);
        tokio::runtime::Runtime::new()?.block_on(async {
            store.migrate().await.map_err(|cause| format!("cannot migrate {location}: {cause}"))?;
            store.close().await;
            println!("{location} is up to date");
            Ok(ExitCode::SUCCESS)
        })
    }
}
