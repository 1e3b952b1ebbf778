import type { FastifyInstance } from 'fastify';

/** How long requests wait, at a time, for a turn in which no connection comes. */
const LONGEST_HOLD_MS = 20;

/**
 * Node accepts one connection in each turn of its event loop, and a busy server's turns are long. Callers would pile up
 * in the kernel, where they can be neither served nor refused. So while connections come, requests are held for a
 * moment, which keeps the turns short.
 */
export function acceptFirst(fastify: FastifyInstance): void {
  let held: (() => void)[] | undefined;
  let hasAccepted = false;

  const release = (until = performance.now() + LONGEST_HOLD_MS): void => {
    if (hasAccepted && performance.now() < until) {
      hasAccepted = false;
      setImmediate(release, until);
      return;
    }
    const due = held ?? [];
    held = undefined;
    for (const proceed of due) proceed();
  };

  fastify.server.on('connection', () => {
    hasAccepted = true;
    if (held) return;
    held = [];
    // The time counts from the end of this turn, which may be a long one.
    setImmediate(() => release());
  });
  fastify.addHook('onRequest', (_request, _reply, proceed) => {
    if (held) held.push(proceed);
    else proceed();
  });
}
