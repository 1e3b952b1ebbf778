import { createTenant, succeeded, type Client, type TestTenant } from '../../support/index.ts';

export async function tenantWith(schema: string, functions: string): Promise<TestTenant> {
  const tenant = await createTenant();
  await succeeded(tenant.deploy(schema, { functions }));
  return tenant;
}

/** With these, a test sends the body that it wants to run, and needs no deploy of its own. */
export const SCRIPTS = {
  schema: `
    procedure ask(code: String, input: Json?): Json? { @@allow(true) }
    mutation procedure act(code: String, input: Json?): Json? { @@allow(true) }`,
  functions: `
    const AsyncFunction = (async () => {}).constructor as any;
    export const ask = (ctx: unknown, { code, input }: any) => new AsyncFunction('ctx', 'input', code)(ctx, input);
    export { ask as act };`,
};

export const ask = (client: Client, code: string, input?: unknown) => client.post('/rpc/ask', { code, input });
export const act = (client: Client, code: string, input?: unknown) => client.post('/rpc/act', { code, input });
export const resultOf = async (pending: ReturnType<typeof ask>) => (await succeeded(pending)).result;

export const logOf = async ({ admin }: TestTenant, query: string) =>
  (await succeeded(admin.get(`/function-logs?${query}`))).items;
