// What can be done to the two trees. Each function changes a view: their folds, and what is marked.

const copyOf = (view) => ({
  folds: view.folds.map(({ tree, cuts }) => new Folds(tree, cuts)),
  marked: [[], []],
});
const overview = {
  folds: trees.map((tree) => new Folds(tree, tree.cuts)),
  marked: trees.map((tree) => tree.focus),
};

function rowsByPosition({ cuts }) {
  const rows = new Int32Array(cuts.at(-1));
  for (let row = 1; row < cuts.length - 1; row++) rows.fill(row, cuts[row], cuts[row + 1]);
  return rows;
}

/** Cut one tree around the sets of links that `keyOf` names, as in `Folds.setApart`. */
function setApart(view, side, keyOf, slack) {
  const [keys, own] = [new Int32Array(trees[side].labels.length).fill(-1), ends[side]];
  for (let link = 0; link < own.length; link++)
    keys[own[link]] = Math.max(keys[own[link]], keyOf(link));
  view.folds[side].setApart(keys, slack);
}

/** Cut the other tree as `side` is cut: for the agreement, and for whatever is in a range. */
function mirror(view, side, from = 0, to = 0) {
  const [rows, own] = [rowsByPosition(view.folds[side]), ends[side]];
  const isInside = (link) => own[link] >= from && own[link] < to;
  const keyOf = (link) => {
    if (links.agreed[link]) return 2 * rows[own[link]] + 1;
    return isInside(link) && isMostlyDropped[rows[own[link]]] ? 2 * rows[own[link]] + 2 : -1;
  };
  const isMostlyDropped = view.folds[side].cuts.map((cut, row, cuts) => {
    if (cut < from || cut >= to) return false;
    return 2 * tally(trees[side].statuses, cut, cuts[row + 1])[AGREED] < cuts[row + 1] - cut;
  });
  setApart(view, 1 - side, keyOf, 1);
}

function tally(values, from, to) {
  const counts = new Int32Array(data.colours.length);
  for (let at = from; at < to; at++) counts[values[at]]++;
  return counts;
}

/** Give the leaves at the other ends of some leaves' links their own rows, and return them. */
function revealPartners(view, side, isChosen) {
  const partners = ends[1 - side].filter((_, link) => isChosen(ends[side][link]));
  for (const position of partners.slice(0, 100)) view.folds[1 - side].reveal(position);
  return partners;
}

function unfold(view, side, row) {
  const folds = view.folds[side];
  const [from, to] = folds.cuts.slice(row, row + 2);
  folds.open(from, to);
  mirror(view, side, from, to);
  const singles = folds.cuts.filter((cut, next) => folds.cuts[next + 1] === cut + 1);
  const isSingle = new Set(singles.filter((cut) => cut >= from && cut < to));
  if (isSingle.size) revealPartners(view, side, (at) => at >= from && at < to && isSingle.has(at));
}

/** Show leaves, given as positions for each tree, and whatever they are linked to. */
function showLeaves(view, leaves) {
  for (const side of [0, 1]) {
    const chosen = new Set(leaves[side]);
    for (const position of chosen) view.folds[side].reveal(position);
    view.marked[side].push(...chosen);
    const partners = revealPartners(view, side, (at) => chosen.has(at));
    view.marked[1 - side] = view.marked[1 - side].concat([...partners]);
  }
}

function showMove(view, number) {
  const keyOf = (link) => (links.moves[link] === number ? 1 : links.agreed[link] ? 0 : -1);
  for (const side of [0, 1]) {
    setApart(view, side, keyOf, 0);
    view.marked[side] = ends[side].filter((_, link) => links.moves[link] === number).sort();
  }
  for (const side of [0, 1, 0]) mirror(view, side);
}
