import { createTenant, succeeded, type Client } from '../../support/index.ts';
import { expand, words, type Grammar } from '../engine/grammar.ts';
import { Random } from '../engine/random.ts';
import type { Target } from '../engine/target.ts';
import { QUERIES } from '../grammars/query.ts';
import { SAMPLE } from '../grammars/sample.ts';
import { delimited, jsonRecords, readOptions } from '../grammars/table.ts';
import { BODIES } from '../grammars/values.ts';
import { requestOf, send, verdictOf } from './exchange.ts';

const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==';
const PROCEDURE = 'mutation procedure keep(data: Json, at: DateTime?, points: Point[]): Json? { @@allow(true) }';
const FUNCTIONS = 'export const keep = ({ db }, { data }) => db.item.create(data);';

const REQUESTS: Grammar = {
  ...BODIES,
  ...QUERIES,
  file: (random) => (random.oneIn(3) ? jsonRecords(random).join('\n') : delimited(random, ',').toString()),
  readOptions,
  request: [
    'GET #{read}\n#{headers}',
    'GET #{read}\n#{headers}',
    'GET /api/item?where=#{where}\n',
    'POST /api/item?#{creating?}\n#{headers}\n#{records}',
    'PATCH /api/item/#{whole}\n#{headers}\n#{patch}',
    '#{otherWrite}',
    'POST /import/item?#{readOptions}&#{importing?}\n\n#{file}',
    'GET /export/item?format=#{exported}&limit=20&#{narrowing?}\n',
    '#{files}',
    '#{auth}',
    '#{others}',
  ],
  creating: ['onConflict=code', '#{selecting}'],
  otherWrite: [
    'PUT /api/item/#{whole}\n#{headers}\n#{record}',
    'PATCH /api/item?id__lt=30&#{narrowing}\n\n#{patch}',
    'DELETE /api/item?id__gt=12&#{narrowing}\n',
    'POST /restore/item/#{whole}\n',
    'PUT /api/item/#{whole}/tags/#{whole}\n',
    'POST /batch\n#{headers}\n{"operations":[{"method":"POST","path":"/api/item","body":#{record}},{"method":"PATCH","path":"/api/item/1","body":#{patch}}]}',
    'POST /import/item/tags\n\nitemId,tagId\n#{whole},#{whole}',
  ],
  importing: words`dryRun=true skipBadRows=true upsert=true onConflict=code progress=true`,
  exported: words`csv jsonl xlsx parquet`,
  files: [
    'POST /files?name=#{inUrl}&folder=#{inUrl}&tags=#{inUrl*,}\n\n#{xml}',
    'POST /files/uploads\n\n{"name":#{string},"size":#{whole},"tags":#{strings}}',
    'GET /files/{file}/content?#{showing*&}\n#{headers}',
    'PATCH /files/{file}\n\n{"name":#{string},"folder":#{string}}',
    'POST /files/{file}/links\n\n{"expiresIn":#{whole}}',
    'GET /files#{listed}?#{finding*&}\n',
  ],
  showing: [
    'width=#{whole}',
    'height=#{whole}',
    'format=webp',
    'quality=#{whole}',
    'download=true',
    'expires=#{whole}&signature=#{inUrl}',
  ],
  listed: ['', '', '/folders', '/tags'],
  finding: ['folder=#{inUrl}', 'tag=#{inUrl}', 'search=#{inUrl}', 'limit=#{whole}', 'cursor=#{inUrl}', 'ids=#{uuid+,}'],
  auth: [
    'POST /auth/#{withToken}\n\n{"token":#{string}}',
    'POST /auth/#{withMail}\n\n{"email":"#{word}@example.com"#{password?}}',
    'POST /auth/refresh\n\n{"refreshToken":#{string}}',
    'POST /auth/keys\n\n{"name":#{string},"scopes":#{strings},"expiresAt":"#{instant}"}',
    'GET /auth/providers/#{inUrl}/callback?state=#{inUrl}&code=#{inUrl}\n',
    'GET /auth/me\nauthorization: Bearer #{token}\n',
  ],
  withToken: words`email/verify magic-link/verify providers/exchange totp/verify password/reset`,
  withMail: words`register login password/forgot magic-link`,
  password: [',"password":#{string}', ',"password":"correct horse battery staple"'],
  token: ['tsk_#{inUrl}', 'tak_#{inUrl}', '#{jwtPart}.#{jwtPart}.#{base64}'],
  jwtPart: (random) =>
    Buffer.from(expand(BODIES, '{"alg":"ES256","kid":#{json},"iss":#{json},#{pair}}', random)).toString('base64url'),
  others: [
    'POST /rpc/keep\n#{headers}\n{"data":#{records},"at":"#{instant}","points":[#{point*,}]}',
    'POST /mcp\naccept: application/json, text/event-stream\n\n{"jsonrpc":"2.0","id":#{whole},"method":"tools/#{tool}}',
    'GET /history/item/#{whole}?limit=#{whole}&cursor=#{whole}\n',
    'GET /permissions/item/#{whole}\n',
    'HEAD /events?types=Item.created&after=#{whole}\nlast-event-id: #{whole}\n',
    'OPTIONS /api/item\norigin: #{word}\naccess-control-request-headers: #{word}\n',
    'GET /#{inUrl+/}\n#{headers}',
  ],
  tool: [
    'list","params":{"cursor":#{string}}',
    'call","params":{"name":"create_Item","arguments":{"data":#{record}}}',
    'call","params":{"name":"list_Item","arguments":{#{pair?}}}',
    'call","params":{"name":"get_Part","arguments":{"id":#{json}}}',
  ],
  headers: ['', '', '#{header+}'],
  header: [
    'range: bytes=#{whole?}-#{whole?}\n',
    'if-#{precondition}: "#{whole}"\n',
    'accept-encoding: gzip;q=#{fraction}, br\n',
    '#{otherHeader}: #{word}\n',
  ],
  precondition: words`match none-match range`,
  otherHeader: words`idempotency-key x-request-id x-tenant host origin traceparent content-type x-forwarded-for cookie`,
};

let callers = new Map<string, Client>();
let file = '';

/** Every kind of route of a tenant's API, for each kind of caller. */
export const runtime: Target = {
  generate: (random) =>
    `${random.pick(['service', 'service', 'user', 'user', 'anonymous'])} ${expand(REQUESTS, '#{request}', random)}`,

  async prepare() {
    const tenant = await createTenant();
    const { service, anonymous, admin } = tenant;
    await succeeded(tenant.deploy(SAMPLE + PROCEDURE, { functions: FUNCTIONS }));
    await succeeded(admin.patch('/settings', { mcp: { enabled: true }, auth: { accessTokenSeconds: 86_400 } }));
    const user = await tenant.user({ roles: ['editor'], claims: { orgId: 1, teams: ['tea'] } });
    callers = new Map(Object.entries({ service, user, anonymous }));
    ({ id: file } = await succeeded(user.post<{ id: string }>('/files?name=a.png', Buffer.from(PIXEL, 'base64'))));
    await succeeded(user.post('/api/item', { file, tags: [{}, {}], children: [{}, {}] }));
    const random = new Random('rows');
    for (let count = 0; count < 40; count++)
      await user.post('/api/item', expand(BODIES, '{#{own+,},#{own+,}}', random));
  },

  async run(input) {
    const request = requestOf(input);
    const client = callers.get(request?.caller ?? '');
    // An accepted stream never ends.
    if (!request || !client || (request.method === 'GET' && request.path.includes('events'))) return 'refused';
    const path = request.path.replace('{file}', file);
    const what = `${request.method} ${/^\/\w{0,20}/.exec(path)?.[0]}`;
    const response = await send<{ nextCursor?: unknown } | undefined>(client, { ...request, path });
    const cursor = response?.body?.nextCursor;
    if (typeof cursor === 'string')
      verdictOf(`The next page of ${what}`, await send(client, { ...request, path: `${path}&cursor=${cursor}` }));
    return verdictOf(what, response);
  },
};
