import { Crowding } from './crowding.ts';
import { Lists } from './lists.ts';
import type { Problem } from './problem.ts';
import type { ConnectionWeights } from './timing.ts';

/** Lighter connections are not followed between timing updates. */
const LEAST_WEIGHT = 0.01;
const SMALL_NET = 10;

/** The cost of a placement, in tiles of wire: the spans of the nets, the delays of critical connections, and rents. */
export class Cost {
  private readonly crowding: Crowding;
  private readonly netsOf: Lists;
  private readonly netWeight: Float32Array;
  /** Four numbers for each net, as it is and as it would be: least and greatest x, then y. */
  private readonly box: Int32Array;
  private readonly trialBox: Int32Array;
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly touchedIn: Int32Array;
  private trial = 0;

  /** By pack: the other end and the price per picosecond of each connection that is followed. */
  readonly linkStart: Int32Array;
  readonly linkPack: Int32Array;
  private readonly linkPrice: Float32Array;

  /** `x` and `y` hold the trial positions, and `oldX` and `oldY` the accepted ones. */
  constructor(
    private readonly problem: Problem,
    private readonly x: Int32Array,
    private readonly y: Int32Array,
    private readonly oldX: Int32Array,
    private readonly oldY: Int32Array,
  ) {
    const { nets, count, from } = problem;
    this.crowding = new Crowding(problem, x, y);
    this.netsOf = nets.inverse(count);
    // A net with many pins needs more wire than half the way round its box.
    this.netWeight = new Float32Array(nets.count).map((_, net) =>
      Math.max(1, 0.3 + 0.41 * Math.sqrt(nets.size(net))),
    );
    this.box = new Int32Array(4 * nets.count);
    this.trialBox = new Int32Array(4 * nets.count);
    this.touched = new Int32Array(nets.count);
    this.touchedIn = new Int32Array(nets.count);
    for (let net = 0; net < nets.count; net++) this.measure(net);
    this.box.set(this.trialBox);
    this.linkStart = new Int32Array(count + 2);
    this.linkPack = new Int32Array(2 * from.length);
    this.linkPrice = new Float32Array(2 * from.length);
  }

  wireLength(): number {
    const { box, netWeight } = this;
    let total = 0;
    for (let net = 0, at = 0; net < netWeight.length; net++, at += 4)
      total += netWeight[net] * (box[at + 1] - box[at] + box[at + 3] - box[at + 2]);
    return total;
  }

  updateRents(): void {
    this.crowding.update(this.box, this.netWeight);
  }

  /** Prices the connections so that their delays together cost `share` times the wire length. */
  reprice({ weight, delay }: ConnectionWeights, share: number): void {
    const { from, to } = this.problem;
    const { linkStart, linkPack, linkPrice } = this;
    let total = 1;
    linkStart.fill(0);
    for (let i = 0; i < weight.length; i++) {
      total += weight[i] * delay[i];
      if (weight[i] < LEAST_WEIGHT) continue;
      linkStart[from[i] + 2]++;
      linkStart[to[i] + 2]++;
    }
    for (let pack = 2; pack < linkStart.length; pack++) linkStart[pack] += linkStart[pack - 1];
    const price = (share * this.wireLength()) / total;
    for (let i = 0; i < weight.length; i++) {
      if (weight[i] < LEAST_WEIGHT) continue;
      const a = linkStart[from[i] + 1]++;
      const b = linkStart[to[i] + 1]++;
      linkPack[a] = to[i];
      linkPack[b] = from[i];
      linkPrice[a] = linkPrice[b] = price * weight[i];
    }
  }

  /** The change in cost if the first `count` of `moved` went to their trial positions. */
  change(moved: Int32Array, count: number): number {
    const { x, y, oldX, oldY, box, trialBox, touched, touchedIn, linkStart, linkPack, linkPrice } = this;
    const { pinToPin } = this.problem;
    const { width } = this.problem.grid;
    const { start, items } = this.netsOf;
    const trial = (this.trial += 2);
    let touchedCount = 0;
    let change = 0;
    for (let i = 0; i < count; i++) {
      const pack = moved[i];
      const px = x[pack];
      const py = y[pack];
      const ox = oldX[pack];
      const oy = oldY[pack];
      change += this.crowding.move(oy * width + ox, py * width + px);
      for (let link = linkStart[pack], end = linkStart[pack + 1]; link < end; link++) {
        const other = linkPack[link];
        const qx = x[other];
        const qy = y[other];
        const rx = oldX[other];
        const ry = oldY[other];
        const after = pinToPin[Math.abs(py - qy) * width + Math.abs(px - qx)];
        const before = pinToPin[Math.abs(oy - ry) * width + Math.abs(ox - rx)];
        // A connection between two moved packs is met from both ends.
        change += linkPrice[link] * (after - before) * (qx === rx && qy === ry ? 1 : 0.5);
      }
      for (let entry = start[pack], end = start[pack + 1]; entry < end; entry++) {
        const net = items[entry];
        const at = 4 * net;
        // `trial` marks a box that has only grown, and one more a box that was found afresh.
        if (touchedIn[net] > trial) continue;
        const fresh = touchedIn[net] < trial;
        if (fresh) touched[touchedCount++] = net;
        const leavesEdge =
          ((px > ox ? ox === box[at] : px < ox && ox === box[at + 1]) && !this.holdsLine(net, x, ox)) ||
          ((py > oy ? oy === box[at + 2] : py < oy && oy === box[at + 3]) && !this.holdsLine(net, y, oy));
        if (leavesEdge) {
          touchedIn[net] = trial + 1;
          this.measure(net);
          continue;
        }
        const base = fresh ? box : trialBox;
        touchedIn[net] = trial;
        trialBox[at] = Math.min(base[at], px);
        trialBox[at + 1] = Math.max(base[at + 1], px);
        trialBox[at + 2] = Math.min(base[at + 2], py);
        trialBox[at + 3] = Math.max(base[at + 3], py);
      }
    }
    for (let i = 0; i < touchedCount; i++) {
      const at = 4 * touched[i];
      const after = trialBox[at + 1] - trialBox[at] + trialBox[at + 3] - trialBox[at + 2];
      change += this.netWeight[touched[i]] * (after - (box[at + 1] - box[at] + box[at + 3] - box[at + 2]));
    }
    this.touchedCount = touchedCount;
    return change;
  }

  /** Keeps the last trial. */
  accept(): void {
    const { box, trialBox, touched } = this;
    for (let i = 0; i < this.touchedCount; i++) {
      for (let at = 4 * touched[i], end = at + 4; at < end; at++) box[at] = trialBox[at];
    }
  }

  /** Drops the last trial. Call it while the trial positions still stand. */
  reject(moved: Int32Array, count: number): void {
    const { x, y, oldX, oldY } = this;
    const { width } = this.problem.grid;
    for (let i = 0; i < count; i++) {
      const pack = moved[i];
      this.crowding.move(y[pack] * width + x[pack], oldY[pack] * width + oldX[pack]);
    }
  }

  /** Whether a large net keeps a pack on a row or column. For a small one, measuring is quicker than asking. */
  private holdsLine(net: number, positions: Int32Array, line: number): boolean {
    const { start, items } = this.problem.nets;
    if (start[net + 1] - start[net] <= SMALL_NET) return false;
    for (let at = start[net], end = start[net + 1]; at < end; at++)
      if (positions[items[at]] === line) return true;
    return false;
  }

  private measure(net: number): void {
    const { x, y, trialBox } = this;
    const { start, items } = this.problem.nets;
    let x0 = x[items[start[net]]];
    let y0 = y[items[start[net]]];
    let x1 = x0;
    let y1 = y0;
    for (let at = start[net] + 1, end = start[net + 1]; at < end; at++) {
      const px = x[items[at]];
      const py = y[items[at]];
      // Without branches, which a processor could not predict here.
      x0 += (px - x0) & ((px - x0) >> 31);
      x1 -= (x1 - px) & ((x1 - px) >> 31);
      y0 += (py - y0) & ((py - y0) >> 31);
      y1 -= (y1 - py) & ((y1 - py) >> 31);
    }
    trialBox[4 * net] = x0;
    trialBox[4 * net + 1] = x1;
    trialBox[4 * net + 2] = y0;
    trialBox[4 * net + 3] = y1;
  }
}
