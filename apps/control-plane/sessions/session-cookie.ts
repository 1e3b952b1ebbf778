import type { IncomingHttpHeaders } from 'node:http';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { Problem } from '#problem';
import { API_PREFIX } from '../api/endpoint.ts';
import { requireSameOrigin } from './same-origin.ts';

const SEALED_FOR = 'session-cookie';

const content = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('account'), accountId: z.string(), sessionId: z.string() }),
  z.object({ kind: z.literal('operator'), token: z.string() }),
]);

/** It only names a session. Whether that is still open is asked of the registry at each request. */
export type CookieContent = z.output<typeof content>;

type SetCookie = Readonly<Record<'set-cookie', string>>;

@Injectable()
export class SessionCookie {
  readonly #name: string;
  readonly #attributes: string;

  constructor(private readonly host: Host) {
    const { protocol, port } = new URL(host.config.controlUrl);
    const isSecure = protocol === 'https:';
    // All ports of a host share its cookies. The port in the name keeps two installations apart, and on plain HTTP the
    // path keeps the cookie from the runtime. `__Host-` allows no path, and keeps subdomains from planting one.
    this.#name = `${isSecure ? '__Host-' : ''}terrace_session${port && `_${port}`}`;
    this.#attributes = `HttpOnly; SameSite=Strict; ${isSecure ? 'Secure; Path=/' : `Path=${API_PREFIX}`}`;
  }

  set(value: CookieContent, expiresAt: Date): SetCookie {
    const seconds = Math.floor((expiresAt.getTime() - Date.now()) / 1000);
    return this.#header(this.host.vault.seal(JSON.stringify(value), SEALED_FOR), seconds);
  }

  clear(): SetCookie {
    return this.#header('', 0);
  }

  /** The only way to the cookie, so that nothing can honour it in a request from another origin. */
  read(method: string, headers: IncomingHttpHeaders): CookieContent | undefined {
    const prefix = `${this.#name}=`;
    const [found, rival] = (headers.cookie ?? '').split(/; */).filter((pair) => pair.startsWith(prefix));
    if (found === undefined) return undefined;
    requireSameOrigin(this.host.config, { method, headers });
    // One of them was planted under another path or domain, and there is no telling which.
    if (rival !== undefined)
      throw new Problem('invalid_token', "There are two session cookies. Clear this site's data.");
    try {
      return content.parse(JSON.parse(this.host.vault.open(found.slice(prefix.length), SEALED_FOR)));
    } catch {
      throw new Problem('invalid_token', 'The session cookie is not one of this installation. Sign in again.');
    }
  }

  #header(value: string, seconds: number): SetCookie {
    return { 'set-cookie': `${this.#name}=${value}; Max-Age=${seconds}; ${this.#attributes}` };
  }
}
