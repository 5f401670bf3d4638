//! The page. It holds the user's workspace, asks workers for results, and lays out what they send back.

mod blocks;
mod controls;
mod drawing;
mod editor;
mod engine;
mod header;
mod host;
mod inputs;
mod lane;
mod notices;
mod opening;
mod pages;
mod persistence;
mod results;
mod shell;
mod state;
mod storage;
mod widgets;

fn main() {
    leptos::mount::mount_to_body(shell::Shell);
}
