import { connect, createServer, type Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { afterFile } from '../../test/support/index.ts';
import { listenOnLoopback, LOOPBACK } from './loopback.ts';

/**
 * The network between Terrace and one server. The run holds this port throughout, so a server can come back on another,
 * and nothing is ever sent to a port that a stranger may have taken meanwhile.
 */
export class Link {
  port = 0;
  /** The server's port, while it is up. */
  target: number | undefined;
  /** The server's side of each connection, by the client's. */
  readonly #open = new Map<Socket, Socket>();

  static async open(): Promise<Link> {
    const link = new Link();
    const server = createServer({ noDelay: true }, (near) => link.#carry(near));
    link.port = await listenOnLoopback(server);
    afterFile(() => {
      server.close();
      link.cut();
    });
    return link;
  }

  /** `url` as it is reached through the link. */
  reach(url: string): string {
    return Object.assign(new URL(url), { port: this.port }).href;
  }

  /** Resets every connection, or every `nth`. */
  cut(nth = 1): void {
    for (const [index, near] of [...this.#open.keys()].entries()) if (index % nth === 0) reset(near);
  }

  /** The server goes on hearing, and committing, while its answers are lost. Then the connections are reset. */
  async loseAnswers(ms: number): Promise<void> {
    const deaf = [...this.#open];
    for (const [near, far] of deaf) far.unpipe(near).resume();
    await delay(ms);
    for (const [near] of deaf) reset(near);
  }

  #carry(near: Socket): void {
    near.on('error', () => undefined);
    if (this.target === undefined) return reset(near);
    const far = connect({ host: LOOPBACK, port: this.target, noDelay: true }).on('error', () => near.destroy());
    this.#open.set(near, far);
    near.once('close', () => {
      this.#open.delete(near);
      far.destroy();
    });
    far.once('close', () => near.end());
    near.pipe(far).pipe(near);
  }
}

/** A socket that has begun to close can no longer be reset. */
function reset(socket: Socket): void {
  if (socket.writable) socket.resetAndDestroy();
  else socket.destroy();
}
