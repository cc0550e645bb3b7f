// Dragging and keys on the board. It only asks the server, which alone judges the rules.
"use strict";

const board = document.getElementById("board");
const panel = document.getElementById("proposal");
const dock = document.getElementById("dock");
let dragged = null;
let picked = null;

const chipsOf = (company) => [...company.querySelectorAll(".chip")];
const companyOf = (element) => element.closest("[data-company]");

const ask = (values) => htmx.ajax("GET", location.pathname, { source: panel, values });

function propose(chip, wishes = {}) {
  picked = chip;
  ask({ alpha: chip.dataset.alpha, ...wishes });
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
  if (event.target.matches(".opening")) {
    const { chosen } = panel.querySelector("[data-chosen]").dataset;
    ask({ alpha: chosen, company: companyOf(event.target).dataset.company });
  }
  const chip = event.target.closest(".chip");
  if (!chip) return;
  event.preventDefault();
  propose(chip);
});

document.addEventListener("click", (event) => {
  if (!event.target.matches("[data-step]")) return;
  event.preventDefault();
  ask(Object.fromEntries(new URL(event.target.href).searchParams));
});

panel.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") document.getElementById("cancel")?.click();
});

/** Copies the server's verdict on each company from the list in a panel. */
function markOpenings(source = panel) {
  for (const company of document.querySelectorAll("[data-company]")) {
    const option = source.querySelector(`#company [value="${company.dataset.company}"]`);
    const mark = company.querySelector(".opening") ?? company;
    mark.dataset.opening = option?.dataset.opening ?? "";
    if (mark === company) continue;
    mark.hidden = !option;
    mark.textContent = option?.dataset.words ?? "";
  }
}

function markChosen() {
  markOpenings();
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

function showConfirmation() {
  if (panel.querySelector(".confirm")) panel.scrollIntoView({ block: "nearest" });
}

addEventListener("load", showConfirmation);
panel.addEventListener("htmx:afterSettle", showConfirmation);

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

board.addEventListener("dragstart", async ({ target }) => {
  const chip = (dragged = target.closest?.(".chip"));
  dock.hidden = !chip;
  if (!chip) return;
  // The panel itself stays as it is, since a change of focus would scroll the board.
  const query = new URLSearchParams({ alpha: chip.dataset.alpha, ...JSON.parse(panel.getAttribute("hx-vals")) });
  const answer = await fetch(`?${query}`, { headers: { "HX-Request": "true" } });
  const html = await answer.text();
  if (dragged === chip) markOpenings(new DOMParser().parseFromString(html, "text/html"));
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
  markOpenings();
  highlight(null);
});
