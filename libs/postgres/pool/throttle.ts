import { THROTTLE, type PoolLimits } from '../limits.ts';
import type { Lane, Lease } from './share.ts';

/**
 * Decides how many connections a share may hold. Taking turns is not enough against a flood of slow statements, since
 * each one that runs takes a core from everybody. So, as in congestion control, a slow statement halves its lane's
 * allowance and a quick one adds a little. The allowance binds only while another tenant has quick statements to protect.
 */
export class Throttle {
  readonly #limits: PoolLimits;
  /** The last tenant to finish a quick statement, when it did, and when any other last did. */
  #lastQuick = '';
  #lastQuickAt = -Infinity;
  #otherQuickAt = -Infinity;

  constructor(limits: PoolLimits) {
    this.#limits = limits;
  }

  admits({ share, active, allowance }: Lane, now: number): boolean {
    if (share.active >= this.#limits.maxPerShare) return false;
    if (share.throttledUntil < now || active + 1 <= allowance) return true;
    const neighbourAt = share.id === this.#lastQuick ? this.#otherQuickAt : this.#lastQuickAt;
    return now - neighbourAt > THROTTLE.neighbourMs;
  }

  /** Call it while the lease still counts as active. */
  record(lease: Lease, now: number): void {
    if (!lease.lane.share.isTenant) return;
    if (now - lease.since < this.#limits.slowMs) this.#reward(lease, now);
    else this.#penalise(lease, now);
  }

  #reward({ lane, text }: Lease, now: number): void {
    const { share } = lane;
    if (share.id !== this.#lastQuick) {
      this.#lastQuick = share.id;
      this.#otherQuickAt = this.#lastQuickAt;
    }
    this.#lastQuickAt = now;

    if (share.throttledUntil < now) {
      share.slowTexts = undefined;
      return;
    }
    lane.allowance = Math.min(lane.allowance + 1 / lane.allowance, this.#limits.maxPerShare);
    if (text !== undefined) share.slowTexts?.delete(text);
  }

  #penalise({ lane, text, since }: Lease, now: number): void {
    const { share } = lane;
    const { maxPerShare, maxPerSlowShare } = this.#limits;
    const wasThrottled = share.throttledUntil >= since;
    // One slow statement at a time is no flood.
    if (lane.active === 1 && lane.queue.length === 0) return;

    if (!wasThrottled) share.usual.allowance = share.slow.allowance = maxPerShare;
    share.throttledUntil = now + THROTTLE.memoryMs;
    lane.allowance = Math.max(lane.allowance / 2, maxPerSlowShare);
    share.slow.allowance = Math.min(share.slow.allowance, lane.allowance);
    share.slowTexts ??= new Set();
    if (text !== undefined && share.slowTexts.size < THROTTLE.slowTexts) share.slowTexts.add(text);
  }
}
