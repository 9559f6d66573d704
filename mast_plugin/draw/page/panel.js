// The side panel: the search, and the list of moves.

const [MOST_MATCHES_LISTED, MOVES_AT_A_TIME] = [50, 50];
const simplified = (text) => text.normalize("NFC").toLowerCase().replaceAll("_", " ");
let searchable;
/** The view that the panel made last. The next replaces it, so that rows do not pile up. */
let panelView;

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text ?? "" });
}

function listItem(action, ...content) {
  const [item, button] = [element("li"), element("button")];
  button.append(...content);
  button.onclick = () => action(item);
  item.append(button);
  return item;
}

function goTo(change) {
  if (history.at(-1) === panelView) history.pop();
  advance(change);
  panelView = history.at(-1);
}

/** Return each label that matches, once, with its positions in each tree. An exact one is first. */
function matches(query) {
  searchable ??= trees.map((tree) => tree.labels.map(simplified));
  const found = new Map();
  for (const [side, keys] of searchable.entries()) {
    for (let at = 0; at < keys.length; at++) {
      if (!keys[at].includes(query)) continue;
      const label = trees[side].labels[at];
      const key = label.normalize("NFC").replaceAll("_", " ");
      if (!found.has(key)) {
        found.set(
          key,
          { label, status: trees[side].statuses[at], isExact: keys[at] === query, leaves: [[], []] }
        );
      }
      found.get(key).leaves[side].push(at);
    }
  }
  return [...found.values()].sort((a, b) => b.isExact - a.isExact);
}

function search(text) {
  const query = simplified(text).trim();
  const found = query ? matches(query) : [];
  const listed = found.slice(0, MOST_MATCHES_LISTED);
  const rest = listed.length < found.length ? `, the first ${listed.length} listed` : "";
  const show = ({ leaves }) =>
    goTo((view) => showLeaves(view, leaves.map((own) => own.slice(0, 100))));
  byId("count").textContent = query && `${counted(found.length)} found${rest}`;
  byId("matches").replaceChildren(
    ...listed.map(
      (match) =>
        listItem(() => show(match), element("small", statusName(match.status)), match.label)
    ),
  );
  if (found.length)
    show(found[0]);
  else if (history.at(-1) === panelView)
    back();
}

function moveItem({ words, neighbours }, number) {
  const badge = element("b", counted(number));
  const hue = data.hues.indexOf(number);
  if (hue >= 0) badge.style.borderColor = data.colours[FIRST_HUE + hue];
  const choose = (chosen) => {
    for (const other of byId("moves").children) other.classList.toggle("chosen", other === chosen);
    goTo((view) => showMove(view, number));
  };
  const item = listItem(choose, badge, words);
  item.append(...neighbours.map(
    (own, side) => element("p", `In ${trees[side].name}: beside ${own.join(", ")}`)
  ));
  return item;
}

function listMoreMoves() {
  const first = byId("moves").children.length;
  const items = data.moves.slice(
                            first, first + MOVES_AT_A_TIME
  ).map((move, at) => moveItem(move, first + at + 1));
  byId("moves").append(...items);
  byId("more").hidden = first + items.length === data.moves.length;
}

const unlisted = data.moveCount > data.moves.length
  ? `; the largest ${counted(data.moves.length)} are listed`
  : "";
byId("move-count").textContent =
  data.moveCount ? `${counted(data.moveCount)} in all${unlisted}.` : "None.";
byId("more").onclick = listMoreMoves;
byId("download").hidden = !data.moveCount;
byId("download").onclick = () => {
  const dropped = trees[0].labels.filter((_, at) => trees[0].statuses[at] === DROPPED);
  download(
    "dropped.txt", "text/plain;charset=utf-8", dropped.map((label) => `${label}\n`).join("")
  );
};
byId("search").oninput = (event) => search(event.target.value);
byId("search").onkeydown = ({ key }) => {
  if (key === "Enter") frame.querySelector(".chosen")?.focus();
};
listMoreMoves();
byId("search").disabled = false;
