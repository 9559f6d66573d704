// A tree cut into rows, by the rules of folds.py. A cut is a position at which a row starts.

const ROWS_FROM_A_FOLD = 10;
const MOST_LEAVES_AT_ONCE = 25;

class Folds {
  constructor(tree, cuts) {
    Object.assign(this, { tree, cuts: [...cuts] });
  }

  rowOf(position) {
    let [low, high] = [0, this.cuts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.cuts[middle] <= position)
        low = middle;
      else
        high = middle;
    }
    return low;
  }

  /** The largest clade above `node` that lies within a range of positions. */
  within(node, from, to) {
    const { parent, start, stop } = this.tree;
    while (node && start[parent[node]] >= from && stop[parent[node]] <= to) node = parent[node];
    return node;
  }

  /**
   * The position, `high` included, whose fork is highest; of several, the nearest to the middle.
   */
  highest(low, high) {
    const { fork } = this.tree;
    let best = low;
    for (let at = low + 1; at <= high; at++) {
      if (fork[at] < fork[best] || (fork[at] === fork[best] && 2 * at <= low + high + 1)) best = at;
    }
    return best;
  }

  stepTowards(cut) {
    const { start, stop, fork } = this.tree;
    const row = this.rowOf(cut);
    const [from, to] = this.cuts.slice(row, row + 2);
    const isPart = (node) =>
      start[node] >= from && stop[node] <= to && stop[node] - start[node] < to - from;
    let added = [cut];
    if (isPart(fork[cut])) {
      const top = this.within(fork[cut], from, to);
      const node = isPart(top) ? top : fork[cut];
      added = [start[node], stop[node]].filter((at) => at > from && at < to);
    }
    this.cuts.splice(row + 1, 0, ...added);
  }

  cutBetween(low, high) {
    while (this.cuts[this.rowOf(high)] < low) this.stepTowards(this.highest(low, high));
  }

  /** Give a leaf its own row. */
  reveal(position) {
    this.cutBetween(position, position);
    this.cutBetween(position + 1, position + 1);
  }

  /** Split the largest rows of a range near their middles, and a small range wholly. */
  open(from, to) {
    for (;;) {
      const cuts = this.cuts.slice(this.rowOf(from), this.rowOf(to) + 1);
      const sizes = cuts.slice(1).map((cut, row) => cut - cuts[row]);
      const size = Math.max(...sizes);
      if (size === 1 || (to - from > MOST_LEAVES_AT_ONCE && sizes.length >= ROWS_FROM_A_FOLD))
        return;
      const [start, margin] = [cuts[sizes.indexOf(size)], Math.max(size >> 2, 1)];
      this.stepTowards(this.highest(start + margin, start + size - margin));
    }
  }

  /**
   * Cut around the runs of one key that hold a fair share of it. `keys` has one for each position:
   * 0 for a leaf that is in no set, and -1 for one that may go either way, if `slack` allows.
   */
  setApart(keys, slack) {
    const [runs, totals] = [[], new Map()];
    let run = { key: 0, last: -1 };
    for (let at = 0; at < keys.length; at++) {
      if (keys[at] < 0) continue;
      if (keys[at] !== run.key) {
        run.after = at;
        runs.push((run = { key: keys[at], before: run.last, first: at, count: 0 }));
      }
      run.last = at;
      run.count++;
    }
    run.after = keys.length;
    for (const { key, count } of runs) totals.set(key, (totals.get(key) ?? 0) + count);
    for (const { key, before, first, last, after, count } of runs) {
      if (!key || 6 * count <= totals.get(key)) continue;
      const spare = Math.floor(slack * count);
      this.cutBetween(Math.max(before + 1, first - spare), first);
      this.cutBetween(last + 1, Math.min(after, last + 1 + spare));
    }
  }
}
