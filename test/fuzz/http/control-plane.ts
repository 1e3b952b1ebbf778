import { routeTable, type EndpointSpec } from '#control-plane';
import { createTenant, operator, signUp, succeeded, type Client } from '../../support/index.ts';
import { expand } from '../engine/grammar.ts';
import type { Random } from '../engine/random.ts';
import type { Target } from '../engine/target.ts';
import { encoded, QUERIES } from '../grammars/query.ts';
import { SAMPLE } from '../grammars/sample.ts';
import { shaped } from '../grammars/shaped.ts';
import { requestOf, send, verdictOf } from './exchange.ts';

/** A write to these would have the server connect to an address of the fuzzer's making. */
const CONNECTS = /^\/clusters|\/webhooks/;
/** And to these, would take away what later cases need, or keep the server busy for long. */
const DISTURBS =
  /^\/(logout|reseal|upgrades|signing-keys|accounts\/|account\/(sessions|password\/change)|tenants\/:slug(\/(suspend|move))?$)/;

interface Route {
  readonly spec: EndpointSpec;
  readonly query?: (random: Random) => string;
  readonly body?: (random: Random) => string;
}

/** By method and path, with `_` for each slash. */
const ROUTES = new Map(
  routeTable()
    .filter(({ method, path }) => method === 'GET' || !(CONNECTS.test(path) || DISTURBS.test(path)))
    .map((spec): [string, Route] => [
      `${spec.method}${spec.path.replaceAll(/\W+/g, '_')}`,
      { spec, query: spec.query && shaped(spec.query), body: spec.body && shaped(spec.body) },
    ]),
);

function queryOf({ query }: Route, random: Random): string {
  const pairs = query?.(random).matchAll(/"(\w+)":("(?:[^"\\]|\\.)*"|[^,}]*)/g) ?? [];
  return [...pairs]
    .map(([, name, json = '']) => `${name}=${encoded(json.startsWith('"') ? (JSON.parse(json) as string) : json)}`)
    .join('&');
}

let world: { account: Client; slug: string; user: string } | undefined;
/** The latest that each collection gave, so that the routes of one record get past their 404. */
const latest = new Map<string, string>();

/**
 * Every endpoint of the route table, with input that follows its declared shapes. An input names its endpoint in the
 * place of a caller, and its path holds only that endpoint's parameters, so no mutation leads to one that is left out.
 */
export const controlPlane: Target = {
  generate(random) {
    const [name, route] = random.pick([...ROUTES]);
    const parameter = random.oneIn(4)
      ? expand(QUERIES, random.pick(['#{inUrl}', '#{whole}', '#{uuid}']), random)
      : '{id}';
    return `${name} ${route.spec.method} /${parameter}?${queryOf(route, random)}\n\n${route.body?.(random) ?? ''}`;
  },

  async prepare() {
    const account = await signUp();
    const tenant = await createTenant({ owner: account, schema: SAMPLE });
    await succeeded(tenant.service.post('/api/item', { text: 'tea' }));
    world = { account, slug: tenant.slug, user: (await tenant.user()).id };
  },

  async run(input) {
    const request = requestOf(input);
    const { spec } = ROUTES.get(request?.caller ?? '') ?? {};
    if (!request || !spec || !world) return 'refused';
    const { account, slug, user } = world;
    const template = spec.path.replace(':slug', slug);
    const collection = template.replace(/\/:.*/, '');
    const filled = (text: string): string =>
      text
        .replaceAll(/\{id\}|%7Bid%7D/g, () => latest.get(collection) ?? user)
        .replaceAll(/\{user\}|%7Buser%7D/g, user);
    const [parameter = '', ...query] = filled(request.path.slice(1)).split('?');
    const path = `${template.replaceAll(/:\w+/g, () => parameter.replaceAll(/[/.\\]/g, '_') || '_')}?${query.join('?')}`;
    const body = request.body && Buffer.from(filled(request.body.toString('latin1')), 'latin1');

    type Named = Partial<Record<'id' | 'name' | 'domain' | 'version', string | number>>;
    const client = spec.access === 'account' ? account : operator;
    const response = await send<(Named & { items?: Named[] }) | undefined>(client, {
      ...request,
      method: spec.method,
      path,
      body,
    });
    const found = response?.body?.items?.at(-1) ?? response?.body;
    const key =
      found?.version ?? found?.domain ?? (/(roles|tiers|fleets|secrets)$/.test(collection) ? found?.name : found?.id);
    if (template === collection && key !== undefined) latest.set(collection, String(key));
    return verdictOf(`${spec.method} ${spec.path.replaceAll(':', '')}`, response);
  },
};
