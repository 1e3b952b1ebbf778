import { createClient, endClient } from '../client.ts';

/** How long a server that has answered a probe is left alone. */
const PROBE_PAUSE_MS = 5000;

/** What tells the URLs of one server from those of another. */
export function addressOf(url: string): string {
  const { host, searchParams } = URL.parse(url) ?? {};
  return [host, searchParams?.get('host'), searchParams?.get('port')].join(' ');
}

/**
 * One PostgreSQL server, over all its databases. One that refuses connections costs the others nothing. One that falls
 * silent would keep every connection that is sent to it, for the minutes that TCP takes to give up.
 */
export class Server {
  /** Connections that are in use, or being opened. */
  busy = 0;
  /** Counts the connections that have come back in working order. */
  answers = 0;
  /** Work for it is refused at once. */
  isSilent = false;
  /** The latest that work was for. */
  url: string;
  #answersSeen = 0;
  #probeAfter = 0;

  constructor(url: string) {
    this.url = url;
  }

  /** Call it now and then. It resolves to true when the server has just been found silent. */
  async watch(silenceMs: number): Promise<boolean> {
    const { answers, isSilent: wasSilent } = this;
    const isQuiet = this.busy > 0 && answers === this.#answersSeen;
    this.#answersSeen = answers;
    if (!(isQuiet || wasSilent) || performance.now() < this.#probeAfter) return false;
    this.#probeAfter = Infinity;
    // Slow statements look the same from here, so a connection outside the budget asks.
    this.isSilent = !(await responds(this.url, silenceMs)) && this.answers === answers;
    this.#probeAfter = this.isSilent ? 0 : performance.now() + PROBE_PAUSE_MS;
    return this.isSilent && !wasSilent;
  }
}

/** A refusal is a response too. */
async function responds(url: string, withinMs: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  try {
    const client = createClient(url, () => undefined);
    const connected = client.connect().then(() => endClient(client));
    return await new Promise<boolean>((resolve, reject) => {
      timer = setTimeout(() => {
        resolve(false);
        client.connection.stream.destroy();
      }, withinMs).unref();
      connected.then(() => resolve(true), reject);
    });
  } catch (error) {
    return !(error instanceof Error && 'code' in error && /^E(HOST|NET)UNREACH$/.test(String(error.code)));
  } finally {
    clearTimeout(timer);
  }
}
