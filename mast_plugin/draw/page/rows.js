// What a view shows: its rows, the tree that joins them, and the bundles of links between them.

const MINOR_BUNDLES = 60;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const commonest = (counts) => counts.indexOf(Math.max(...counts));

/** Spell out what cannot be printed, and leave out the middle of an overlong label. */
function visible(label, most = 100) {
  const spelled = (char) => `\\x${char.codePointAt(0).toString(16).padStart(2, "0")}`;
  const chars = [...label.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, spelled)];
  if (chars.length > most)
    chars.splice(most - Math.floor(most / 3) - 1, chars.length - most + 1, "…");
  return chars.join("");
}

function describeRow(folds, from, to) {
  const { tree } = folds;
  const [size, inks, statuses] =
    [to - from, tally(tree.inks, from, to), tally(tree.statuses, from, to)];
  const [ink, edge] = [commonest(inks), size > 1 ? folds.highest(from + 1, to - 1) : from];
  // Of several clades, the one nearest to the root is on one side of the highest fork.
  const [before, after] =
    [Math.max(edge - 1, from), edge].map((at) => folds.within(tree.leafNode[at], from, to));
  const node = tree.parent[after] < tree.parent[before] ? after : before;
  const isClade = tree.stop[node] - tree.start[node] === size;
  const example = tree.labels[tree.inks.indexOf(ink, from)];
  let label = visible(example);
  if (size > 1) label = `${visible(example, 30)} +${counted(size - 1)}`;
  if (size > 1 && isClade && tree.names[node])
    label = `${visible(tree.names[node], 30)} (${counted(size)})`;
  return { from, to, size, inks, ink, statuses, status: commonest(statuses), node, isClade, label };
}

/**
 * The tree of the rows, children before parents. Each node has `children`, `inks` and a `level`.
 */
function skeleton(tree, rows) {
  const [open, done] = [[], []];
  const adopt = (parent, child) => {
    parent.children.push(child);
    parent.level = Math.max(parent.level, child.level + 1);
    child.inks.forEach((count, ink) => (parent.inks[ink] += count));
    parent.kept += child.kept;
    done.push(child);
  };
  for (const [number, row] of rows.entries()) {
    let latest = {
      node: row.node,
      row,
      children: [],
      inks: row.inks,
      kept: row.statuses[AGREED],
      level: 0
    };
    let fork = number + 1 < rows.length ? row.node : -1;
    while (fork > 0 && tree.stop[fork] <= tree.start[rows[number + 1].node])
      fork = tree.parent[fork];
    while (open.length && open.at(-1).node > fork) {
      adopt(open.at(-1), latest);
      latest = open.pop();
    }
    if (fork < 0) return [...done, latest];
    if (open.at(-1)?.node !== fork) {
      open.push({ node: fork, children: [], inks: row.inks.map(() => 0), kept: 0, level: 0 });
    }
    adopt(open.at(-1), latest);
  }
}

/**
 * Gather the links by their two rows, ink and status, and give each bundle its share of the rows.
 */
function bundlesOf(view, rows) {
  const [left, right] = view.folds.map(rowsByPosition);
  const found = new Map();
  for (let link = 0, bundle, latest; link < ends[0].length; link++) {
    const [one, other] = [left[ends[0][link]], right[ends[1][link]]];
    const key = ((one * rows[1].length + other) * 16 + links.inks[link]) * 2 + links.agreed[link];
    if (key !== latest && !(bundle = found.get(key))) {
      bundle = {
        rows: [rows[0][one], rows[1][other]],
        ink: links.inks[link],
        kept: links.agreed[link],
        size: 0,
        spans: []
      };
      found.set(key, bundle);
    }
    latest = key;
    bundle.size++;
  }
  let minor = 0;
  const isShown = ({ ink, rows: pair }) => ink !== DROPPED || pair.some((row) => row.size === 1) ||
    pair.every((row) => row.isMarked) || minor++ < MINOR_BUNDLES;
  const bundles = [...found.values()].sort((a, b) => b.size - a.size).filter(isShown);
  for (const side of [0, 1]) {
    bundles.sort((a, b) => a.ink - b.ink || a.rows[1 - side].y - b.rows[1 - side].y);
    for (const { rows: pair, ink, size, spans } of bundles) {
      const row = pair[side];
      const used = Math.max(row.used ?? 0, sum(row.inks.subarray(0, ink)));
      const middle =
        row.size > 1 ? row.top + 1 + row.unit * Math.min(used + size / 2, row.size) : row.y;
      const reach = Math.max(row.unit * Math.min(size, row.size), 0.7) / 2;
      [row.used, spans[side]] =
        [used + size, size > 1 ? [middle - reach, middle + reach] : [middle]];
    }
  }
  return bundles;
}
