import { Client, shared } from '../../support/index.ts';

/** The console's page, as far as the server can tell: it keeps the cookie, and says where its requests come from. */
export class Browser extends Client {
  cookie: string | undefined;

  constructor(cookie?: string) {
    super(`${shared.controlUrl}/v1`);
    this.cookie = cookie;
  }

  /** A header that is given as undefined is not sent. */
  override async request(method, path, body?, headers = {}) {
    const all = {
      cookie: this.cookie,
      origin: shared.controlUrl,
      'sec-fetch-site': 'same-origin',
      'x-terrace-csrf': '1',
      ...headers,
    };
    const sent = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
    const response = await super.request(method, path, body, sent);
    const [set] = response.headers['set-cookie'] ?? [];
    if (set) this.cookie = set.includes('Max-Age=0;') ? undefined : set.split(';')[0];
    return response;
  }
}
