// Marks the scenario's form as unsaved, asks before its typing is lost, and lets wishes be dragged.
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

// The server draws the rules again after each button, and must know whether they were unfolded.
scenarioForm.addEventListener("toggle", ({ target }) => {
  if (target.id === "rule-table") document.getElementById("unfolded").value = target.open ? "yes" : "";
}, true);

let draggedRank = null;
const rankAt = ({ target }) => target.closest?.("[data-rank]");

function highlight(rank) {
  scenarioForm.querySelector(".over")?.classList.remove("over");
  rank?.classList.add("over");
}

scenarioForm.addEventListener("dragstart", (event) => { draggedRank = rankAt(event); });
scenarioForm.addEventListener("dragover", (event) => {
  const rank = draggedRank && rankAt(event);
  highlight(rank);
  if (rank) event.preventDefault();
});
scenarioForm.addEventListener("drop", (event) => {
  const rank = draggedRank && rankAt(event);
  if (!rank) return;
  event.preventDefault();
  const button = document.getElementById("wish-drop");
  button.value = `wish-move:${draggedRank.dataset.rank}.${rank.dataset.rank}`;
  if (rank !== draggedRank) button.click();
});
scenarioForm.addEventListener("dragend", () => {
  draggedRank = null;
  highlight(null);
});
