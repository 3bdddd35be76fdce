// Handles the buttons and the keyboard. Its last lines start the page.

const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 500, 2000]; // ticks a second
const SECONDS_TO_WATCH = 20;
const MOST_FRAMES_A_SECOND = 25;
let player = null;

/** Selects a time and a node, and redraws all that depends on them. */
function show(time, cell) {
  const before = view.cell;
  view.time = clamp(time, 1, ticks);
  view.cell = clamp(cell, 0, nodes.length - 1);
  byId("scrub").value = view.time;
  byId("time").textContent = `time ${view.time} of ${ticks}`;
  drawNetwork();
  if (view.cell !== before) bringIntoView(view.cell);
  drawOverview();
  drawDiagram();
  drawLog();
}

function setPlaying(playing) {
  clearInterval(player);
  player = null;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (!playing) return;
  if (view.time === ticks) show(1, view.cell);
  const speed = Number(byId("speed").value);
  const stride = Math.ceil(speed / MOST_FRAMES_A_SECOND);
  const advance = () => {
    show(view.time + stride, view.cell);
    if (view.time === ticks) setPlaying(false);
  };
  player = setInterval(advance, (1000 * stride) / speed);
}

function step(by) {
  setPlaying(false);
  show(view.time + by, view.cell);
}

function onKey(event) {
  const stride = event.shiftKey ? 10 : 1;
  const actions = {
    " ": () => setPlaying(!player),
    ArrowLeft: () => show(view.time - stride, view.cell),
    ArrowRight: () => show(view.time + stride, view.cell),
    ArrowUp: () => show(view.time, view.cell - stride),
    ArrowDown: () => show(view.time, view.cell + stride),
    Home: () => show(1, view.cell),
    End: () => show(ticks, view.cell),
  };
  const { tagName } = event.target;
  const taken = tagName === "SELECT" || (event.key === " " && tagName === "BUTTON");
  if (!(event.key in actions) || taken || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  actions[event.key]();
}

function buildControls() {
  for (const speed of SPEEDS) add(byId("speed"), "option", { value: speed }, `${speed} tick${speed > 1 ? "s" : ""}/s`);
  byId("speed").value = SPEEDS.find((speed) => speed > 1 && speed * SECONDS_TO_WATCH >= ticks) ?? SPEEDS.at(-1);
  byId("speed").addEventListener("change", () => setPlaying(player !== null));
  byId("scrub").max = ticks;
  byId("scrub").addEventListener("input", (event) => show(Number(event.target.value), view.cell));
  const buttons = {
    play: () => setPlaying(!player),
    back: () => step(-1),
    forward: () => step(1),
    "previous-node": () => show(view.time, view.cell - 1),
    "next-node": () => show(view.time, view.cell + 1),
    full: () => setFullLog(!log.full),
    states: () => setWires(false),
    wires: () => setWires(true),
    letters: toggleLetters,
  };
  for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
  document.addEventListener("keydown", onKey);
  run.troubles.forEach(([time, cell, what], index) => {
    const text = `${index ? "Then" : "First went wrong"} at time ${time}, node ${nodes[cell].name}: ${what}`;
    add(byId("troubles"), "button", { type: "button" }, text).addEventListener("click", () => show(time, cell));
  });
}

document.title = byId("title").textContent = run.title;
byId("outcome").textContent = run.outcome;
const wide = shape.kind !== "ring" && drawing.box[2] / drawing.box[3] > 2;
document.querySelector("main").className = shape.kind === "line" ? "strip" : wide ? "wide" : "";
[view.time, view.cell] = run.troubles[0] ?? [1, run.generals[0]];
const shapes = buildNetwork();
buildLegend();
buildControls();
buildCamera();
buildDiagram();
show(view.time, view.cell);
