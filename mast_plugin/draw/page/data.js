// Unpacking what data.py wrote. Labels reach the page only as textContent, never as markup.

const [AGREED, DROPPED, UNSHARED, FIRST_HUE] = [0, 1, 2, 3];
const byId = (id) => document.getElementById(id);
const counted = (count) => count.toLocaleString("en");

async function unpack(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(text).json();
}

function addUp(steps) {
  const values = new Int32Array(steps);
  for (let index = 1; index < values.length; index++) values[index] += values[index - 1];
  return values;
}

/**
 * Give a tree the `parent` of each node, its range of positions, and the `fork` at each position.
 */
function index(tree) {
  const [nodes, leaves] = [tree.degrees.length, tree.labels.length];
  const [parent, start, stop] = [0, 1, 2].map(() => new Int32Array(nodes));
  const [fork, leafNode] = [0, 1].map(() => new Int32Array(leaves));
  const [waiting, depth] = [new Int32Array(tree.degrees), new Float64Array(nodes)];
  for (let node = 0, open = -1, position = 0; node < nodes; node++) {
    [parent[node], start[node]] = [open, position];
    if (tree.lengths && node) depth[node] = depth[open] + tree.lengths[node];
    if (waiting[node]) {
      open = node;
      continue;
    }
    leafNode[position++] = node;
    stop[node] = position;
    for (; open >= 0 && !--waiting[open]; open = parent[open]) stop[open] = position;
    if (open >= 0) fork[position] = open;
  }
  Object.assign(tree, { parent, start, stop, fork, leafNode, depth, weak: new Set(tree.weak) });
}

const data = await unpack(byId("data").textContent);
const { trees, links } = data;
trees.forEach(index);
/** For each tree, the position at which each link ends. */
const ends = [addUp(links.left), addUp(links.right)];
for (let link = 0; link < ends[0].length; link++) {
  if (trees[1].labels[ends[1][link]] === 0) {
    trees[1].labels[ends[1][link]] = trees[0].labels[ends[0][link]];
  }
}
