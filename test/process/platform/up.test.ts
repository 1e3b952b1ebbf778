import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Client, eventually, runCli, startTerrace, succeeded, temporaryFolder } from '../../support/index.ts';
import { Child } from '../../support/child.ts';
import { descendantsOf } from './servers.fixture.ts';

// The parent is private, as /root is. The cases follow one installation through its life, in order.
const cwd = temporaryFolder();
const dataDir = join(cwd, 'my data');
let up;
let user;
let secrets;
const names = [];

const cli = (...args) => runCli(args, { cwd, env: { TERRACE_DATA_DIR: dataDir } });

async function write(name) {
  await succeeded(user.post('/api/customer', { name }));
  names.push(name);
}

/** The token was signed before the first restart, so it holds only if the secret does. */
async function expectRestartToKeepEverything() {
  up = await startTerrace('up', up.env);
  const { items } = await succeeded(user.get('/api/customer?sort=id'));
  expect(items.map(({ name }) => name)).toEqual(names);
  expect(readFileSync(join(dataDir, 'secrets.json'), 'utf8')).toBe(secrets);
}

function killAll(processes) {
  for (const { pid } of processes) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }
}

beforeAll(async () => {
  up = await startTerrace('up', { TERRACE_DATA_DIR: dataDir, TERRACE_SECRET: '', TERRACE_OPERATOR_TOKEN: '' }, cwd);
  secrets = readFileSync(join(dataDir, 'secrets.json'), 'utf8');
});

test('the commands that it suggests lead to a working API, with nothing configured', async () => {
  const { next } = JSON.parse(/^\{"status":"ready".*/m.exec(up.stdout)[0]);
  const shell = new Child('sh', ['-ec', next.join('\n')], { cwd, env: { PATH: process.env.PATH, HOME: cwd } });
  expect([await shell.exited, shell.output]).toEqual([0, expect.stringContaining('demo serves version 1')]);

  const demo = new Client(`${up.runtimeUrl}/t/demo`);
  const credentials = { email: 'user@example.com', password: 'a long password' };
  await succeeded(
    up.terrace.operator
      .as(JSON.parse(secrets).operatorToken)
      .post('/tenants/demo/users', { ...credentials, roles: ['manager'] }),
  );
  user = demo.as((await succeeded(demo.post('/auth/login', credentials))).accessToken);
  await write('Grüße, 世界');
  expect((await user.get('/api/customer?name__icontains=GRÜ')).body.items).toHaveLength(1);
});

test('its secrets are private, and never printed', () => {
  const mode = (file) => statSync(join(dataDir, file)).mode & 0o777;
  expect(['.', 'secrets.json', 'server.json', 'postgres/password'].map(mode)).toEqual([0o700, 0o600, 0o600, 0o600]);
  for (const secret of Object.values(JSON.parse(secrets))) expect(up.output).not.toContain(secret);
});

test('a second start on the same folder is refused, and the first goes on', async () => {
  expect(await cli('up')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`already running on ${dataDir}, as process ${up.process.pid}`),
  });
  await write('after a rival');
  expect((await cli('tenant', 'list')).stdout).toContain('demo');
});

test('on a signal it finishes the request in flight, then stops with PostgreSQL', async () => {
  const headers = { authorization: `Bearer ${user.token}`, 'content-type': 'application/json', expect: '100-continue' };
  const slow = request(`${user.url}/api/customer`, { method: 'POST', headers, agent: false });
  await once(slow, 'continue');
  up.process.kill('SIGTERM');
  await eventually(() => expect(new Client(up.runtimeUrl).get('/healthz')).rejects.toThrow(/ECONNREFUSED/));

  const [response] = await once(slow.end(JSON.stringify({ name: 'in flight' })), 'response');
  expect(response.resume().statusCode).toBe(201);
  names.push('in flight');
  expect(await up.exited).toBe(0);
  expect(existsSync(join(dataDir, 'postgres/postmaster.pid'))).toBe(false);
  expect((await cli('tenant', 'list')).stderr).toContain('No Terrace is running');
});

test('a restart keeps data and secrets', expectRestartToKeepEverything);

test('killed, it takes PostgreSQL with it, and the next start recovers', async () => {
  await write('before kill -9');
  await up.kill();
  await eventually(() => !existsSync(join(dataDir, 'postgres/postmaster.pid')));
  await expectRestartToKeepEverything();
});

test('a PostgreSQL that was left running is replaced', async () => {
  await write('before the orphan');
  killAll(descendantsOf(up.process.pid).filter(({ command }) => !command.includes('postgres')));
  await up.kill();
  await expectRestartToKeepEverything();
});

test('with every process killed at once, no acknowledged write is lost', async () => {
  await write('before the power cut');
  killAll([...descendantsOf(up.process.pid), up.process]);
  await up.exited;
  await expectRestartToKeepEverything();
  expect(readFileSync(join(dataDir, 'postgres.log'), 'utf8')).toContain('automatic recovery in progress');
});

test('if PostgreSQL dies it says so and exits, for a supervisor to start it again', async () => {
  killAll([{ pid: parseInt(readFileSync(join(dataDir, 'postgres/postmaster.pid'), 'utf8')) }]);
  expect(await up.exited).toBe(1);
  expect(up.output).toContain('The embedded PostgreSQL has ended');
});

test('damaged secrets stop it, and are not replaced', async () => {
  writeFileSync(join(dataDir, 'secrets.json'), '{"secret":');
  expect(await cli('up')).toMatchObject({ code: 1, stderr: expect.stringContaining('secrets.json is damaged') });
  expect(readFileSync(join(dataDir, 'secrets.json'), 'utf8')).toBe('{"secret":');
});
