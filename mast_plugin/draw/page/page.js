// Labels reach the page only through textContent, so none is ever read as markup.

const MOST_MATCHES_LISTED = 50;
const ZOOM_STEP = 1.4;
const [SMALLEST_SCALE, LARGEST_FITTED_SCALE, LARGEST_SCALE] = [0.1, 2, 12];

const byId = (id) => document.getElementById(id);
const create = (tag) => document.createElement(tag);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const view = byId("view");
const picture = view.querySelector("svg");
const size = picture.viewBox.baseVal;
const rows = [...byId("rows").children];
const links = [...picture.querySelectorAll("[data-rows]")].map((path) => ({
  path,
  ends: path.dataset.rows.split(" ").map(Number),
}));

/** Give the class `name` to `elements`, and take it from all others. */
function mark(name, elements) {
  for (const element of picture.querySelectorAll(`.${name}`)) element.classList.remove(name);
  for (const element of elements) element.classList.add(name);
}

// Zoom

/** Draw at `scale` pixels a point, keeping still what is at (x, y) in the window. */
function zoomTo(scale, x, y) {
  const frame = view.getBoundingClientRect();
  x ??= frame.left + frame.width / 2;
  y ??= frame.top;
  const before = picture.getBoundingClientRect();
  picture.style.maxWidth = "none";
  picture.style.width = `${size.width * clamp(scale, SMALLEST_SCALE, LARGEST_SCALE)}px`;
  const after = picture.getBoundingClientRect();
  const growth = after.width / before.width;
  view.scrollBy({
    left: after.left + (x - before.left) * growth - x,
    top: after.top + (y - before.top) * growth - y,
  });
}

function zoomBy(factor, x, y) {
  zoomTo((factor * picture.getBoundingClientRect().width) / size.width, x, y);
}

const widthScale = () => Math.min(view.clientWidth / size.width, LARGEST_FITTED_SCALE);

byId("zoom-in").onclick = () => zoomBy(ZOOM_STEP);
byId("zoom-out").onclick = () => zoomBy(1 / ZOOM_STEP);
byId("fit-width").onclick = () => zoomTo(widthScale());
byId("fit-all").onclick = () => zoomTo(Math.min(widthScale(), view.clientHeight / size.height));
view.onwheel = (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomBy(ZOOM_STEP ** clamp(-event.deltaY / 50, -1, 1), event.clientX, event.clientY);
};
zoomTo(widthScale());

// Hover

const tip = byId("tip");

function hover(row) {
  const touching = links.filter(({ ends }) => ends.includes(row));
  const partners = touching.flatMap(({ path, ends }) => [path, ...ends.map((end) => rows[end])]);
  mark("hovered", [rows[row], ...partners]);
  tip.textContent = rows[row].dataset.tip;
  tip.hidden = false;
}

byId("rows").onpointerover = (event) => hover(rows.indexOf(event.target));
byId("rows").onpointermove = ({ clientX, clientY }) => {
  tip.style.left = `${Math.min(clientX + 14, innerWidth - tip.offsetWidth)}px`;
  tip.style.top = `${Math.min(clientY + 14, innerHeight - tip.offsetHeight)}px`;
};
byId("rows").onpointerleave = () => {
  mark("hovered", []);
  tip.hidden = true;
};

// Search. A taxon is a place in the columns of `taxa`.

async function unpack(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(text).json();
}

const simplified = (text) => text.normalize("NFC").toLowerCase().replaceAll("_", " ");
const taxa = await unpack(byId("taxa").textContent);
const searchable = taxa.labels.map(simplified);
const everyTaxon = [...taxa.labels.keys()];
const statusOf = (taxon) => taxa.statusNames[taxa.statuses[taxon]];
const rowsOf = (taxon) => [taxa.left[taxon], taxa.right[taxon]].filter((row) => row >= 0);

function choose(taxon) {
  const own = rowsOf(taxon);
  const joining = links.filter(({ ends }) => ends.every((end) => own.includes(end)));
  mark("chosen", [...own.map((row) => rows[row]), ...joining.map(({ path }) => path)]);
  rows[own[0]].scrollIntoView({ block: "center", inline: "nearest" });
}

function listItem(taxon) {
  const [item, button, status] = ["li", "button", "small"].map(create);
  status.textContent = statusOf(taxon);
  button.append(status, taxa.labels[taxon]);
  button.onclick = () => choose(taxon);
  item.append(button);
  return item;
}

function search(text) {
  const query = simplified(text).trim();
  const found = query ? everyTaxon.filter((taxon) => searchable[taxon].includes(query)) : [];
  found.sort((a, b) => (searchable[b] === query) - (searchable[a] === query));
  const listed = found.slice(0, MOST_MATCHES_LISTED);
  const rest = listed.length < found.length ? `, the first ${listed.length} listed` : "";
  byId("count").textContent = query && `${found.length.toLocaleString("en")} found${rest}`;
  byId("matches").replaceChildren(...listed.map(listItem));
  mark("found", [...new Set(found.flatMap(rowsOf))].map((row) => rows[row]));
  if (found.length) choose(found[0]);
  else mark("chosen", []);
}

byId("search").oninput = (event) => search(event.target.value);
byId("search").disabled = false;

// The dropped taxa

const dropped = everyTaxon.filter((taxon) => statusOf(taxon) === "dropped");

for (const button of byId("dropped").querySelectorAll("li button")) {
  button.onclick = () => choose(dropped[button.value]);
}

byId("download")?.addEventListener("click", () => {
  const text = dropped.map((taxon) => `${taxa.labels[taxon]}\n`).join("");
  const link = create("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  link.download = "dropped.txt";
  link.click();
});
