// Marks the scenario's form as unsaved, and asks before its typing is lost.
"use strict";

const scenarioForm = document.getElementById("scenario");
let saving = false;

const markUnsaved = () => { scenarioForm.dataset.unsaved = ""; };

scenarioForm.addEventListener("input", ({ target }) => {
  if (!target.closest(".add-rule")) markUnsaved();
});
scenarioForm.addEventListener("htmx:beforeRequest", ({ target }) => {
  if (target.matches("button")) markUnsaved();
});
scenarioForm.addEventListener("submit", () => { saving = true; });

window.addEventListener("beforeunload", (event) => {
  if ("unsaved" in scenarioForm.dataset && !saving) event.preventDefault();
});
