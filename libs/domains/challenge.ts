import { randomBytes } from 'node:crypto';
import { Resolver } from 'node:dns/promises';
import { enforce, Problem } from '#problem';
import { DNS_LOOKUPS } from './limits.ts';

const LABEL = '_terrace-challenge';
const VALUE_PREFIX = 'terrace-verification=';
const TIMEOUT_MS = 2000;
/** These are answers: the name does not exist, or has no TXT record. */
const ABSENT = new Set(['ENOTFOUND', 'ENODATA']);

export interface DnsRecord {
  readonly type: 'TXT';
  readonly name: string;
  readonly value: string;
}

export function newChallengeToken(): string {
  return randomBytes(16).toString('hex');
}

/** What the holder of a domain publishes to prove it. */
export function challengeRecord(domain: string, token: string): DnsRecord {
  return { type: 'TXT', name: `${LABEL}.${domain}`, value: VALUE_PREFIX + token };
}

export class Challenges {
  #lookups = 0;

  /** With no `servers` it asks those of the machine. */
  constructor(private readonly servers: readonly string[]) {}

  /** The tokens that are published for a domain. */
  async published(domain: string): Promise<Set<string>> {
    const name = `${LABEL}.${domain}`;
    enforce(DNS_LOOKUPS, this.#lookups + 1, 'Try again shortly.');
    // A resolver caches, and would go on denying a record that has been added since the last try.
    const resolver = new Resolver({ timeout: TIMEOUT_MS, tries: 2 });
    if (this.servers.length > 0) resolver.setServers(this.servers);
    this.#lookups++;
    try {
      const values = (await resolver.resolveTxt(name)).map((parts) => parts.join('').trim());
      return new Set(
        values.filter((value) => value.startsWith(VALUE_PREFIX)).map((value) => value.slice(VALUE_PREFIX.length)),
      );
    } catch (cause) {
      const { code = 'an error' } = cause as NodeJS.ErrnoException;
      if (ABSENT.has(code)) return new Set();
      throw new Problem('unavailable', `DNS gave no answer for ${name} (${code}). Try again shortly.`, { cause });
    } finally {
      this.#lookups--;
    }
  }
}
