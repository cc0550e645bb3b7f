// Sorts, filters and exports each table of the class "sortable".
// Where the table has several pages, the first of those acts fetches all its rows.
"use strict";

{
  const ROWS_WORTH_SORTING = 3;
  const ROWS_WORTH_FILTERING = 11;
  const BLANKS = new Set(["", "–"]);
  const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const plain = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  const sortableIn = (root) => [...root.querySelectorAll("table.sortable")];

  const pagesOf = (table) => {
    const inOrder = [...document.querySelectorAll("table, .pagination")];
    const next = inOrder[inOrder.indexOf(table) + 1];
    return next?.matches(".pagination") && next.parentElement.contains(table) ? next : null;
  };

  const textOf = (element) => {
    const copy = element.cloneNode(true);
    for (const control of copy.querySelectorAll("form, .button, .sr-only")) control.remove();
    return copy.textContent.replace(/\s+/g, " ").trim();
  };

  // A leading number, as in "1,024.5" or "68%", is a number. "A10" is left to the collator.
  const keyOf = (cell) => {
    const text = cell?.querySelector("time")?.dateTime ?? (cell ? textOf(cell) : "");
    const number = /^[-+−]?\d[\d,]*(\.\d+)?(?=$|[ %])/.exec(text)?.[0];
    return { text, number: number && Number(number.replaceAll(",", "").replace("−", "-")) };
  };

  const compare = (a, b) =>
    (a.number === undefined || b.number === undefined ? 0 : a.number - b.number)
    || collator.compare(a.text, b.text);

  // A spreadsheet would run text that begins like a formula.
  const csvCell = (text) => {
    if (BLANKS.has(text)) return "";
    if (/^-?\d{1,3}(,\d{3})*(\.\d+)?$/.test(text)) return text.replaceAll(",", "");
    return `"${/^[=+\-@]/.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
  };

  class TableTools {
    constructor(table) {
      this.table = table;
      this.headings = [...table.tHead.rows[0].cells];
      const frame = table.closest(".table-wrap");
      this.pages = pagesOf(table);
      if (this.pages || this.rows.length >= ROWS_WORTH_SORTING) this.addSorting();
      // Between tables that stand side by side, a toolbar would take a column of its own.
      const hasRoom = getComputedStyle(frame.parentElement).display !== "grid";
      const isLong = this.rows.length >= ROWS_WORTH_FILTERING || "alwaysExport" in table.dataset;
      const bar = this.toolbar();
      if (hasRoom && (this.pages || isLong)) frame.before(bar);
    }

    get rows() { return [...this.table.tBodies[0].rows]; }

    get columns() { return this.headings.filter(textOf); }

    addSorting() {
      for (const heading of this.columns) {
        const button = make("button", { type: "button", className: "sort" });
        button.append(...heading.childNodes);
        button.addEventListener("click", () => this.withEveryRow(() => this.sort(heading)));
        heading.append(button);
      }
    }

    toolbar() {
      const bar = make("div", { className: "table-tools no-print" });
      this.status = make("span", { className: "muted small", role: "status" });
      const save = make("button", { type: "button", className: "button small", textContent: "Export CSV" });
      save.addEventListener("click", () => this.withEveryRow(() => this.save()));
      bar.append(this.status, save);
      if (document.querySelector("form[role=search]")) return bar;
      const box = make("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter the table" });
      box.addEventListener("input", () => this.withEveryRow(() => this.filter(box.value)));
      box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
      bar.prepend(box);
      return bar;
    }

    async withEveryRow(act) {
      try {
        if (this.pages) await (this.fetching ??= this.fetchEveryRow());
      } catch {
        this.fetching = null;
        document.getElementById("connection-lost").hidden = false;
        return;
      }
      act();
    }

    async fetchEveryRow() {
      const address = new URL(location);
      address.searchParams.set("page", "all");
      this.table.ariaBusy = "true";
      const answer = await fetch(address).finally(() => { this.table.ariaBusy = null; });
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      const whole = sortableIn(page)[sortableIn(document).indexOf(this.table)];
      const ticked = new Set([...this.table.querySelectorAll("tbody :checked")].map((box) => box.value));
      this.table.tBodies[0].replaceWith(whole.tBodies[0]);
      for (const box of this.table.querySelectorAll("tbody [type=checkbox]")) box.checked = ticked.has(box.value);
      this.pages.remove();
      this.pages = null;
      const isCut = page.querySelector(".pagination");
      this.status.textContent = `${isCut ? "Only the first" : "All"} ${this.rows.length.toLocaleString("en")} rows`;
      this.limit = isCut ? ", which are only the first" : "";
    }

    sort(heading) {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const each of this.headings) each.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      const keyed = this.rows.map((row) => [keyOf(row.cells[heading.cellIndex]), row]);
      keyed.sort(([a], [b]) => BLANKS.has(a.text) - BLANKS.has(b.text) || sign * compare(a, b));
      this.table.tBodies[0].append(...keyed.map(([, row]) => row));
    }

    filter(text) {
      const words = plain(text).split(/\s+/);
      this.texts ??= new Map(this.rows.map((row) => [row, plain([...row.cells].map(textOf).join(" "))]));
      for (const [row, own] of this.texts) row.hidden = !words.every((word) => own.includes(word));
      const [shown, all] = [this.rows.filter((row) => !row.hidden), this.rows].map((rows) => rows.length.toLocaleString("en"));
      this.status.textContent = `${shown} of ${all} rows${this.limit ?? ""}`;
    }

    save() {
      const places = this.columns.map((heading) => heading.cellIndex);
      const lines = [this.table.tHead.rows[0], ...this.rows.filter((row) => !row.hidden)]
        .map((row) => places.map((at) => csvCell(row.cells[at] ? textOf(row.cells[at]) : "")).join(","));
      const file = new Blob([`\ufeff${lines.join("\r\n")}\r\n`], { type: "text/csv" });
      const name = plain(document.title.replace(/ · BRP$/, "")).replace(/[^\p{L}\p{N}]+/gu, "-");
      const link = make("a", { href: URL.createObjectURL(file), download: `${name}.csv` });
      link.click();
      URL.revokeObjectURL(link.href);
    }
  }

  const equipped = new WeakSet();
  const equip = () => {
    for (const table of sortableIn(document)) {
      if (!equipped.has(table) && table.tHead) new TableTools(table);
      equipped.add(table);
    }
  };
  equip();
  document.addEventListener("htmx:afterSwap", equip);
}
