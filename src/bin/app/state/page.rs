//! The page's state. The user changes only the workspace and the clinic's patient; all else follows from them.

use super::boxes::Boxes;
use crate::workers::{Inputs, Ticket};
use kanen::messages::clinic::Patient;
use kanen::messages::protocol::Display;
use kanen::messages::workspace::{Page, Workspace};
use kanen::{Error, Language};
use leptos::prelude::*;

/// Words that follow a change of language.
pub type Words = Signal<&'static str>;

/// Fixed words in both languages.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Label {
    english: &'static str,
    japanese: &'static str,
}

impl Label {
    pub const fn new(english: &'static str, japanese: &'static str) -> Label {
        Label { english, japanese }
    }

    pub fn get(self, language: Language) -> &'static str {
        language.pick(self.english, self.japanese)
    }
}

/// Something to tell the user, with what they can do about it.
#[derive(Clone, PartialEq)]
pub enum Notice {
    Problem(Error),
    Done(Label),
    SavedWork,
    NotSaved,
    Update,
}

#[derive(Clone, Copy)]
pub struct State {
    pub workspace: RwSignal<Workspace>,
    pub language: RwSignal<Language>,
    pub notices: RwSignal<Vec<Notice>>,
    /// The files that are being made, and how far the one in hand has come.
    pub files: RwSignal<Vec<Ticket>, LocalStorage>,
    pub file_done: RwSignal<Option<f64>>,
    pub boxes: Boxes,
    /// The room for a chart, in pixels.
    pub width: RwSignal<f64>,
    pub inputs: Memo<Inputs>,
    pub display: Memo<Display>,
    pub page: Memo<Page>,
    pub is_embedded: Memo<bool>,
    pub patient: Memo<Patient>,
    /// Holds the patient unless the user asks to keep them in the workspace, which is stored and is in the address.
    passing_patient: RwSignal<Patient>,
}

impl State {
    pub fn new(workspace: Workspace, language: Language) -> State {
        let (workspace, language) = (RwSignal::new(workspace), RwSignal::new(language));
        let passing_patient = RwSignal::<Patient>::default();
        State {
            patient: Memo::new(move |_| workspace.read().patient.clone().unwrap_or_else(|| passing_patient.get())),
            passing_patient,
            workspace,
            language,
            notices: RwSignal::default(),
            files: RwSignal::new_local(Vec::new()),
            file_done: RwSignal::new(None),
            boxes: Boxes::new(),
            width: RwSignal::new(0.0),
            inputs: Memo::new(move |_| {
                workspace.with(|now| Inputs { model: now.model.clone(), settings: now.settings.clone() })
            }),
            display: Memo::new(move |_| {
                workspace.with(|now| Display { pair: now.pair.clone(), language: language.get(), yen: now.yen })
            }),
            page: Memo::new(move |_| workspace.with(|now| now.view.page)),
            is_embedded: Memo::new(move |_| workspace.with(|now| now.embed.is_some())),
        }
    }

    pub fn words(self, english: &'static str, japanese: &'static str) -> Words {
        Signal::derive(move || self.language.get().pick(english, japanese))
    }

    pub fn label(self, label: Label) -> Words {
        self.words(label.english, label.japanese)
    }

    pub fn go_to(self, page: Page) {
        self.edit(|now| now.view.page = page);
    }

    pub fn edit(self, change: impl FnOnce(&mut Workspace)) {
        self.workspace.update(change);
    }

    pub fn edit_patient(self, change: impl FnOnce(&mut Patient)) {
        match self.workspace.with_untracked(|now| now.patient.is_some()) {
            true => self.edit(|now| change(now.patient.get_or_insert_default())),
            false => self.passing_patient.update(change),
        }
    }

    pub fn keep_patient(self, is_kept: bool) {
        let patient = self.patient.get_untracked();
        self.passing_patient.set(patient.clone());
        self.edit(|now| now.patient = is_kept.then_some(patient));
    }

    /// Leaves a kept patient where they are.
    pub fn forget_passing_patient(self) {
        self.passing_patient.set(Patient::default());
    }

    /// Takes back every change to the inputs, and whatever a box has refused.
    pub fn reset_inputs(self) {
        self.edit(|now| now.settings = Default::default());
        self.boxes.restoring.notify();
    }

    /// One part of the workspace, which notifies only when that part changes.
    pub fn watch<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&Workspace) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| self.workspace.with(&part))
    }

    /// A notice replaces the last one of its kind.
    pub fn notify(self, notice: Notice) {
        self.notices.update(|notices| {
            notices.retain(|known| std::mem::discriminant(known) != std::mem::discriminant(&notice));
            notices.push(notice);
        });
    }

    pub fn dismiss(self, notice: &Notice) {
        if self.notices.with_untracked(|notices| notices.contains(notice)) {
            self.notices.update(|notices| notices.retain(|known| known != notice));
        }
    }

    /// The value, or `None` after telling the user what went wrong.
    pub fn report<T>(self, result: Option<kanen::Result<T>>) -> Option<T> {
        result?.map_err(|error| self.notify(Notice::Problem(error))).ok()
    }
}

pub fn state() -> State {
    expect_context()
}
