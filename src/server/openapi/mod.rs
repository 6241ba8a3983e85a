//! Builds the router and the OpenAPI document side by side, so that neither has a route that the other lacks.

pub(super) mod long_solves;
mod operation;
pub(super) mod problems;
mod requests;

use std::sync::Arc;

use axum::Router;
use axum::handler::Handler;
use axum::routing::{MethodFilter, on};
use serde_json::{Map, Value, json};

pub(super) use self::operation::Operation;
use super::App;

#[derive(Default)]
pub(super) struct Api {
    open: Router<Arc<App>>,
    guarded: Router<Arc<App>>,
    paths: Value,
    schemas: Map<String, Value>,
}

impl Api {
    pub fn add<T: 'static>(&mut self, operation: Operation, handler: impl Handler<T, Arc<App>>) {
        let operation = operation.finish();
        let method = MethodFilter::try_from(operation.method.clone()).expect("operations use standard methods");
        let router = if operation.is_open { &mut self.open } else { &mut self.guarded };
        *router = std::mem::take(router).route(&operation.path, on(method, handler));
        self.paths[&operation.path][operation.method.as_str().to_lowercase()] = operation.description;
        for (name, schema) in operation.schemas {
            let earlier = self.schemas.entry(&name).or_insert_with(|| schema.clone());
            assert!(*earlier == schema, "two schemas are named {name}");
        }
    }

    /// The routes that are open to all, those that API keys guard, and the document.
    pub fn finish(self) -> (Router<Arc<App>>, Router<Arc<App>>, Value) {
        let document = json!({
            "openapi": "3.1.0",
            "info": {
                "title": env!("CARGO_PKG_NAME"),
                "version": env!("CARGO_PKG_VERSION"),
                "description": env!("CARGO_PKG_DESCRIPTION"),
                "license": {"name": "MIT", "identifier": "MIT"},
            },
            "tags": [
                {"name": "solve", "description": "One route for each problem."},
                {"name": "download", "description": "The same solves, for clients that are to parse a file and not JSON."},
                {"name": "verify", "description": "Check a plan that was made elsewhere, or edited by hand."},
                {"name": "long solves", "description": "Solves that were sent with `Prefer: respond-async`."},
                {"name": "service", "description": "What the server offers, and how it is doing."},
            ],
            "paths": self.paths,
            "components": {
                "schemas": self.schemas,
                "securitySchemes": {"apiKey": {
                    "type": "http",
                    "scheme": "bearer",
                    "description": "Needed only if the server was started with `--api-key`.",
                }},
            },
        });
        (self.open, self.guarded, document)
    }
}
