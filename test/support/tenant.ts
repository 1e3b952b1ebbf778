import { withDatabase } from '#postgres';
import { Client, succeeded, type Response } from './client.ts';
import { testConnections } from './database.ts';
import { uniqueName } from './unique-name.ts';

export const PASSWORD = 'correct horse battery staple';

export interface TenantOptions {
  readonly schema?: string;
  readonly mode?: 'schema' | 'database';
  readonly slug?: string;
  readonly fleet?: string;
  /** The control-plane client that creates the tenant. By default the operator. */
  readonly owner?: Client;
}

export interface UserOptions {
  readonly email?: string;
  readonly roles?: readonly string[];
  readonly claims?: Readonly<Record<string, unknown>>;
}

export type TestUser = Client & { id: string; email: string; password: string; refreshToken: string };

export interface TestTenant {
  readonly id: string;
  readonly slug: string;
  readonly url: string;
  readonly key: string;
  readonly namespace: string;
  /** The tenant's database, as the login that owns its tables. */
  readonly databaseUrl: string;
  /** Clients of the runtime, under `/t/{slug}`. */
  readonly service: Client;
  readonly anonymous: Client;
  /** A client of the control plane, under `/v1/tenants/{slug}`. */
  readonly admin: Client;
  /** A new end user, signed in. */
  user(options?: UserOptions): Promise<TestUser>;
  /** Waits for the deploy, and gives the response whether it was accepted or refused. */
  deploy(source: string, options?: object): Promise<Response>;
  sql<Row>(text: string, values?: readonly unknown[]): Promise<Row[]>;
}

export async function provisionTenant(
  places: { readonly runtimeUrl: string; readonly databaseUrl: string | undefined },
  owner: Client,
  { schema, mode = 'schema', slug = uniqueName(), fleet }: TenantOptions,
): Promise<TestTenant> {
  await succeeded(owner.post('/tenants?wait=true', { slug, mode, fleet }));
  const admin = new Client(`${owner.url}/tenants/${slug}`, owner.token);
  const { key } = await succeeded(admin.post<{ key: string }>('/keys', { name: 'tests' }));
  const deploy: TestTenant['deploy'] = (source, options) =>
    admin.post('/deployments?wait=true', { source, ...options });
  if (schema !== undefined) await succeeded(deploy(schema));

  const url = `${places.runtimeUrl}/t/${slug}`;
  const anonymous = new Client(url);
  const { id, namespace, databaseUrl } = await locate(places.databaseUrl, slug);
  return {
    id,
    slug,
    url,
    key,
    namespace,
    databaseUrl,
    admin,
    anonymous,
    service: anonymous.as(key),
    deploy,
    user: (options = {}) => createUser(admin, anonymous, options),
    sql: (text, values) => testConnections().database(databaseUrl).query({ text, values }),
  };
}

async function locate(
  registryUrl: string | undefined,
  slug: string,
): Promise<{ id: string; namespace: string; databaseUrl: string }> {
  if (!registryUrl) throw new Error('createTenant needs a Terrace that was given a DATABASE_URL.');
  const [row] = await testConnections()
    .database(registryUrl)
    .query<{ id: string; namespace: string; database: string }>({
      text: 'SELECT id, namespace, database_name AS database FROM terrace.tenants WHERE slug = $1',
      values: [slug],
    });
  if (!row) throw new Error(`The tenant ${slug} is not in the registry.`);
  return { id: row.id, namespace: row.namespace, databaseUrl: withDatabase(registryUrl, { database: row.database }) };
}

async function createUser(admin: Client, anonymous: Client, options: UserOptions): Promise<TestUser> {
  const credentials = { email: options.email ?? `${uniqueName()}@example.com`, password: PASSWORD };
  const { id } = await succeeded(admin.post<{ id: string }>('/users', { ...options, ...credentials }));
  const { accessToken, refreshToken } = await succeeded(
    anonymous.post<{ accessToken: string; refreshToken: string }>('/auth/login', credentials),
  );
  return Object.assign(anonymous.as(accessToken), { id, refreshToken, ...credentials });
}
