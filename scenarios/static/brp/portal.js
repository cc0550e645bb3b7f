// Small comforts for every page. Rules are judged only on the server.
"use strict";

const openMenus = () => document.querySelectorAll("details.menu[open]");

document.addEventListener("click", ({ target }) => {
  for (const menu of openMenus()) if (!menu.contains(target)) menu.open = false;
  if (target.closest("[data-print]")) window.print();
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

document.addEventListener("toggle", ({ target }) => {
  if (!target.matches("details.menu")) return;
  target.classList.remove("opens-right");
  const offScreen = target.open && target.querySelector("div").getBoundingClientRect().left < 0;
  target.classList.toggle("opens-right", offScreen);
}, true);

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  const question = event.submitter?.dataset.confirm ?? form.dataset.confirm;
  // A double click must not do a thing twice.
  if (form.ariaBusy === "true" || (question && !window.confirm(question))) {
    event.preventDefault();
    return;
  }
  form.ariaBusy = "true";
  setTimeout(() => { form.ariaBusy = null; }, 3000);
});

for (const name of ["htmx:sendError", "htmx:responseError", "htmx:afterSwap"]) {
  document.addEventListener(name, ({ detail }) => {
    const busy = name === "htmx:responseError" && detail.xhr.status === 503;
    document.getElementById("connection-lost").hidden = busy || name === "htmx:afterSwap";
    document.getElementById("portal-busy").hidden = !busy;
  });
}

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-tick-all]")) return;
  for (const box of target.form.querySelectorAll(".tick input")) box.checked = target.checked;
});
