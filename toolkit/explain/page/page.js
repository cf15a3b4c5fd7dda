// The listing, and stepping through it. docs/explain.md describes `trace`.

const { trace, listing, picture, thumbnails } = JSON.parse(byId("data").textContent);
const steps = trace.steps;
const badStep = steps.findIndex(({ step }) => step === trace.first_non_finite?.step);
const lines = new Map(); // by number: {row, visits: indices into `steps`, shown: one of them}
const SHORTEST_FOLD = 4;
let current = -1;

function showSummary() {
  const [[kind, place]] = Object.entries(trace.invocation);
  const where = `${kind} ${tuple(place)}`;
  document.title = `${trace.shader}, ${where}`;
  byId("title").textContent = trace.shader;
  byId("subtitle").textContent = `${trace.profile} · ${where} · ${trace.executed} steps`;
  if (picture) {
    const centre = place.map((value) => value + 0.5);
    byId("picture").append(markedPicture({ ...picture, rings: 24 }, centre, `The target, ${where}`));
  }
  for (const id of ["outputs", "inputs"])
    if (trace[id].length) byId(id).append(html("h3", {}, `${id} (${trace[id].length})`),
      html("div", {}, trace[id].map(registerValue)));
}

function showAlerts() {
  const bad = trace.first_non_finite;
  const button = badStep >= 0 && html("button", {}, "Show");
  if (button) button.addEventListener("click", () => select(badStep));
  fill(byId("alerts"), {}, [
    bad && note("undefined", `First ${bad.kind}`, `${bad.register}, at line ${bad.line}`, button),
    trace.discarded && note("rule", "Discarded", "The outputs are not written."),
    trace.error && note("undefined", "Stopped", trace.error),
    trace.omitted > 0 && note("varies", "Shortened",
      `${trace.omitted} later steps are left out. Narrow the trace with --lines or --fetches.`),
  ]);
}

// Folds each long run of comments that comes before the first step, such as fxc's header.
function foldComments() {
  const firstStep = Math.min(...steps.map((step) => step.line));
  let run = [];
  for (const [line, text] of listing) {
    if (line < firstStep && /^\s*(\/\/|;|$)/.test(text)) {
      run.push(lines.get(line).row);
      continue;
    }
    if (run.length >= SHORTEST_FOLD) {
      const fold = html("details", {}, html("summary", {}, `${run.length} lines of comments`));
      run[0].before(fold);
      fold.append(...run);
    }
    run = [];
  }
}

function showListing() {
  for (const [line, text] of listing) {
    const row = html("div", { class: "line" },
      html("code", { class: "number" }, String(line)), html("code", { class: "text" }, text));
    lines.set(line, { row, visits: [] });
    byId("listing").append(row);
  }
  foldComments();
  steps.forEach((step, index) => lines.get(step.line)?.visits.push(index));
  for (const { row, visits } of lines.values()) {
    if (!visits.length) continue;
    row.classList.add("ran");
    row.classList.toggle("fetch", "fetch" in steps[visits[0]]);
    // In a loop, each click goes on to the line's next turn.
    row.addEventListener("click", () => {
      select(visits.find((n) => n > current) ?? visits[0]);
      scrollTo(0, 0); // On a phone the step is above the listing.
    });
  }
}

// Each line shows what it last wrote, or what it will first write.
function updateListing() {
  for (const line of lines.values()) {
    if (!line.visits.length) continue;
    const visit = line.visits.findLast((n) => n <= current) ?? line.visits[0];
    line.row.classList.toggle("ahead", visit > current);
    line.row.classList.toggle("current", visit === current);
    if (visit === line.shown) continue;
    line.shown = visit;
    line.row.querySelectorAll(".value").forEach((node) => node.remove());
    line.row.append(...steps[visit].writes.map(registerValue));
  }
}

// Scrolls the listing alone, where scrollIntoView would also move the page.
function reveal(row) {
  const [pane, line] = [byId("listing"), row].map((node) => node.getBoundingClientRect());
  if (line.top < pane.top || line.bottom > pane.bottom)
    byId("listing").scrollBy(0, line.top - pane.top - pane.height / 3);
}

function registerTable() {
  const registers = new Map();
  const writes = steps.slice(0, current + 1).flatMap((step) => step.writes);
  for (const { register, components, values } of [...trace.inputs, ...writes]) {
    if (!registers.has(register)) registers.set(register, { register });
    [...components].forEach((name, n) => { registers.get(register)[name] = number(values[n]); });
  }
  return table([["", (row) => row.register], ...[..."xyzw"].map((c) => [c, (row) => row[c] ?? ""])],
    [...registers.values()]);
}

function showStep(step) {
  const isWhole = steps.length + trace.omitted === trace.executed;
  byId("detail").replaceChildren();
  fill(byId("detail"), {}, [
    html("p", { class: "faint", id: "position" },
      `Step ${step.step} of ${trace.executed} · line ${step.line}`),
    html("h2", {}, step.text),
    step.source && html("p", { id: "source" },
      html("span", { class: "faint" }, `${step.source.file}:${step.source.line} `),
      html("code", {}, step.source.text ?? "")),
    step.fetch && fetchDetail(step.fetch, thumbnails),
    step.writes.length > 0 && [
      html("h3", {}, "Writes"),
      table([["value", registerValue], ["bits", (written) => written.bits.join(" ")]], step.writes),
    ],
    isWhole && [html("h3", {}, "Registers after this step"), registerTable()],
  ]);
}

function nextFetch() {
  return steps.findIndex((step, index) => index > current && step.fetch);
}

function previousFetch() {
  return steps.findLastIndex((step, index) => index < current && step.fetch);
}

// Each gives the index to go to, which may not exist.
const MOVES = [
  { keys: ["ArrowUp", "k"], button: "previous", target: () => current - 1 },
  { keys: ["ArrowDown", "j"], button: "next", target: () => current + 1 },
  { keys: ["ArrowLeft"], button: "previous-fetch", target: previousFetch },
  { keys: ["ArrowRight"], button: "next-fetch", target: nextFetch },
  { keys: ["Home"], target: () => 0 },
  { keys: ["End"], target: () => steps.length - 1 },
  { keys: ["n", "N"], target: () => badStep },
];

function select(index) {
  if (!steps[index]) return;
  current = index;
  byId("slider").value = index;
  for (const { button, target } of MOVES)
    if (button) byId(button).disabled = !steps[target()];
  updateListing();
  reveal(lines.get(steps[index].line).row);
  showStep(steps[index]);
}

function listen() {
  for (const { button, target } of MOVES)
    if (button) byId(button).addEventListener("click", () => select(target()));
  document.addEventListener("keydown", (event) => {
    const move = MOVES.find(({ keys }) => keys.includes(event.key));
    if (!move || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    select(move.target());
  });
  byId("slider").max = Math.max(steps.length - 1, 0);
  byId("slider").addEventListener("input", (event) => select(Number(event.target.value)));
}

showSummary();
showAlerts();
showListing();
listen();
byId("detail").append(html("p", { class: "faint" }, "No step matches."));
select([nextFetch(), badStep, 0].find((index) => index >= 0));
