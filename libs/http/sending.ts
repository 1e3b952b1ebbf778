import type { ServerResponse } from 'node:http';
import type { Limit } from '#problem';

/** The kernel takes a shorter body at once, whether or not the receiver reads. */
export const KEPT_FROM_BYTES = 16 * 1024;

/** A body stays in memory until its receiver has taken it. One that stops reading, or only dribbles, is cut off. */
export function boundSending(response: ServerResponse, limits: { readonly pause: Limit; readonly time: Limit }): void {
  if (response.destroyed) return;
  const cut = (): void => void response.destroy();
  // Node counts a write that is making headway as activity, and gives the socket its usual timeout back afterwards.
  response.setTimeout(limits.pause.max, cut);
  const deadline = setTimeout(cut, limits.time.max).unref();
  response.once('close', () => clearTimeout(deadline));
}
