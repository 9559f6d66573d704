// The picture in its window: the way back, the pointer, the keyboard, zoom and saving.

const [ZOOM_STEP, LARGEST_FITTED_SCALE] = [1.3, 1.6];
const frame = byId("view");
const tip = byId("tip");
const history = [overview];
let picture;
/** Pixels for each unit of the picture; undefined to fit its width. */
let scale;

const fittedScale = () => Math.min(frame.clientWidth / picture.width, LARGEST_FITTED_SCALE);
const rowAt = (side, position) => picture.rows[side][history.at(-1).folds[side].rowOf(position)];

function describe(row) {
  if (row.size === 1) return `${row.label || "(no label)"}\n${statusName(row.status)}`;
  const counts = [AGREED, DROPPED, UNSHARED].filter((status) => row.statuses[status]);
  return `${row.label}\n${
    counts.map((status) => `${counted(row.statuses[status])} ${statusName(status)}`).join(", ")}`;
}

const statusName = (status) => (status === DROPPED ? "dropped" : data.statuses[status]);

function render() {
  picture = draw(history.at(-1));
  const targets = shape(picture.svg, "g", { id: "rows" });
  for (const row of picture.rows.flat()) {
    const box = { x: row.left, y: row.top, width: row.width, height: row.bottom - row.top };
    const roles = {
      role: "button",
      tabindex: -1,
      "aria-label": describe(row),
      "data-side": row.side
    };
    row.target = Object.assign(shape(targets, "rect", {...box, ...roles }), { row });
    if (row.size > 1) row.target.setAttribute("aria-expanded", false);
    if (row.isMarked) row.target.classList.add("chosen");
  }
  targets.firstChild.setAttribute("tabindex", 0);
  zoomTo(scale);
  frame.replaceChildren(picture.svg);
  byId("back").disabled = history.length === 1;
  byId("reset").disabled = history.at(-1) === overview;
  tip.hidden = true;
}

/** Go to a new view, made by changing a copy of the present one, and scroll to what it marks. */
function advance(change) {
  const view = copyOf(history.at(-1));
  change(view);
  history.push(view);
  render();
  scrollToMarks();
}

function scrollToMarks() {
  const [top, bottom] = picture.rows.flatMap((rows) => rows.find((row) => row.isMarked) ?? []);
  const pixels = picture.svg.clientWidth / picture.width;
  const fitsBoth = bottom && Math.abs(bottom.y - top.y) * pixels < 0.9 * frame.clientHeight;
  if (top)
    frame.scrollTop = (fitsBoth ? (top.y + bottom.y) / 2 : top.y) * pixels - frame.clientHeight / 2;
}

/**
 * Redraw, with the row of one position staying where it is in the window, and keeping the focus.
 */
function keepingStill(row, redraw) {
  const before = row.target.getBoundingClientRect().top;
  redraw();
  const { target } = rowAt(row.side, row.from);
  frame.scrollTop += target.getBoundingClientRect().top - before;
  target.focus({ preventScroll: true });
}

function open(row) {
  if (row.size > 1) keepingStill(row, () => advance((view) => unfold(view, row.side, row.number)));
}

function back() {
  if (history.length === 1) return;
  history.pop();
  const { row } = document.activeElement;
  if (row)
    keepingStill(row, render);
  else
    render();
}

function zoomTo(wanted) {
  scale = wanted && Math.min(Math.max(wanted, 0.1), 12);
  picture.svg.style.width = `${picture.width * (scale ?? fittedScale())}px`;
}

function zoomBy(factor) {
  const before = scale ?? fittedScale();
  const top = frame.scrollTop;
  zoomTo(before * factor);
  frame.scrollTop = (top * scale) / before;
}

function download(name, type, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
}

function highlight(row) {
  for (const element of frame.querySelectorAll(".hovered")) element.classList.remove("hovered");
  tip.hidden = !row;
  if (!row) return;
  const touching = picture.bundles.filter(({ rows }) => rows.includes(row));
  const related = touching.flatMap(({ path, rows }) => [path, rows[1 - row.side].target]);
  for (const element of [row.target, ...related]) element.classList.add("hovered");
  tip.textContent = describe(row);
  const box = row.target.getBoundingClientRect();
  tip.style.left =
    `${Math.max(Math.min(box.left + box.width / 2, innerWidth - tip.offsetWidth), 0)}px`;
  tip.style.top = `${Math.min(box.bottom + 4, innerHeight - tip.offsetHeight)}px`;
}

/** The row in the other tree to which most of a row's links lead, or else the one level with it. */
function across(row) {
  const touching = picture.bundles.filter(({ rows }) => rows.includes(row));
  const [widest] = touching.sort((a, b) => b.size - a.size);
  return widest?.rows[1 - row.side] ?? picture.rows[1 - row.side].find((own) => own.bottom > row.y);
}

const step = (row, by) => picture.rows[row.side][row.number + by]?.target.focus();
const ROW_KEYS = {
  ArrowUp: (row) => step(row, -1),
  ArrowDown: (row) => step(row, 1),
  Home: (row) => step(row, -row.number),
  End: (row) => picture.rows[row.side].at(-1).target.focus(),
  ArrowLeft: (row) => row.side === 1 && across(row).target.focus(),
  ArrowRight: (row) => row.side === 0 && across(row).target.focus(),
  Enter: open,
  " ": open,
};
const PAGE_KEYS = {
  Backspace: back,
  "/": () => byId("search").focus(),
  "+": () => zoomBy(ZOOM_STEP),
  "-": () => zoomBy(1 / ZOOM_STEP),
};

document.onkeydown = (event) => {
  const { key, target } = event;
  const action = (target.row && ROW_KEYS[key]) ?? PAGE_KEYS[key];
  if (!action || target.tagName === "INPUT" || event.ctrlKey || event.metaKey || event.altKey)
    return;
  event.preventDefault();
  action(target.row);
};
frame.addEventListener("click", ({ target }) => target.row && open(target.row));
frame.onpointerover = ({ target }) => highlight(target.row);
frame.addEventListener(
  "focusin", ({ target }) => target.matches(":focus-visible") && highlight(target.row)
);
frame.onpointerleave = () => highlight();
frame.onwheel = (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomBy(ZOOM_STEP ** Math.min(Math.max(-event.deltaY / 50, -1), 1));
};
window.onresize = () => zoomTo(scale);
byId("back").onclick = back;
byId("reset").onclick = () => {
  history.push(overview);
  render();
};
byId("zoom-in").onclick = () => zoomBy(ZOOM_STEP);
byId("zoom-out").onclick = () => zoomBy(1 / ZOOM_STEP);
byId("fit-width").onclick = () => zoomTo();
byId("save").onclick = () => {
  const { svg, width } = draw(history.at(-1));
  svg.setAttribute("width", `${width}pt`);
  download("tanglegram.svg", "image/svg+xml", new XMLSerializer().serializeToString(svg));
};
render();
scrollToMarks();
