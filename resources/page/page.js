// Replays a recorded decoding. There is no decoder here: dsbp_gui/ui/page/replay.py made it all.
//
//   pieces    markup, which the rest refers to by number. Its text was escaped when it was made.
//   sheets    what is shown at once: the stops from 0 to `last`, and then the pictures of Why?.
//             Each has two views, for a desk and for a phone.
//   targets   where the nodes and edges of a view lie, by name
//   notes     for each side, name and sheet, the numbers to show under the pointer

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

const replay = await unpack(one("#replay").textContent);
const { pieces, sheets, last } = replay;
const graphs = all(".graph");
const phone = matchMedia("(max-width: 700px)");
const legends = new Map();
let shown = 0; // the number of the sheet
let clock = null; // the timer, while it plays
let addressClock = null;
let pointed = null; // the side and the name of what has its numbers shown

const view = (sheet = sheets[shown]) => sheet.views[phone.matches ? 1 : 0];
const targets = () => replay.targets[view().targets];
const currentStop = () => Math.min(shown, last);
const secondsPerStop = () => replay.seconds / Number(one("#speed").value);

// Showing a sheet

function show(number, isMoving = false) {
  shown = number;
  const sheet = sheets[shown];
  graphs.forEach((graph, side) => {
    graph.setAttribute("viewBox", view().box.join(" "));
    graph.setAttribute("width", view().box[2]);
    graph.setAttribute("height", view().box[3]);
    graph.classList.toggle("moving", isMoving);
    graph.style.setProperty("--travel", `${Math.min(0.8, 0.6 * secondsPerStop())}s`);
    graph.innerHTML = view().graphs[side].map((piece) => pieces[piece]).join("");
    all(".tally")[side].innerHTML = pieces[sheet.tallies[side]];
    all("#captions p")[side].innerHTML = pieces[sheet.captions[side]];
  });
  one("#record").innerHTML = pieces[view().record];
  legends.forEach((legend, piece) => legend.classList.toggle("unseen", piece !== view().legend));
  one("#slider").value = currentStop();
  one("#slider").style.setProperty("--done", `${(100 * currentStop()) / Math.max(last, 1)}%`);
  one("#count").textContent = `${replay.noun} ${currentStop()} of ${last}`;
  one("#slider").ariaValueText = one("#count").textContent;
  showWhy();
  point(pointed);
}

function showWhy() {
  one(".copy")?.remove();
  for (const button of all(".why button")) {
    button.setAttribute("aria-pressed", Number(button.dataset.sheet) === shown);
  }
  for (const section of all("details[data-sheet]")) {
    section.open = Number(section.dataset.sheet) === shown;
    if (!section.open) continue;
    // Where Why? lies below the graph, the open section has the picture that it speaks of.
    const copy = graphs[all(".why").indexOf(section.parentElement)].cloneNode(true);
    copy.setAttribute("class", "copy");
    section.firstElementChild.after(copy);
  }
}

function layOut() {
  legends.clear();
  for (const piece of new Set(sheets.map((sheet) => view(sheet).legend))) {
    legends.set(piece, Object.assign(document.createElement("p"), { innerHTML: pieces[piece] }));
  }
  one("#legend").replaceChildren(...legends.values());
  one("#count").style.minWidth = `${`${replay.noun} ${last} of ${last}`.length}ch`;
  show(shown);
}

// The marks come in order of importance, so a label gives way to those before it.
function thinLabels() {
  const taken = [];
  for (const label of all("#marks span")) {
    label.hidden = false;
    const box = label.getBoundingClientRect();
    label.hidden = taken.some((other) => box.left < other.right + 5 && other.left < box.right + 5);
    if (!label.hidden) taken.push(box);
  }
}

// A notebook's frame takes the height of the page.
function fitFrame() {
  requestAnimationFrame(() => {
    window.frameElement.style.height = `${document.body.offsetHeight + 1}px`;
  });
}

// Stepping and playing

function pause() {
  clearTimeout(clock);
  clock = null;
  one("#play").textContent = "Play";
  one("#captions").ariaLive = "polite";
}

function goTo(number, isMoving = false) {
  pause();
  show(number, isMoving);
  // Browsers refuse an address that changes as fast as the timeline can be dragged.
  clearTimeout(addressClock);
  addressClock = setTimeout(writeAddress, 250);
}

// The address names the step, ready to be copied. A notebook's frame has no address of its own.
function writeAddress() {
  if (window === window.top) history.replaceState(null, "", `#step=${currentStop()}`);
}

function step(by) {
  goTo(Math.max(0, Math.min(currentStop() + by, last)), by > 0 && shown < last);
}

function playFrom(stop) {
  if (stop >= last) return goTo(last, true);
  show(stop, true);
  one("#play").textContent = "Pause";
  one("#captions").ariaLive = "off";
  clock = setTimeout(playFrom, 1000 * secondsPerStop(), stop + 1);
}

function togglePlay() {
  if (clock) goTo(shown);
  else playFrom(shown >= last ? 0 : shown + 1);
}

function followAddress(address) {
  const named = /^#step=(\d+)$/.exec(new URL(address).hash);
  if (named) {
    pause();
    show(Math.min(Number(named[1]), last));
  }
}

// Pointing

function along([start, control, end], t) {
  return [0, 1].map((i) => (1 - t) ** 2 * start[i] + 2 * t * (1 - t) * control[i] + t * t * end[i]);
}

function gapToCurve(curve, x, y) {
  const count = Math.ceil(Math.hypot(curve[2][0] - curve[0][0], curve[2][1] - curve[0][1]) / 3) + 1;
  const points = Array.from({ length: count + 1 }, (_, i) => along(curve, i / count));
  return Math.min(...points.map(([px, py]) => Math.hypot(px - x, py - y)));
}

function nearest(things, gapTo, reach) {
  const gaps = Object.entries(things).map(([name, thing]) => [gapTo(thing), name]);
  return gaps.filter(([gap]) => gap <= reach).toSorted((a, b) => a[0] - b[0])[0]?.[1];
}

function targetAt(graph, event) {
  const toGraph = graph.getScreenCTM().inverse();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toGraph);
  const slack = (event.pointerType === "touch" ? 12 : 5) * toGraph.a;
  const { nodes, edges, radius } = targets();
  const name =
    nearest(nodes, ([nx, ny]) => Math.hypot(nx - x, ny - y), radius + slack / 2) ??
    nearest(edges, (curve) => gapToCurve(curve, x, y), slack);
  return name ? { side: graphs.indexOf(graph), name, x, y } : null;
}

function showNote(markup, x, y, gap) {
  const note = Object.assign(one("#note"), { innerHTML: markup, hidden: false });
  const page = document.body.getBoundingClientRect();
  const left = Math.min(x - page.left - note.offsetWidth / 2, page.width - note.offsetWidth - 4);
  const above = y - gap - note.offsetHeight;
  note.style.left = `${Math.max(left, 4)}px`;
  note.style.top = `${(above > 0 ? above : y + gap) - page.top}px`;
}

function point(target) {
  const { nodes, edges, radius } = targets();
  const [centre, curve] = [nodes[target?.name], edges[target?.name]];
  pointed = centre || curve ? target : null;
  one(".pointed")?.remove();
  one("#note").hidden = true;
  if (!pointed) return;
  const graph = graphs[target.side];
  const [x, y] = centre ?? [target.x, target.y];
  const outline = centre
    ? `<circle class="pointed" cx="${x}" cy="${y}" r="${1.2 * radius + 2}"/>`
    : `<path class="pointed" d="M${curve[0]}Q${curve[1]} ${curve[2]}"/>`;
  graph.insertAdjacentHTML("beforeend", outline);
  const toScreen = graph.getScreenCTM();
  const place = new DOMPoint(x, y).matrixTransform(toScreen);
  const gap = 10 + (centre ? 1.2 * radius * toScreen.a : 4);
  showNote(replay.notes[target.side][target.name][shown], place.x, place.y, gap);
}

function followPointer(event) {
  const graph = event.target.closest(".graph");
  const noted = event.target.closest("[data-note]");
  // A finger's choice stays while it steps, so that a number can be watched as it changes.
  if (event.pointerType === "touch" && event.target.closest("nav")) return;
  point(graph && targetAt(graph, event));
  if (noted) showNote(noted.dataset.note, event.clientX, event.clientY, 14);
}

// The keys reach every node and edge, on one side and then on the other.
function pointAtNext(by) {
  const { nodes, edges } = targets();
  const choices = graphs.flatMap((_, side) => [
    ...Object.keys(nodes).map((name) => ({ side, name })),
    ...Object.entries(edges).map(([name, curve]) => {
      const [x, y] = along(curve, 0.5);
      return { side, name, x, y };
    }),
  ]);
  const now = choices.findIndex(({ side, name }) => side === pointed?.side && name === pointed.name);
  point(choices.at((now < 0 ? Math.min(by, 0) : now + by) % choices.length));
}

// Controls

const KEYS = {
  " ": togglePlay,
  ArrowRight: () => step(1),
  ArrowLeft: () => step(-1),
  Home: () => goTo(0),
  End: () => goTo(last),
  ArrowDown: () => pointAtNext(1),
  ArrowUp: () => pointAtNext(-1),
  Escape: () => point(null),
};

function press(event) {
  const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
  const isTaken = event.target.matches(event.key === " " ? "button, summary, select" : "select");
  if (KEYS[event.key] && !isShortcut && !isTaken) {
    event.preventDefault();
    KEYS[event.key]();
  }
}

// A second click on a part of Why? takes its marks off the graph.
function toggleSheet(event) {
  const number = Number(event.currentTarget.closest("[data-sheet]").dataset.sheet);
  event.preventDefault();
  goTo(number === shown && number > last ? last : number);
  const wanted = event.currentTarget.matches("button") ? one("#panes") : event.currentTarget;
  wanted.scrollIntoView({ block: "nearest" });
}

one("#start").addEventListener("click", KEYS.Home);
one("#back").addEventListener("click", KEYS.ArrowLeft);
one("#play").addEventListener("click", togglePlay);
one("#forward").addEventListener("click", KEYS.ArrowRight);
one("#end").addEventListener("click", KEYS.End);
one("#slider").addEventListener("input", (event) => goTo(Number(event.target.value)));
for (const control of all("button[data-sheet], details[data-sheet] summary")) {
  control.addEventListener("click", toggleSheet);
}
// After a click with the mouse, Space should play, and not press that control again.
document.addEventListener("click", (event) => {
  if (event.detail) event.target.closest("button, summary")?.blur();
});
document.addEventListener("keydown", press);
document.body.addEventListener("pointermove", followPointer);
document.body.addEventListener("pointerdown", followPointer);
document.body.addEventListener("pointerleave", (event) => {
  if (event.pointerType === "mouse") point(null);
});
window.addEventListener("hashchange", (event) => followAddress(event.newURL));
phone.addEventListener("change", layOut);

document.body.classList.remove("still");
document.body.classList.toggle("framed", window !== window.top);
shown = replay.first;
layOut();
followAddress(location.href);
new ResizeObserver(thinLabels).observe(one("#timeline"));
if (window.frameElement) new ResizeObserver(fitFrame).observe(document.body);
