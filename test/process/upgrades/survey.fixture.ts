import { parse } from 'lossless-json';
import { succeeded, type Client, type Terrace } from '../../support/index.ts';
import type { Filled } from './fill.fixture.ts';
import { MODELS } from './schemas.fixture.ts';

/** GET routes that show nothing which a user has stored, or that cannot be asked twice for the same. */
const NOT_STORED =
  /^\/(openapi\.json|install|templates|session|doctor|reseal|upgrades.*|domains\/served|.*\/download)$/;
/** The survey adds to usage, and an upgrade to the operations. `usageOf` covers the one, and each id the other. */
const GROWING = /\/usage(\/|$)|^\/operations$/;
/** Members that say how things are this moment. */
const PASSING = new Set(['health', 'reachable', 'nextCursor']);

/** One answer, and the way to ask for it again. */
export interface Sighting {
  readonly client: Client;
  readonly path: string;
  readonly answer: unknown;
}

export async function look(client: Client, path: string): Promise<Sighting> {
  const { status, text, body } = await client.get(path);
  if (status >= 400) return { client, path, answer: { status, code: body?.code } };
  const value =
    body === undefined
      ? text
      : parse(
          text,
          (name, member) => (PASSING.has(name) ? undefined : member),
          (digits) => `#${digits}`,
        );
  return { client, path, answer: { status, value } };
}

export interface Survey {
  readonly sightings: Sighting[];
  /** The routes that had nothing to show. */
  readonly barren: string[];
}

/** Reads all that the APIs will show. */
export async function survey(terrace: Terrace, filled: Filled): Promise<Survey> {
  // Reading a tenant's data can leave an entry in its logs. So that is read first here, and last when it is replayed.
  const data = await surveyData(filled);
  const routes = [...(await surveyAdministration(terrace, filled)), ...data];
  const shows = ({ answer }) => answer.status === 200 && answer.value.items?.length !== 0;
  return {
    sightings: routes.flatMap(([, found]) => found),
    barren: routes.filter(([, found]) => !found.some(shows)).map(([route]) => route),
  };
}

type Seen = [route: string, found: Sighting[]];

/** The routes come from the control plane's own document, so nobody has to remember a new kind of thing. */
async function surveyAdministration({ operator }: Terrace, { owner }: Filled): Promise<Seen[]> {
  const { paths } = await succeeded(operator.get('/openapi.json'));
  const whole = (route: string) =>
    paths[`/v1${route}`]?.get?.parameters.some(({ name }) => name === 'limit') ? '?limit=1000' : '';
  const seen: Seen[] = [];
  for (const route of Object.keys(paths).map((path) => path.slice('/v1'.length))) {
    if (!paths[`/v1${route}`].get || NOT_STORED.test(route) || GROWING.test(route)) continue;
    const client = /^\/account(\/|$)/.test(route) ? owner : operator;
    const instances = await instancesOf(client, route, whole);
    seen.push([route, await Promise.all(instances.map((path) => look(client, path + whole(route))))]);
  }
  return seen;
}

async function surveyData({ tenants }: Filled): Promise<Seen[]> {
  const seen: Seen[] = [];
  for (const { service, user, anonymous, apiKey, fileId, cursor } of tenants) {
    const paths = [
      ...MODELS.flatMap((model) => [`/api/${model}`, `/export/${model}?format=csv`, `/permissions/${model}`]),
      '/api/note?include=tags,lines',
      '/api/note?trash=true',
      '/api/note?search=second',
      `/api/note?sort=id&limit=1&cursor=${cursor}`,
      '/history/note/1',
      '/files',
      `/files/${fileId}/content`,
      '/auth/me',
      '/auth/jwks.json',
    ];
    for (const path of paths) {
      const found: Sighting[] = [];
      for (const client of [service, user, anonymous.as(apiKey), anonymous]) found.push(await look(client, path));
      seen.push([path, found]);
    }
  }
  return seen;
}

/** Every path that fits the route: a parameter takes each value that the list above it has. */
async function instancesOf(client: Client, route: string, whole: (route: string) => string): Promise<string[]> {
  const [, list, name, rest] = /^(.*)\/\{(\w+)\}(.*)$/.exec(route) ?? [];
  if (list === undefined) return [route];
  const lists = (await instancesOf(client, list, whole)).map(async (path) => {
    const { items = [] } = (await client.get(path + whole(list))).body;
    return items.map((item) => `${path}/${encodeURIComponent(item[name!] ?? item.id)}${rest}`);
  });
  return (await Promise.all(lists)).flat();
}

export async function usageOf({ operator }: Terrace, slug: string): Promise<number> {
  const { items } = await succeeded(operator.get(`/tenants/${slug}/usage`));
  return items.reduce((sum, { requests }) => sum + requests, 0);
}
