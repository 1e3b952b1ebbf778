import { createDatabase, findProgram, startRedis, startTerrace, succeeded } from '../../support/index.ts';

const SCHEMA = `
model Item {
  id   Int    @id
  text String @default("")
  @@emit(created)
}
model Copy {
  id     Int @id @default(autoincrement())
  itemId Int
}
job copy { @@on(Item.created, where: text == "copy") }
job call(url: String) { @@attempts(1) }
job tick { @@cron("* * * * * *") }`;

const FUNCTIONS = `
export async function copy(ctx) {
  await ctx.db.copy.create({ itemId: ctx.event.data.id });
}
export async function call(ctx, { url }) {
  await ctx.db.copy.create({ itemId: -1 });
  await ctx.fetch(url, { method: 'POST', body: '{}' });
}
export function tick() {}`;

export const redisServer = findProgram('redis-server');

/** Three workers, one of them in the control plane, a runtime, and a tenant whose schedule fires every second. */
export async function install(backend: 'Redis' | 'PostgreSQL') {
  const redis = backend === 'Redis' ? await startRedis(redisServer) : undefined;
  const variables = { DATABASE_URL: await createDatabase(), REDIS_URL: redis?.url, TERRACE_MAX_CONNECTIONS: '6' };
  const control = await startTerrace('control-plane', variables);
  // One at a time, so that on a loaded machine none takes longer than it may.
  const runtime = await startTerrace('runtime', control.env);
  const workers = [await startTerrace('worker', control.env), await startTerrace('worker', control.env)];
  const tenant = await control.terrace.createTenant({ mode: redis ? 'schema' : 'database' });
  await succeeded(tenant.deploy(SCHEMA, { functions: FUNCTIONS }));
  return { redis, control, runtime, workers: [control, ...workers], tenant };
}
