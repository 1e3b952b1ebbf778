import { Readable } from 'node:stream';
import { STREAM_STALL } from '#events';
import type { Principal } from '#query';

const HEARTBEAT_MS = 15_000;
const BUFFER_BYTES = 64 * 1024;
const RECONNECT_MS = 1000;

export interface Subscription {
  readonly principal: Principal;
  readonly token: string | undefined;
  readonly address: string;
  /** Whom the stream counts against, unless it is a service key's. */
  readonly holder: string | undefined;
  /** All, unless given. */
  readonly types: ReadonlySet<string> | undefined;
  readonly after: number;
}

/** One open stream. Nothing is queued for it: while it is full it is passed over, and then catches up from the outbox. */
export class Subscriber {
  readonly body: Readable;
  principal: Principal;
  /** Every event up to here has been sent, or is not for this subscriber. */
  position: number;
  /** When its credentials were last found good. Zero once they are in doubt. */
  checkedAt = Date.now();
  /** How many checks of them have begun. */
  checks = 0;
  #sentAt = Date.now();
  #fullSince: number | undefined;
  #endedAt: number | undefined;

  constructor(
    readonly subscription: Subscription,
    onRoom: () => void,
  ) {
    this.principal = subscription.principal;
    this.position = subscription.after;
    this.body = new Readable({
      highWaterMark: BUFFER_BYTES,
      read: () => {
        if (this.#fullSince === undefined) return;
        this.#fullSince = undefined;
        onRoom();
      },
    });
    this.send(`retry: ${RECONNECT_MS}\n${frame(this.position, 'ready', '{}')}`);
  }

  get isOpen(): boolean {
    return this.#endedAt === undefined && !this.body.destroyed;
  }

  get hasRoom(): boolean {
    return this.isOpen && this.#fullSince === undefined;
  }

  send(text: string): void {
    if (!this.isOpen) return;
    this.#sentAt = Date.now();
    if (!this.body.push(text)) this.#fullSince ??= this.#sentAt;
  }

  /** Says that events up to `head` cannot be sent, and goes on after it. */
  reset(head: number): void {
    this.position = head;
    this.send(frame(head, 'reset', '{}'));
  }

  /** `code` tells the client why. Without one it has only to connect again. */
  end(code?: string): void {
    if (!this.isOpen) return;
    if (code) this.send(frame(this.position, 'end', JSON.stringify({ code })));
    this.#endedAt = Date.now();
    this.body.push(null);
  }

  /** Drops the stream if it has stalled, and keeps an idle one alive. */
  tend(now: number): void {
    const waitingSince = this.#fullSince ?? this.#endedAt ?? now;
    const isIdle = now - this.#sentAt >= HEARTBEAT_MS;
    // The answer to a HEAD request is never sent anywhere, and so would never close.
    const isUnread = isIdle && this.body.listenerCount('data') === 0;
    if (now - waitingSince > STREAM_STALL.max || isUnread) this.body.destroy();
    else if (isIdle && this.hasRoom) this.send(`id: ${this.position}\n\n`);
  }
}

/** A line break in JSON text can only be white space, such as a `json` column keeps, and would end the field. */
export function frame(position: number, type: string, json: string): string {
  return `id: ${position}\nevent: ${type}\ndata: ${json.replaceAll(/[\r\n]/g, ' ')}\n\n`;
}
