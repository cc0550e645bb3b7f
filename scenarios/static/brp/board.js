// Dragging and keys on the board. It only asks the server, which alone judges the rules.
"use strict";

const board = document.getElementById("board");
const panel = document.getElementById("proposal");
const dock = document.getElementById("dock");
let dragged = null;
let picked = null;

const chipsOf = (company) => [...company.querySelectorAll(".chip")];
const companyOf = (element) => element.closest("[data-company]");

function propose(chip, wishes = {}) {
  picked = chip;
  const values = { alpha: chip.dataset.alpha, ...wishes };
  htmx.ajax("GET", location.pathname, { source: panel, values });
}

// Each company is one stop for the Tab key; the arrow keys move within and between them.
for (const company of board.children) {
  chipsOf(company).forEach((chip, place) => { chip.tabIndex = place ? -1 : 0; });
}

board.addEventListener("focusin", ({ target }) => {
  if (!target.matches(".chip")) return;
  for (const chip of chipsOf(companyOf(target))) chip.tabIndex = chip === target ? 0 : -1;
});

board.addEventListener("keydown", (event) => {
  const chip = event.target.closest(".chip");
  if (!chip || event.altKey) return;
  const company = companyOf(chip);
  const next = {
    ArrowDown: chip.nextElementSibling,
    ArrowUp: chip.previousElementSibling,
    Home: chip.parentElement.firstElementChild,
    End: chip.parentElement.lastElementChild,
    ArrowRight: company.nextElementSibling?.querySelector('[tabindex="0"]'),
    ArrowLeft: company.previousElementSibling?.querySelector('[tabindex="0"]'),
  }[event.key];
  if (!next) return;
  event.preventDefault();
  next.focus();
});

board.addEventListener("click", (event) => {
  const chip = event.target.closest(".chip");
  if (!chip) return;
  event.preventDefault();
  propose(chip);
});

panel.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") document.getElementById("cancel")?.click();
});

function markChosen() {
  const { chosen, partner } = panel.querySelector("[data-chosen]")?.dataset ?? {};
  for (const chip of board.querySelectorAll(".chip")) {
    chip.ariaCurrent = [chosen, partner].includes(chip.dataset.alpha) ? "true" : null;
  }
  return Boolean(chosen);
}

markChosen();
panel.addEventListener("htmx:afterSwap", () => {
  if (markChosen() || panel.contains(document.activeElement)) return;
  (picked ?? panel).focus();
});

panel.addEventListener("htmx:afterSettle", () => {
  if (panel.querySelector(".confirm")) panel.scrollIntoView({ block: "nearest" });
});

/** The student or company that a drop here would mean; none in the student's own company. */
function dropTarget({ target }) {
  const company = dragged && target.closest?.("[data-company]");
  if (!company || company.dataset.company === companyOf(dragged).dataset.company) return null;
  return target.closest(".chip") ?? company;
}

function highlight(target) {
  document.querySelector(".over")?.classList.remove("over");
  target?.classList.add("over");
}

board.addEventListener("dragstart", ({ target }) => {
  dragged = target.closest?.(".chip");
  dock.hidden = !dragged;
});

for (const name of ["dragenter", "dragover"]) {
  document.addEventListener(name, (event) => {
    const target = dropTarget(event);
    highlight(target);
    if (target) event.preventDefault();
  });
}

document.addEventListener("drop", (event) => {
  const target = dropTarget(event);
  if (!target) return;
  event.preventDefault();
  const { alpha, company } = target.dataset;
  propose(dragged, alpha ? { partner: alpha } : { company });
});

document.addEventListener("dragend", () => {
  dragged = null;
  dock.hidden = true;
  highlight(null);
});
